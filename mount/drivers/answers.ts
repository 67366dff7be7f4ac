import { clamp } from '../../src/io/numbers.js'
import type { FileNode } from '../../src/tree/nodes.js'
import { ReadAhead } from '../../src/tree/read-ahead.js'
import { errnoOf } from '../cli/failures.js'

/** A result that is ready comes without a promise, which a mount can feel. */
export type Answer<T> = T | Promise<T>

export function andThen<T, U>(answer: Answer<T>, next: (value: T) => Answer<U>): Answer<U> {
  return answer instanceof Promise ? answer.then(next) : next(answer)
}

export function settle<T>(
  work: () => Answer<T>,
  succeed: (result: T) => void,
  fail: (errno: number) => void,
): void {
  let answer: Answer<T>
  try {
    answer = work()
  } catch (error) {
    return fail(errnoOf(error))
  }
  if (answer instanceof Promise) answer.then(succeed, error => fail(errnoOf(error)))
  else succeed(answer)
}

/** Reads for the kernel, which may ask past the end. */
export class FileReader {
  private readonly readAhead = new ReadAhead()

  /** Tells how many bytes it gave. */
  read(file: FileNode, target: Buffer, offset: number): Answer<number> {
    const count = clamp(file.size - offset, 0, target.length)
    if (count === 0) return 0
    return andThen(
      file.readInto(count < target.length ? target.subarray(0, count) : target, offset),
      () => {
        if (offset + count === file.size) this.readAhead.after(file)
        return count
      },
    )
  }
}
