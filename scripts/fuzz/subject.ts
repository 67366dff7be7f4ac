/** The process that the mutants are tried in, so that a hang or a crash can be told and survived. */
import { exercise } from './exercise.js'
import { allSamples } from './samples.js'

export interface Outcome {
  bugs: string[]
  megabytes: number
}

const samples = allSamples()

process.on('message', ({ name, bytes }: { name: string; bytes: Buffer }) => {
  void exercise(samples[name]!.wrap(bytes)).then(bugs => {
    process.send!({ bugs, megabytes: process.resourceUsage().maxRSS / 1024 } satisfies Outcome)
  })
})
