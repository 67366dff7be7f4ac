/** The DOS archives keep only a hash of each member's name. */
import { join } from '../../../io/fields.js'

const PICTURES = `
  peas spri mili wolf skel zomb gnom orcs arcr elfs pike noma dwar ghos kght ogre brbn trol cavl drui
  arcm vamp gian demo drag mury hack ammi baro drea cane mora barr barg rina ragf mahk auri czar magu
  urth arec knig pala sorc barb cstl town plai frst cave dngn tileseta tilesetb tilesalt comtiles view
  cursor nwcp title select endpic`
const DRIVERS = 'CGA EGA TGA HGA MCGA TIMER SOUND'

export function hashOf(name: string): number {
  return join(name.toUpperCase()).reduce(
    (hash, code) => (((hash << 9) | (hash >> 7)) + code) & 0xffff,
    0,
  )
}

const NAMES = [
  ...PICTURES.trim()
    .split(/\s+/)
    .flatMap(stem => [4, 16, 256].map(depth => `${stem.toUpperCase()}.${depth}`)),
  ...DRIVERS.split(' ').map(stem => `${stem}.DRV`),
  'KB.CH',
  'LAND.ORG',
]

export const NAME_BY_HASH: ReadonlyMap<number, string> = new Map(
  NAMES.map(name => [hashOf(name), name]),
)
