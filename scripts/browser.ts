/** Starts the system's own browsers without a window, for the tests and the benchmark. */
import { execFileSync } from 'node:child_process'
import { type Browser, launch } from 'puppeteer-core'

const PROGRAMS = { chromium: 'chromium', firefox: 'firefox-esr' }

export function startBrowser(name: keyof typeof PROGRAMS): Promise<Browser> {
  const executablePath = execFileSync('which', [PROGRAMS[name]], { encoding: 'utf8' }).trim()
  const common = { executablePath, timeout: 120_000, defaultViewport: { width: 1200, height: 800 } }
  if (name === 'firefox') return launch({ ...common, browser: 'firefox' })
  // Root cannot have the sandbox.
  return launch({ ...common, args: process.getuid?.() === 0 ? ['--no-sandbox'] : [] })
}
