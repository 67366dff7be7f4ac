/* global document */
/** The gallery in headless Chromium, from file://. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from 'playwright-core'
import t from 'tap'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeAgi, writeLogic } from '../../dist/src/writers/agi.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mount, mountRetro, output } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

const browser = await chromium.launch({
  executablePath: output('which', ['chromium']).trim(),
  // Root cannot have it.
  chromiumSandbox: process.getuid() !== 0,
})
t.teardown(() => browser.close())

async function visit(t, folder, viewport = { width: 1200, height: 800 }) {
  const page = await browser.newPage({ viewport })
  const troubles = []
  // A player drops its request once it has enough.
  const isDropped = request =>
    request.resourceType() === 'media' && /ABORTED/.test(request.failure().errorText)
  page.on('requestfailed', request => isDropped(request) || troubles.push(request.url()))
  page.on('request', request => /^(file|data):/.test(request.url()) || troubles.push(request.url()))
  page.on('console', message => message.type() === 'error' && troubles.push(message.text()))
  page.on('pageerror', error => troubles.push(error.message))
  const go = path => page.goto(pathToFileURL(join(folder, path, 'index.html')).href)
  await go('')
  return {
    page,
    go,
    shown: selector => page.locator(`${selector}:visible`).allTextContents(),
    decodeAll: () =>
      page.$$eval('img', images =>
        Promise.all(
          images.map(
            image => ((image.loading = 'eager'), image.decode().then(() => image.naturalWidth)),
          ),
        ),
      ),
    async end() {
      t.same(troubles, [], 'no failed request or console error')
      await page.close()
    },
  }
}

const ways = {
  mounted: t => mount(t, ['--gallery', '--demo']),
  extracted(t) {
    const folder = scratch(t)
    t.equal(mountRetro(['--gallery', '--demo', '--extract', folder]).status, 0)
    return folder
  },
}

for (const [way, make] of Object.entries(ways)) {
  t.test(`the demo, ${way}`, async t => {
    const { page, go, shown, decodeAll, end } = await visit(t, make(t))
    t.match(await shown('.card'), [/a Sierra AGI v3 game.*agi/, /Cinématique/])
    t.ok((await decodeAll()).length > 8)

    await page.keyboard.type('/never archive')
    t.same(await shown('h3'), ['neverhood.blb'], 'the filter')
    for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key)
    await page.waitForURL(/neverhood.blb/)
    await page.fill('#filter', 'THIRD wave')
    t.match(await shown('.messages li'), [/^text\/00007E87.txt \d+ .*third wave/])
    await decodeAll()

    await go('neverhood.blb/bitmaps')
    t.match(await shown('.guess'), [/^Palette: from 0000D05C/])
    await decodeAll()

    await go('agi/view')
    t.same(await shown('h3'), ['000.bin', '001.bin'], 'one tile for each entry')
    t.equal(await page.getAttribute('main img', 'src'), '000.frames/00.gif')
    await decodeAll()

    await go('agi/picture')
    await decodeAll()
    const size = () => page.$eval('main img', image => [image.width, image.height])
    t.same(await size(), [320, 202], 'pixels are taller than wide')
    await page.keyboard.type('++')
    t.same(await size(), [640, 403], 'zoom')
    await page.keyboard.type('--t')
    t.equal(await page.evaluate(() => document.documentElement.style.colorScheme), 'dark')

    await go('agi/sound')
    const seconds = await page.$eval(
      'audio',
      player =>
        new Promise(resolve =>
          Object.assign(player, {
            preload: 'auto',
            oncanplaythrough: () => resolve(player.duration),
          }).load(),
        ),
    )
    t.ok(seconds > 1)
    await end()
  })
}

t.test("names and game text stay text, also at a phone's width", async t => {
  const name = '<img src=x> "a" #1%.zip'
  const text = '</span><script>throw 1</script> &amp; "b"'
  const game = {
    ...agiDemo(),
    other: writeAgi([{ kind: 'logic', number: 0, data: writeLogic(Buffer.of(0), [text]) }]),
  }
  const { page, go, shown, decodeAll, end } = await visit(
    t,
    mount(t, ['--gallery', scratch(t, { [name]: writeZip(game) })]),
    { width: 360, height: 700 },
  )
  t.same([await shown('h3'), await decodeAll()], [[name], [320]])
  await page.click('.card')
  await page.waitForURL(/zip/)
  t.same([await page.title(), await shown('h1')], [name, [name]])
  await decodeAll()
  await go(`${name}/other`)
  t.same(await shown('.messages span'), [text])
  t.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360)
  await end()
})

t.test('of 1,000 games, only those that are seen are opened', async t => {
  const zip = writeZip({ game: agiDemo() })
  const games = scratch(t, Object.fromEntries(times(1000, index => [`${1000 + index}.zip`, zip])))
  const log = join(scratch(t), 'log')
  const env = { ...process.env, DEBUG: 'mount-retro:agi,mount-retro:decode' }
  const { page, end } = await visit(t, mount(t, ['--gallery', '--log-file', log, games], { env }))
  t.equal(await page.locator('.card').count(), 1000)
  const last = page.locator('.card').last()
  await last.scrollIntoViewIfNeeded()
  await last.locator('img').evaluate(image => image.decode())
  t.match(await last.textContent(), /a Sierra AGI v3 game.*1999.zip/)
  const count = pattern => readFileSync(log, 'utf8').match(pattern).length
  t.ok(count(/byte headers/g) < 100 && count(/drawing a PNG/g) < 100)
  await page.waitForFunction(() => !document.querySelector('iframe'))
  await end()
})
