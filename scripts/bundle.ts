/**
 * Joins the command's modules into few files: loading them one by one takes longer than mounting.
 * It also makes the gallery's script. The bundler must leave `const` as it is, or the decoders' constants are no longer folded.
 */
import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, rmSync } from 'node:fs'
import { type Plugin, rollup } from 'rollup'
import { FORMAT_NAMES } from '../mount/cli/format-names.js'
import { V8_FLAGS } from '../mount/daemon/start.js'

const ENTRIES = {
  'mount-retro': 'main',
  daemon: 'daemon/main',
  worker: 'workers/main',
  work: 'perform',
}

const formatNames: Plugin = {
  name: 'format-names',
  load: path =>
    path.endsWith('format-names.js')
      ? `export const FORMAT_NAMES = ${JSON.stringify(FORMAT_NAMES)}`
      : null,
}

/** load-work.ts reads the bundle as Latin-1, which is quicker than decoding UTF-8. */
const asciiOnly: Plugin = {
  name: 'ascii-only',
  renderChunk: code =>
    code.replace(
      /[\u0080-\uffff]/g,
      character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
}

rmSync('dist/bin', { recursive: true, force: true })
for (const [name, entry] of Object.entries(ENTRIES)) {
  const bundle = await rollup({
    input: `dist/mount/${entry}.js`,
    external: path => !/^[./]|^dist\//.test(path),
    preserveEntrySignatures: 'allow-extension',
    treeshake: { moduleSideEffects: false },
    plugins: [formatNames, asciiOnly, { name: 'own-path', resolveImportMeta: () => '__filename' }],
  })
  await bundle.write({
    dir: 'dist/bin',
    format: 'cjs',
    generatedCode: 'es2015',
    entryFileNames: `${name}.cjs`,
    chunkFileNames: `${name}-[hash].cjs`,
  })
}

// A page from file:// may not load a module.
const browser = await rollup({ input: 'dist/src/gallery/browser/main.js' })
await browser.write({ file: 'dist/share/gallery.js', format: 'iife', generatedCode: 'es2015' })
copyFileSync('src/gallery/browser/gallery.css', 'dist/share/gallery.css')

chmodSync('dist/bin/mount-retro.cjs', 0o755)
execFileSync(process.execPath, [...V8_FLAGS, 'dist/scripts/precompile.js'])
