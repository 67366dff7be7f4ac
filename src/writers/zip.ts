import { crc32, deflateRawSync } from 'node:zlib'
import { join, le16, le32 } from '../io/fields.js'
import { startsOf, sum } from '../io/numbers.js'
import { type Files, flatten } from './files.js'

const VERSION = 20
const FIRST_OF_JANUARY_1980 = 0x21

/** Each character of a name is one byte. */
export function writeZip(files: Files, { deflated = true } = {}): Buffer {
  const members = flatten(files).map(([path, data]) => {
    const payload = deflated ? deflateRawSync(data) : data
    const facts = join(
      le16(VERSION, 0, deflated ? 8 : 0, 0, FIRST_OF_JANUARY_1980),
      le32(crc32(data), payload.length, data.length),
      le16(path.length, 0),
    )
    return { path, facts, local: join('PK\x03\x04', facts, path, payload) }
  })
  const offsets = startsOf(members.map(member => member.local.length))
  const directory = members.map(({ path, facts }, index) =>
    join('PK\x01\x02', le16(VERSION), facts, le16(0, 0, 0), le32(0, offsets[index]!), path),
  )
  const extent = le32(sum(directory.map(record => record.length)), offsets.at(-1)!)
  return join(
    members.map(member => member.local),
    directory,
    'PK\x05\x06',
    le16(0, 0, members.length, members.length),
    extent,
    le16(0),
  )
}
