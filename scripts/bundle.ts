/** Joins the command's modules into one file: loading them one by one takes longer than mounting. */
import { buildSync } from 'esbuild'

buildSync({
  entryPoints: { 'mount-retro': 'mount/cli.ts', daemon: 'mount/daemon.ts', work: 'mount/work.ts' },
  outdir: 'dist/bin',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  define: { 'import.meta.url': '__filename' },
})
