import { damaged } from '../io/errors.js'

/** The picture commands that set a colour, which then takes only half a byte. */
export function takesNibble(command: number): boolean {
  return command === 0xf0 || command === 0xf2
}

/** The picture packing of AGI version 3. */
export function unpackNibbles(packed: Buffer, size: number): Buffer {
  const output = Buffer.alloc(size)
  let position = 0
  const nibble = (): number => {
    const byte = packed[position >> 1]
    if (byte === undefined) throw damaged('the packed picture is cut short')
    position++
    return position & 1 ? byte >> 4 : byte & 15
  }
  for (let written = 0, previous = 0; written < size; written++) {
    if (previous === 0xff) {
      throw damaged(`the packed picture ends after ${written} of ${size} bytes`)
    }
    previous = takesNibble(previous) ? nibble() : (nibble() << 4) | nibble()
    output[written] = previous
  }
  return output
}
