/** What the gallery costs: its first screen, and its pages in a listing. */
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { startBrowser } from '../browser.js'
import { generatedSet, realSet, shelfOf } from './collection.js'
import { medians, type Mounted, run, withMount } from './measure.js'
import type { Row } from './report.js'

const GAMES = 150
/** Runs in the browser. */
const HAS_FIRST_SCREEN = `[...document.querySelectorAll('.card')]
  .filter(card => card.getBoundingClientRect().top < innerHeight)
  .every(card => card.querySelector('img')?.naturalWidth)`

/** All in one folder, as a collection is. */
function flatShelf(set: string): string {
  const { shelf, copies } = shelfOf(set, GAMES)
  for (let copy = 0; copy < copies; copy++) {
    for (const name of readdirSync(set)) {
      run('mv', [join(shelf, String(copy), name), join(shelf, `${copy}-${name}`)])
    }
    run('rmdir', [join(shelf, String(copy))])
  }
  return shelf
}

async function firstScreen(shelf: string): Promise<number> {
  const browser = await startBrowser('chromium')
  async function load({ path }: Mounted): Promise<number> {
    const page = await browser.newPage()
    const start = performance.now()
    await page.goto(pathToFileURL(join(path, 'index.html')).href, { waitUntil: 'domcontentloaded' })
    await page.waitForFunction(HAS_FIRST_SCREEN, { polling: 10 })
    const time = performance.now() - start
    await page.close()
    return time
  }
  try {
    return (
      await medians(async () => ({
        time: await withMount('fuse-native', shelf, load, ['--gallery']),
      }))
    ).time
  } finally {
    await browser.close()
  }
}

export async function* gallery(outer: string): AsyncGenerator<Row> {
  const corpus = process.env.MOUNT_RETRO_CORPUS
  const folder = join(outer, 'gallery')
  const set = corpus ? realSet(folder, join(corpus, 'agi')) : generatedSet(folder)
  const shelf = flatShelf(set)
  const work = `The first screen of ${GAMES} mounted games in Chromium`
  yield { work, figure: (await firstScreen(shelf)) / 1000, unit: 's', max: 1.4 }
  for (const [flag, source] of Object.entries({ '-l': shelf, '-lR': set })) {
    const list = ({ path }: Mounted): number => run('ls', [flag, path])
    const { plain, pages } = await medians(async () => ({
      plain: await withMount('fuse-native', source, list),
      pages: await withMount('fuse-native', source, list, ['--gallery']),
    }))
    const detail = `${Math.round(pages)} ms; without ${Math.round(plain)} ms`
    yield {
      work: `First \`ls ${flag}\` with pages`,
      figure: pages / plain,
      unit: 'x without',
      max: 2,
      detail,
    }
  }
}
