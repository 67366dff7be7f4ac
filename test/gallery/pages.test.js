/** The gallery as files. */
import { chmodSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { DAY } from '../../dist/src/demo/art.js'
import { demoFiles } from '../../dist/src/demo/index.js'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { open } from '../../dist/src/index.js'
import { writeAgi, writeLogic } from '../../dist/src/writers/agi.js'
import { writeBitmap, writeBlb } from '../../dist/src/writers/blb.js'
import { writeForm, writePcx } from '../../dist/src/writers/everyday.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mount, mountRetro, output } from '../helpers/command.js'
import { extracted, galleryOf } from '../helpers/gallery.js'
import { ffmpeg } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { picture } from '../helpers/tree.js'

t.test('it adds a page to each folder, one script and one style sheet', async t => {
  const list = (...words) => JSON.parse(mountRetro(['--demo', '--list', '--json', ...words]).stdout)
  const plain = list()
  const all = list('--gallery')
  const isPage = ({ path }) => path.endsWith('index.html')
  t.same(
    all.filter(stat => !isPage(stat) && !['gallery.js', 'gallery.css'].includes(stat.path)),
    plain,
  )
  t.equal(all.length, plain.length + all.filter(isPage).length + 2)
  t.equal(all.filter(isPage).length, 1 + plain.filter(stat => stat.kind === 'directory').length)
})

t.test('pages have their exact size, and every link leads somewhere', async t => {
  const source = await open(scratch(t, demoFiles()), { gallery: true })
  t.teardown(source.close)
  const paths = new Set()
  const pages = []
  for (const folders = ['']; folders.length > 0;) {
    for (const stat of await source.list(folders.pop())) {
      paths.add(`/${stat.path}`)
      if (stat.kind === 'directory') folders.push(stat.path)
      else if (stat.path.endsWith('index.html')) pages.push(stat)
    }
  }
  const broken = []
  const cut = []
  for (const { path } of pages) {
    const page = String(await source.read(path))
    if (!page.endsWith('</html>')) cut.push(path)
    for (const [, url] of page.matchAll(/ (?:href|src)="(?!data:)(.*?)"/g)) {
      const target = decodeURIComponent(new URL(url, `file:///${encodeURI(path)}`).pathname)
      if (!paths.has(target)) broken.push(target)
    }
  }
  t.ok(pages.length > 40)
  t.same([broken, cut], [[], []])
})

t.test('a real index.html keeps its name', async t => {
  const files = {
    a: { 'index.html': Buffer.from('mine') },
    b: { 'INDEX.HTML': Buffer.from('mine') },
  }
  const source = await open(scratch(t, files), { gallery: true })
  t.teardown(source.close)
  t.equal(String(await source.read('a/index.html')), 'mine')
  t.match(String(await source.read('a/index~1.html')), '<h1>a</h1>')
  t.match(
    String(await source.read('index.html')),
    /href="a\/index~1.html".*href="b\/index~1.html"/s,
  )
})

t.test('so does one that is the source, inside an archive', async t => {
  const folder = scratch(t, { 'a.zip': writeZip({ 'index.html': Buffer.from('mine') }) })
  const source = await open(join(folder, 'a.zip/index.html'), { gallery: true })
  t.teardown(source.close)
  t.same(
    (await source.list()).map(stat => stat.path),
    ['gallery.css', 'gallery.js', 'index.html', 'index~1.html'],
  )
})

t.test('a damaged entry is named with its cause, and asks for no picture', async t => {
  const data = writeBitmap(picture('1234'))
  const archive = writeBlb([
    { id: 1, type: 2, data: data.subarray(0, 3) },
    { id: 2, type: 2, data },
  ]).subarray(0, -1)
  const source = await open(join(scratch(t, { archive }), 'archive'), { gallery: true })
  t.teardown(source.close)
  const page = String(await source.read('bitmaps/index.html'))
  t.match(page.match(/<h3>[^<]*<\/h3><p class="fault">[^<]*/g), [
    /00000001.bin.*cut short/,
    /00000002.bin.*cut short/,
  ])
  t.notMatch(page, '<img')
})

t.test('a page is closed to whoever may not read what it shows', async t => {
  const games = scratch(t, { open: agiDemo(), closed: agiDemo() })
  chmodSync(join(games, 'closed/MRVOL.0'), 0o600)
  const path = mount(t, ['-o', 'gallery', games])
  t.equal(
    output('stat', ['-c', '%a', ...['open', 'closed'].map(name => join(path, name, 'index.html'))]),
    '644\n600\n',
  )
})

t.test('names stay text, in an attribute too', async t => {
  const name = '" onload="alert(1)" <b>&'
  const page = await (await galleryOf(t, { [name]: kingsBountyDemo().isle })).page()
  t.match(page, '<h3>&#34; onload=&#34;alert(1)&#34; &#60;b&#62;&#38;</h3>')
  t.notMatch(page, 'onload="alert')
})

t.test('a page fits its size, whatever the names and the texts', async t => {
  const data = writeLogic(Buffer.of(0), ['<&'.repeat(3000)])
  for (const name of ['"'.repeat(235), 'é'.repeat(115), 'a']) {
    const files = { [name]: kingsBountyDemo().robot, [`${name}.txt`]: Buffer.alloc(999, '<') }
    const games = {
      [`${name}1`]: agiDemo(),
      [`${name}2`]: writeAgi([{ kind: 'logic', number: 0, data }]),
    }
    const { source, page } = await galleryOf(t, { [name]: { [name]: { ...files, ...games } } })
    const folders = ['.']
    for (const folder of folders) {
      folders.push(
        ...(await source.list(folder))
          .filter(stat => stat.kind === 'directory')
          .map(stat => stat.path),
      )
    }
    await t.resolves(Promise.all(folders.map(page)), `${folders.length} pages`)
  }
})

t.test(
  'listing a folder opens nothing for its page, and grep finds no script in pages',
  async t => {
    const env = { ...process.env, DEBUG: 'mount-retro:*' }
    const games = scratch(t, { 'a.zip': writeZip(agiDemo()) })
    const logOf = (...words) => {
      const log = join(scratch(t), 'log')
      const path = mount(t, [...words, '--log-file', log, games], { env })
      output('ls', ['-l', path, join(path, 'a.zip')])
      return readFileSync(log, 'utf8').split('\n').length
    }
    t.equal(logOf('--gallery'), logOf())
    const site = extracted(t, [scratch(t, { game: kingsBountyDemo() })])
    t.equal(output('grep', ['-rlI', 'keydown\\|function', '.'], { cwd: site }), './gallery.js\n')
  },
)

t.test('pages that --only picks bring the script and the style sheet', async t => {
  const namesWith = pattern => readdirSync(extracted(t, ['--demo', '--only', pattern]))
  t.same(namesWith('agi/view'), ['agi', 'gallery.css', 'gallery.js'])
  t.same(namesWith('agi/view/*.png'), ['agi'])
})

t.test('what a browser can show is shown, and a folder with nothing is a row', async t => {
  const made = (input, format) => ffmpeg(['-f', 'lavfi', '-i', input, ...format])
  const { page } = await galleryOf(t, {
    art: {
      TITLE: made('testsrc=s=320x200', ['-frames', '1', '-c', 'bmp', '-f', 'image2pipe']),
      'B.BMP': made('testsrc=s=200x150', ['-frames', '1', '-c', 'bmp', '-f', 'image2pipe']),
      'SONG.WAV': made('sine=d=72:r=4000', ['-f', 'wav']),
      'OWN.WAV': Buffer.alloc(99),
      'READ.ME': Buffer.from('caf\x82\r\n\x1a', 'latin1'),
    },
    unknown: { 'GAME.EXE': Buffer.from('MZ') },
  })
  const art = await page('art')
  t.match(art, 'src="TITLE" style="--w:320;--h:200"')
  t.same(art.match(/<a class="sound".*?<\/a>/g), [
    '<a class="sound" tabindex="-1" href="SONG.WAV">1:12</a>',
  ])
  t.match(art, '<pre>\ncafé\n</pre>')
  t.match(await page(), /"cards">\n.*art\/B.BMP.*"rows">\n.*unknown\/index.html"><p class="kind">/s)
})

t.test('a cover is a room and never a swatch, and only a clear picture has a backdrop', async t => {
  const palette = writeForm('ILBM', { CMAP: Buffer.alloc(768) })
  const { page } = await galleryOf(t, { game: { ...agiDemo(), palette }, other: { palette } })
  t.same((await page()).match(/src="[^"]*png"/g), ['src="game/picture/001.png"'])
  t.notMatch(await page('game/picture'), 'class="clear"')
  t.match(await page('game/view'), 'class="clear"')
})

t.test('a page is the same whatever was read before it', async t => {
  const whole = writePcx(picture('1234'), DAY)
  const files = {
    cut: whole.subarray(0, -1),
    huge: writeForm('ILBM', { BODY: Buffer.of(0) }),
    'bad.zip': writeZip({ whole }).subarray(0, 60),
  }
  const fresh = await (await galleryOf(t, { files })).page('files')
  const used = await galleryOf(t, { files })
  await used.source.list('files')
  await t.rejects(used.source.read('files/cut.png'))
  const mainOf = page => page.slice(page.indexOf('<main'))
  t.equal(mainOf(await used.page('files')), mainOf(fresh))
  t.match(fresh, /huge<\/h3><p class="fault">it has no BMHD/)
})
