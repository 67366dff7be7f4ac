/** The pen that stamps dots, rectangles and textures. */
import { clamp } from '../../../io/numbers.js'
import { type Canvas, WIDTH } from './canvas.js'

export const Pen = { size: 0x07, rectangle: 0x10, textured: 0x20 } as const

/** For each size of round pen, the widths of its rows as hexadecimal digits. Size 5 is lopsided in the original too. */
const ROUND_ROWS = [
  '1',
  '131',
  '35553',
  '3577753',
  '379999973',
  '3799BBB9975',
  '59BBDDDDDBB95',
  '59BDDFFFFFDDB95',
]

/** A textured pen plots a cell where the next of these bits is set. */
const NOISE = Buffer.from('209402249082A4A282090A2212104214914A91110812251022A8142400502404', 'hex')
const NOISE_BITS = 255
/** The bit that each seed starts at. */
const STARTS = Buffer.from(
  [
    '001830C4DC65EB4860BD89040AF47D6D85B08E951F220DDF',
    '2A78D5731CB440A1B93CCA589234CCCED742900F8B7F32ED',
    '5C9DC899AD4E56A6F768B72582373A51692638529E9A4FA7',
    '431080EE3D5935CF7974B5A2B19623E0BE05F56E19C56649',
    'F0D154A9704BA4E2E6E5ABE4D2AA4CE3066FC64A75A397E1',
  ].join(''),
  'hex',
)

/** `seed` matters only to a textured pen. */
export function stamp(canvas: Canvas, pen: number, x: number, y: number, seed: number): void {
  const size = pen & Pen.size
  const left = clamp(x - size, 0, WIDTH - 1 - 2 * size)
  const top = clamp(y - size, 0, canvas.height - 1 - 2 * size)
  let bit = STARTS[seed >> 1] ?? 0
  for (let row = 0; row <= 2 * size; row++) {
    const width = pen & Pen.rectangle ? 2 * size + 2 : parseInt(ROUND_ROWS[size]![row]!, 16)
    const start = pen & Pen.rectangle ? left : left + size - (width >> 1)
    for (let column = start; column < start + width; column++, bit++) {
      const at = bit % NOISE_BITS
      if (!(pen & Pen.textured) || NOISE[at >> 3]! & (0x80 >> (at & 7))) {
        canvas.plot(column, top + row)
      }
    }
  }
}
