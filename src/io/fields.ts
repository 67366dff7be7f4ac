/** Bytes, Latin-1 text, or a single byte. */
export type Field = Uint8Array | string | number

export function join(...fields: (Field | readonly Field[])[]): Buffer {
  return Buffer.concat(
    fields.flat().map(field => {
      if (typeof field === 'number') return Uint8Array.of(field)
      return typeof field === 'string' ? Buffer.from(field, 'latin1') : field
    }),
  )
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
