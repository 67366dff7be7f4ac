// npm runs this to build before packing, and when it installs from git.
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'

const npm = (...words) =>
  execFileSync(process.execPath, [process.env.npm_execpath, ...words], { stdio: ['ignore', 2, 2] })

// Under `npm install -g`, npm leaves the clone without the tools that building needs.
if (!existsSync('node_modules/typescript')) {
  npm(
    'ci',
    '--include=dev',
    '--ignore-scripts',
    '--global=false',
    '--location=project',
    `--prefix=${process.cwd()}`,
  )
}
npm('run', 'build')
