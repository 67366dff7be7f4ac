/** Future Wars keeps its sprites' transparent colours in the program, by name. The default is 0. */
import { times } from '../../../io/numbers.js'

const NAMES_BY_INDEX: Record<number, string> = {
  1: 'L405 L4603',
  3: 'L311',
  4: 'LA03 L1302-1304 L1504 L1604 L1605 L1701 L1702 L2101 L2102',
  5: 'L1210 L3601-3603 L3607',
  6: 'FUTUR FUTUR2 GARDE2 SEIGNEUR VOYAGEUR L1801 L2601-2604 L2610-2612 L2614 L2703',
  7: 'GARDE1 L2201 L2202 L2402 L2407 L2408 L3001 L3002',
  8: 'L902 L908 L909 L1501 L1503 L1505 L1506 L1904 L2002 L2003 L2605-2607 L2613 L2902 L2903 L3701-3703',
  9: 'FIN L2305 L2306',
  10: 'L3101-3103',
  11: 'FIN01 FIN02 FIN03 LA01 MOINE PAYSAN3 L1601-1603',
  12: 'CRUGHON1 ET L515 L801-803 L807 L808 L1201-1203 L1211 L1214-1220 L3416 L4203 L4301-4303',
  13: 'PERE0 L901 L903-907 L2701 L2702 L2801-2804 L2807 L4001 L4002 L4801 L4802',
  14: 'L009 L010 L2203 L4601',
  15: 'ALPHA TITRE2 L1401 L1402 L3203 L3204 L4103 L4106',
}

function expand(item: string): string[] {
  const [, first, last] = (/^L(\d+)-(\d+)$/.exec(item) ?? []).map(Number)
  if (first === undefined || last === undefined) return [item]
  return times(last - first + 1, step => `L${first + step}`)
}

const INDEX_BY_NAME = new Map(
  Object.entries(NAMES_BY_INDEX).flatMap(([index, names]) =>
    names
      .split(' ')
      .flatMap(expand)
      .map(name => [name, Number(index)] as const),
  ),
)

export function futureWarsTransparency(
  baseName: string,
  frame: number,
  height: number,
  isDos: boolean,
): number {
  if (baseName === 'TITRE') return height === 37 ? 15 : 0
  const isException =
    (baseName === 'L2202' && frame < 2) ||
    (baseName === 'L4601' && frame > 0) ||
    (baseName === 'ALPHA' && !isDos)
  return isException ? 0 : (INDEX_BY_NAME.get(baseName) ?? 0)
}
