/** The process that the mutants are tried in, so that a hang or a crash can be told and survived. */
import { allSeeds } from '../../src/demo/samples/index.js'
import { exercise } from './exercise.js'

export interface Outcome {
  bugs: string[]
  megabytes: number
}

const samples = allSeeds()

process.on('message', ({ name, bytes }: { name: string; bytes: Buffer }) => {
  void exercise(samples[name]!.wrap(bytes)).then(bugs => {
    process.send!({ bugs, megabytes: process.resourceUsage().maxRSS / 1024 } satisfies Outcome)
  })
})
