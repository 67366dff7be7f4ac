// npm runs this to build before packing, and when it installs from git.
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, realpathSync, unlinkSync } from 'node:fs'
import { basename, join } from 'node:path'

const {
  npm_execpath: npmScript,
  npm_config_global: global,
  _PACOTE_NO_PREPARE_: isInnerRun,
} = process.env

function npm(...words) {
  return execFileSync(process.execPath, [npmScript, ...words], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  })
}

function installHere(which) {
  npm(
    'ci',
    which,
    '--ignore-scripts',
    '--global=false',
    '--location=project',
    `--prefix=${process.cwd()}`,
  )
}

/**
 * For `npm install -g` from git, npm means to install the build tools in its clone, but installs
 * the clone itself: the package's folder, with the dependencies already in it, becomes a link to
 * a folder that is about to be deleted. This makes it a real one again.
 */
function mendGlobalFolder() {
  const folder = join(npm('root', '--global').trim(), 'mount-retro')
  if (!existsSync(folder) || realpathSync(folder) !== process.cwd()) return
  installHere('--omit=dev')
  unlinkSync(folder)
  cpSync('node_modules', join(folder, 'node_modules'), { recursive: true, verbatimSymlinks: true })
}

const isGlobalFromGit = global === 'true' && basename(process.cwd()).startsWith('git-clone')

// The mistaken installation runs this too, and the real one follows.
if (!(isGlobalFromGit && isInnerRun)) {
  if (!existsSync('node_modules/typescript')) installHere('--include=dev')
  execFileSync(process.execPath, [npmScript, 'run', 'build'], { stdio: ['ignore', 2, 2] })
  if (isGlobalFromGit) mendGlobalFolder()
}
