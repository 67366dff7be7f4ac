import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { open } from '../../dist/src/index.js'
import { mountRetro } from './command.js'
import { scratch } from './scratch.js'

export const urlOfFolder = folder => `${pathToFileURL(folder).href}/`

export function extracted(t, words) {
  const folder = join(scratch(t), 'site')
  mountRetro(['--gallery', '--extract', folder, ...words])
  return folder
}

/** A tab on the gallery at `base`. At the test's end it must have had no error, and asked no other place. */
export async function visit(t, browser, base) {
  const page = await browser.newPage()
  const troubles = []
  const requests = []
  page.setDefaultTimeout(120_000)
  page.on('pageerror', error => troubles.push(error.message))
  page.on('console', message => message.type() === 'error' && troubles.push(message.text()))
  page.on('request', request => requests.push(request.url()))
  const until = (condition, ...values) =>
    page.waitForFunction(condition, { polling: 30 }, ...values)
  const shown = selector =>
    page.$$eval(selector, found =>
      found.filter(each => each.checkVisibility()).map(each => each.textContent),
    )
  return {
    page,
    requests,
    until,
    shown,
    go: path => page.goto(`${base}${path}${path && '/'}index.html`),
    appears: selector => until(wanted => globalThis.document.querySelector(wanted), selector),
    async search(words) {
      await page.$eval(
        '#filter',
        (box, value) => Object.assign(box, { value }).dispatchEvent(new Event('input')),
        words,
      )
      await until(() => globalThis.document.querySelector('progress').hidden)
    },
    /** The widths of the pictures, once all are loaded. */
    async loaded(selector) {
      await page.$$eval(selector, images => images.forEach(image => (image.loading = 'eager')))
      const areLoaded = wanted =>
        [...globalThis.document.querySelectorAll(wanted)].every(image => image.naturalWidth > 0)
      await until(areLoaded, selector)
      return page.$$eval(selector, images => images.map(image => image.naturalWidth))
    },
    async end() {
      const elsewhere = requests.filter(url => !url.startsWith(base) && !url.startsWith('data:'))
      t.same([...troubles, ...elsewhere], [], 'no error, and no request to elsewhere')
      await page.close()
    },
  }
}

/** The gallery through the library, with each page as text. */
export async function galleryOf(t, files, options) {
  const source = await open(scratch(t, files), { gallery: true, ...options })
  t.teardown(source.close)
  return { source, page: async (path = '.') => String(await source.read(`${path}/index.html`)) }
}
