/** Joins the command's modules into one file: loading them one by one takes longer than mounting. */
import { build, type Plugin } from 'esbuild'
import { FORMAT_NAMES } from '../mount/cli/format-names.js'

const formatNames: Plugin = {
  name: 'format-names',
  setup: bundler =>
    bundler.onLoad({ filter: /format-names\.ts$/ }, () => ({
      contents: `export const FORMAT_NAMES = ${JSON.stringify(FORMAT_NAMES)}`,
    })),
}

await build({
  entryPoints: {
    'mount-retro': 'mount/main.ts',
    daemon: 'mount/daemon/main.ts',
    member: 'mount/crew/main.ts',
    work: 'mount/perform.ts',
  },
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  define: { 'import.meta.url': '__filename' },
  plugins: [formatNames],
})
