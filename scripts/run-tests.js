/**
 * Runs test files under tap, on plain Node: the loaders of tap's own command would add a third to the time.
 * It prints each file's result, the failures, the skips and the counts. A file in a folder named
 * `mount` runs once on each driver, and test/slow runs only with MOUNT_RETRO_SLOW.
 */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { text } from 'node:stream/consumers'

const TIME_LIMIT_SECONDS = 900
/** They go first, so that no core is left waiting for them at the end. */
const LONGEST = /package|windows|tools|watch|chromium|firefox|conformance|failures/
const DRIVERS = ['fuse-native', 'direct']

function allFiles() {
  const files = readdirSync('test', { recursive: true }).filter(name => name.endsWith('.test.js'))
  const wanted = files.filter(name => process.env.MOUNT_RETRO_SLOW || !name.startsWith('slow/'))
  if (wanted.length < files.length) {
    console.log(
      `skip the ${files.length - wanted.length} files of test/slow: set MOUNT_RETRO_SLOW=1`,
    )
  }
  return wanted
    .map(name => `test/${name}`)
    .sort((a, b) => LONGEST.test(b) - LONGEST.test(a) || a.localeCompare(b))
}

const total = { total: 0, pass: 0, fail: 0, skip: 0 }

async function run({ file, driver }) {
  const start = performance.now()
  const child = spawn(process.execPath, ['--enable-source-maps', file], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, TAP_TIMEOUT: TIME_LIMIT_SECONDS, TEST_DRIVER: driver },
    timeout: (TIME_LIMIT_SECONDS + 30) * 1000,
  })
  const [tap, errors, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ])
  const summary = tap.match(/^# \{ total: .*/gm)?.at(-1) ?? ''
  for (const [, name, count] of summary.matchAll(/(\w+): (\d+)/g)) total[name] += Number(count)
  // A file that broke off has no failing assertion to show for it.
  if (status !== 0 && !summary.includes('fail')) total.fail++

  const seconds = ((performance.now() - start) / 1000).toFixed(0)
  console.log(
    `${status === 0 ? 'ok  ' : 'FAIL'} ${file}${driver ? ` on ${driver}` : ''} (${seconds} s)`,
  )
  const shown = tap.match(/^( *)not ok .*\n(\1 {2}.*\n)*|^ *ok .* # SKIP .*\n/gm) ?? []
  process.stdout.write(shown.join('') + (status === 0 ? '' : errors))
}

const files = process.argv.length > 2 ? process.argv.slice(2) : allFiles()
const runs = files.flatMap(file =>
  file.includes('/mount/') ? DRIVERS.map(driver => ({ file, driver })) : { file },
)
// One more than the cores, since the mount tests mostly wait.
const lanes = Array.from({ length: availableParallelism() + 1 }, async () => {
  while (runs.length > 0) await run(runs.shift())
})
await Promise.all(lanes)
console.log(`${total.pass} passed, ${total.fail} failed, ${total.skip} skipped`)
process.exitCode = total.fail > 0 ? 1 : 0
