/** Reads TAP, and prints only the failures, the skips and the counts. */
import { createInterface } from 'node:readline'

let failure: { indent: string } | undefined
for await (const line of createInterface({ input: process.stdin })) {
  const indent = /^(\s*)not ok /.exec(line)?.[1]
  if (indent !== undefined) failure = { indent }
  // A failure's diagnosis is a YAML block, which lies deeper than its line.
  else if (failure && line !== '' && !line.startsWith(`${failure.indent}  `)) failure = undefined
  if (
    failure ||
    / # SKIP /.test(line) ||
    /^(# (\{ total|time=)|Bail out!|(not )?ok \d+ - test\/)/.test(line)
  )
    console.log(line)
  if (line === `${failure?.indent}  ...`) failure = undefined
}
