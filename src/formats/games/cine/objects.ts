/** OBJ: the objects of a scene. */
import type { Decoder } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { bigEndian, untilNul } from '../../../io/reader.js'

export const OBJECT_BYTES = 32
const NAME_BYTES = 20

export function readObjects(bytes: Buffer, decode: Decoder): object[] {
  const reader = bigEndian(bytes)
  const count = reader.u16()
  const recordBytes = reader.u16()
  if (recordBytes !== OBJECT_BYTES) {
    throw damaged(`its records have ${recordBytes} bytes, not ${OBJECT_BYTES}`)
  }
  return reader.list(count, index => ({
    index,
    x: reader.s16(),
    y: reader.s16(),
    mask: reader.u16(),
    frame: reader.s16(),
    costume: reader.s16(),
    name: decode(untilNul(reader.take(NAME_BYTES))),
    part: reader.u16(),
  }))
}
