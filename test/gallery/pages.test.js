/** The gallery as files. */
import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { demoFiles } from '../../dist/src/demo/index.js'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { open } from '../../dist/src/index.js'
import { writeBitmap, writeBlb } from '../../dist/src/writers/blb.js'
import { mount, mountRetro, output } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { picture } from '../helpers/tree.js'

t.test('it adds a page to each folder, and nothing else', async t => {
  const list = (...words) => JSON.parse(mountRetro(['--demo', '--list', '--json', ...words]).stdout)
  const plain = list()
  const all = list('--gallery')
  const isPage = ({ path }) => path.endsWith('index.html')
  t.same(
    all.filter(stat => !isPage(stat)),
    plain,
  )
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
  const source = await open(scratch(t, { [name]: kingsBountyDemo().isle }), { gallery: true })
  t.teardown(source.close)
  const page = String(await source.read('index.html'))
  t.match(page, 'alt="&#34; onload=&#34;alert(1)&#34; &#60;b&#62;&#38;.png"')
  t.notMatch(page, 'onload="alert')
})
