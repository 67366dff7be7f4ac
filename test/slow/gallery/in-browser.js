/* global document, history, location, getComputedStyle, HTMLMediaElement */
/** The gallery in a real browser. chromium.test.js and firefox.test.js run this. */
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { startBrowser } from '../../../dist/scripts/browser.js'
import { agiDemo } from '../../../dist/src/demo/samples/agi.js'
import { sciDemo } from '../../../dist/src/demo/samples/sci.js'
import { times } from '../../../dist/src/io/numbers.js'
import { writeAgi, writeLogic } from '../../../dist/src/writers/agi.js'
import { writeZip } from '../../../dist/src/writers/zip.js'
import { mount } from '../../helpers/command.js'
import { extracted, urlOfFolder, visit } from '../../helpers/gallery.js'
import { asFrames, ffmpeg } from '../../helpers/readers.js'
import { scratch } from '../../helpers/scratch.js'
import { serve } from '../../helpers/server.js'

const saying = text =>
  writeAgi([{ kind: 'logic', number: 0, data: writeLogic(Buffer.of(0), [text]) }])

/** It knows no ranges, and calls all text Latin-1. */
async function plainServer(t, folder) {
  const types = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' }
  const server = createServer(({ url }, response) => {
    response.setHeader('Content-Type', types[extname(url)] ?? 'text/plain; charset=iso-8859-1')
    response.end(readFileSync(join(folder, decodeURIComponent(url))))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}/`
}

export async function testGallery(t, name) {
  const browser = await startBrowser(name)
  t.teardown(() => browser.close())
  const site = extracted(t, ['--demo'])
  const served = (await serve(t, ['--demo'])).url
  const ways = {
    mounted: urlOfFolder(mount(t, ['--gallery', '--demo'])),
    extracted: urlOfFolder(site),
    served,
  }

  for (const [way, base] of Object.entries(ways)) {
    await t.test(`the demo, ${way}`, async t => {
      const { page, go, shown, loaded, appears, search, end } = await visit(t, browser, base)
      await go('')
      t.match(await shown('.card'), [/a Sierra AGI v3 game.*agi/, /Cinématique/])
      t.ok((await loaded('.card img')).length > 8)
      await go('neverhood.blb')
      await search('THIRD wave')
      t.match(await shown('.hits li'), [/third wave.*text \/ 00007E87.bin \d+$/])
      await go('agi/view')
      await page.click('.stage')
      await appears('.frames img')
      t.ok((await loaded('dialog img')).length > 8)
      await end()
    })
  }

  await t.test('keys and zoom', async t => {
    const { page, go, shown, until, end } = await visit(t, browser, ways.extracted)
    await go('')
    await page.keyboard.type('/never archive')
    t.same([await shown('h3'), (await shown('h2'))[0]], [['neverhood.blb'], '1 of 9 folders'])
    await page.keyboard.press('ArrowDown')
    await Promise.all([page.waitForNavigation(), page.keyboard.press('Enter')])
    t.match(page.url(), 'neverhood.blb')
    await go('agi/picture')
    const size = () => page.$eval('main img', image => [image.width, image.height])
    t.same(await size(), [320, 202], 'pixels are taller than wide')
    await page.keyboard.type('++')
    t.same(await size(), [640, 403])
    await page.keyboard.type('--t')
    await t.resolves(until(() => document.documentElement.style.colorScheme === 'dark'))
    await end()
  })

  await t.test("a collection's page searches the text of all its games", async t => {
    const games = {
      'a.zip': writeZip({ deep: agiDemo() }),
      b: saying('No key here'),
      c: sciDemo(),
      d: saying('Other'),
    }
    const base = urlOfFolder(extracted(t, [scratch(t, games)]))
    const { page, go, shown, loaded, search, appears, end } = await visit(t, browser, base)
    await go('')
    const atFirst = await page.$eval('#filter', box => {
      Object.assign(box, { value: 'key' }).dispatchEvent(new Event('input'))
      return document.querySelector('#messages h2').textContent
    })
    t.equal(atFirst, '0 lines; searched 0 of 4 folders')
    await search('key')
    t.match(await shown('h2'), [/^\d lines in 2 folders$/, '1 word that a parser knows'])
    t.match(await shown('#words small'), [/^a.zip \/ deep \/ WORDS.TOK/])
    await search('boat small')
    t.same(await shown('h2'), ['1 line in 1 folder'])
    t.match(await page.$eval('.hits img', image => image.src), /c\/picture\/100.png$/, 'its room')
    t.same(await loaded('.hits img'), [320])
    await Promise.all([page.waitForNavigation(), page.click('.hits a')])
    await appears('dialog mark')
    t.match(await shown('dialog mark'), [/The boat is small/])
    await end()
  })

  // Firefox also ends a page early when its reader leaves, and runs the script on what it has.
  await t.test('a page that ends early is not taken for a whole one', async t => {
    const games = { a: saying('A key'), b: saying('Another key') }
    const folder = extracted(t, [scratch(t, games)])
    const file = join(folder, 'b/logic/index.html')
    const html = readFileSync(file, 'utf8')
    const { go, shown, search, end } = await visit(t, browser, urlOfFolder(folder))
    for (const firstLost of ['<template id="card">', '<main', 'Another key', '</main>']) {
      writeFileSync(file, html.slice(0, html.indexOf(firstLost)))
      await go('')
      await search('key')
      t.same(await shown('h2'), ['1 line in 1 folder; 1 page could not be read'], firstLost)
      await go('b/logic')
      t.same(await shown('.fault'), ['Only a part of this page was loaded. Reload it.'], firstLost)
    }
    await end()
  })

  await t.test('the viewer', async t => {
    const { page, go, shown, loaded, until, appears, end } = await visit(t, browser, ways.extracted)
    const screen = () => page.$eval('.screen', box => [box.offsetWidth, box.offsetHeight])
    await go('sci/picture')
    await page.click('.stage')
    await appears('.screen[style]')
    t.same(await screen(), [960, 684], 'large, by whole steps, and at its aspect')
    t.equal(
      await page.$eval('.screen img', image => getComputedStyle(image).imageRendering),
      'pixelated',
    )
    for (const box of await page.$$('label input')) await box.click()
    t.same(
      [await shown('label'), await loaded('.plane')],
      [
        ['priority', 'control'],
        [320, 320],
      ],
    )
    t.match(await shown('.downloads [download]'), [
      /^raw/,
      /^control.png \d+ KB/,
      /^png/,
      /^priority/,
    ])

    await go('agi/view')
    await page.click('.stage')
    await appears('dialog[open]')
    await page.keyboard.press('ArrowRight')
    t.same(
      [await shown('dialog h2'), await page.evaluate(() => location.hash)],
      [['001.bin'], '#view/001.bin'],
    )
    await page.keyboard.press('ArrowLeft')
    await appears('.frames [title="01-02.png"]')
    t.same(await shown('.frames div'), ['Loop 0', 'Loop 1'])
    await page.click('.frames [title="01-02.png"]')
    const url = await page.evaluate(() => location.href)
    await page.evaluate(() => history.back())
    await t.resolves(
      until(() => !document.querySelector('dialog').open),
      'Back closes it',
    )
    await go('')
    await page.goto(url)
    await t.resolves(appears('.screen [src$="01-02.png"]'), 'a view has a URL')
    await page.keyboard.press('Escape')
    await t.resolves(until(() => !document.querySelector('dialog').open && !location.hash))
    await end()
  })

  await t.test('a video plays in a served page, and seeks', async t => {
    const { page, go, shown, until, appears, end } = await visit(t, browser, served)
    await go('laser.lib')
    await appears('.video:not([download])')
    await page.evaluate(() => {
      const { play } = HTMLMediaElement.prototype
      HTMLMediaElement.prototype.play = function () {
        document.title = this.src
        return play.call(this)
      }
    })
    await page.click('.video')
    await until(() => document.querySelector('canvas')?.dataset.frame > 2)
    t.match(await page.title(), /WALK.MM.wav$/, 'with its sound')
    if ((await shown('.tools button'))[0] === 'Pause') await page.click('.tools button')
    await page.$eval('.tools input', slider =>
      Object.assign(slider, { value: 0.15 }).dispatchEvent(new Event('input')),
    )
    await appears('canvas[data-frame="1"]')
    const drawn = await page.$eval('canvas', canvas => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
      return btoa(Array.from(data, byte => String.fromCharCode(byte)).join(''))
    })
    const frame = ['-vf', 'select=eq(n\\,1)', '-frames:v', '1', ...asFrames('rgba')]
    t.ok(
      Buffer.from(drawn, 'base64').equals(
        ffmpeg(['-i', join(site, 'laser.lib/WALK.MM.avi'), ...frame]),
      ),
    )
    await end()
  })

  await t.test('where it cannot, its button says what it downloads', async t => {
    for (const base of [ways.extracted, await plainServer(t, site)]) {
      const { page, go, shown, end } = await visit(t, browser, base)
      await go('laser.lib')
      await page.waitForNetworkIdle()
      t.same(await shown('.video[download]'), ['Download 3.0 MB'])
      await end()
    }
  })

  await t.test('a sound shows its length, and is loaded when it is played', async t => {
    const { page, go, shown, requests, end } = await visit(t, browser, served)
    const isSound = url => url.endsWith('.wav')
    await go('agi/sound')
    t.same([await shown('.sound'), requests.filter(isSound)], [['2.4 s'], []])
    await t.resolves(
      Promise.all([page.waitForRequest(request => isSound(request.url())), page.click('.sound')]),
    )
    await end()
  })

  await t.test('on a plain web server, Russian text is shown in the page', async t => {
    const game = scratch(t, saying('\x83\xe0\xae\xa7\xa0'))
    const base = await plainServer(t, extracted(t, ['--encoding', 'cp866', game]))
    const { page, go, until, end } = await visit(t, browser, base)
    for (const label of ['txt', 'lgc']) {
      await go('')
      await go('logic')
      await page.click(`.links [href$=${label}]`)
      await t.resolves(
        until(() => document.querySelector('dialog pre')?.textContent.includes('Гроза')),
        label,
      )
    }
    await end()
  })

  await t.test("names and game text stay text, also at a phone's width", async t => {
    const zip = '<img src=x> "a" #1%.zip'
    const text = '</pre><script>throw 1</script> &amp; "b"'
    const folder = mount(t, [
      '--gallery',
      scratch(t, { [zip]: writeZip({ ...agiDemo(), other: saying(text) }) }),
    ])
    const { page, go, shown, loaded, search, end } = await visit(t, browser, urlOfFolder(folder))
    await page.setViewport({ width: 360, height: 700 })
    await go('')
    t.same([await shown('h3'), await loaded('img')], [[zip], [320]])
    await search('script>')
    t.same(await shown('.said'), [text])
    t.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360))
    await end()
  })

  await t.test('a served page from the source runs no script', async t => {
    const script = '<script>document.title = "ran"</script>'
    const files = {
      'a.html': Buffer.from(`<title>idle</title>${script}`),
      'a.svg': Buffer.from(
        `<svg xmlns="http://www.w3.org/2000/svg"><title>idle</title>${script}</svg>`,
      ),
    }
    const { url } = await serve(t, [scratch(t, files)])
    const page = await browser.newPage()
    for (const file of Object.keys(files)) {
      await page.goto(url + file)
      t.equal(await page.title(), 'idle', file)
    }
    await page.close()
  })

  await t.test('of 1,000 games, only those that are seen are opened', async t => {
    const zip = writeZip({ game: agiDemo() })
    const games = Object.fromEntries(times(1000, index => [`${1000 + index}.zip`, zip]))
    const log = join(scratch(t), 'log')
    const env = { ...process.env, DEBUG: 'mount-retro:agi,mount-retro:decode' }
    const source = scratch(t, { ...games, unknown: { 'GAME.EXE': Buffer.from('MZ') } })
    const path = mount(t, ['--gallery', '--log-file', log, source], { env })
    const { page, go, shown, appears, end } = await visit(t, browser, urlOfFolder(path))
    await go('')
    await page.$eval('.cards li:last-child', card => card.scrollIntoView())
    await appears('.card[href^="1999"] img')
    await appears('.rows .card')
    t.same(await shown('.rows h3'), ['unknown'], 'a folder with nothing to show becomes a row')
    const count = pattern => readFileSync(log, 'utf8').match(pattern).length
    t.ok(count(/byte headers/g) < 100 && count(/drawing a PNG/g) < 100)
    await end()
  })
}
