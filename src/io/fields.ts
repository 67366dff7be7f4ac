/** Bytes, Latin-1 text, or a single byte. */
export type Field = Uint8Array | string | number

type Fields = Field | readonly Field[]

function lengthOf(field: Fields): number {
  if (typeof field === 'number') return 1
  if (typeof field === 'string' || field instanceof Uint8Array) return field.length
  return field.reduce((total: number, each) => total + lengthOf(each), 0)
}

/** Writes fields from `at` on, and tells where they end. */
export function put(target: Buffer, at: number, ...fields: Fields[]): number {
  for (const field of fields) {
    if (typeof field === 'number') target[at++] = field
    else if (typeof field === 'string') at += target.write(field, at, 'latin1')
    else if (field instanceof Uint8Array) {
      target.set(field, at)
      at += field.length
    } else for (const each of field) at = put(target, at, each)
  }
  return at
}

export function join(...fields: Fields[]): Buffer {
  const bytes = Buffer.allocUnsafe(
    fields.reduce((total: number, each) => total + lengthOf(each), 0),
  )
  put(bytes, 0, ...fields)
  return bytes
}

function integers(width: number, isBigEndian: boolean): (...values: number[]) => Buffer {
  const range = 2 ** (8 * width)
  return (...values) => {
    const bytes = Buffer.allocUnsafe(values.length * width)
    values.forEach((value, index) => {
      const unsigned = value < 0 ? value + range : value
      if (isBigEndian) bytes.writeUIntBE(unsigned, index * width, width)
      else bytes.writeUIntLE(unsigned, index * width, width)
    })
    return bytes
  }
}

export const le16 = integers(2, false)
export const le32 = integers(4, false)
export const be16 = integers(2, true)
export const be32 = integers(4, true)

/** A field cut or filled to a fixed length. */
export function fixed(field: Field, length: number, filler = 0): Buffer {
  const bytes = Buffer.alloc(length, filler)
  join(field).copy(bytes)
  return bytes
}
