import fc from 'fast-check'
import t from 'tap'
import { unpackDelphine } from '../../dist/src/compression/delphine.js'
import { unpackLzss } from '../../dist/src/compression/lzss.js'
import { unpackLzw } from '../../dist/src/compression/lzw.js'
import { unpackNibbles } from '../../dist/src/compression/nibbles.js'
import { BitWriter } from '../../dist/src/writers/bits.js'
import { packDelphine, packLzss, packLzw, packNibbles } from '../../dist/src/writers/compressors.js'
import { holds, packable } from '../helpers/properties.js'
import { bytes } from '../helpers/tree.js'

for (const [pack, unpack] of [
  [packLzw, unpackLzw],
  [packDelphine, unpackDelphine],
  [packLzss, unpackLzss],
]) {
  await holds(t, `${unpack.name} undoes ${pack.name}`, [packable], data =>
    unpack(pack(data), data.length).equals(data),
  )
}

t.test('LZW', async t => {
  const codes = (...values) => {
    const out = new BitWriter()
    for (const value of values) out.put(value, 9)
    return out.finish()
  }
  t.equal(
    String(unpackLzw(codes(256, 65, 66, 258, 260, 257), 7)),
    'ABABABA',
    'a code that is defined by its own use',
  )
  t.throws(() => unpackLzw(codes(256, 65, 300), 9), /undefined code 300/)
  t.throws(() => unpackLzw(codes(256, 65, 257), 9), /ends after 1 of 9/)
  t.throws(() => unpackLzw(codes(256, 65), 9), /cut short/)
})

t.test('nibbles', async t => {
  t.same(unpackNibbles(bytes('f0 6f 81 24 5f 25 ff'), 8), bytes('f0 06 f8 12 45 f2 05 ff'))
  t.throws(() => unpackNibbles(bytes('f0 6f'), 4), /cut short/)
  t.throws(() => unpackNibbles(bytes('ff 00'), 2), /ends after 1 of 2/)
  const command = fc.oneof(
    fc.tuple(fc.constantFrom(0xf0, 0xf2), fc.nat(15)),
    fc.tuple(fc.constant(0xf8), fc.nat(159), fc.nat(167)),
  )
  await holds(t, 'round trips', [fc.array(command)], commands => {
    const data = Buffer.from([...commands.flat(), 0xff])
    return unpackNibbles(packNibbles(data), data.length).equals(data)
  })
})

t.test('Delphine', async t => {
  const vector = '400e0704 00001850 400e1f54 0000000a'
  t.equal(String(unpackDelphine(bytes(vector), 10)), 'ABABABABAB')
  t.equal(String(unpackDelphine(bytes(vector), 11)), 'ABABABABAB\0', 'a short stream is padded')
  t.throws(() => unpackDelphine(bytes(vector), 9), /more than the 9 declared/)
  t.throws(() => unpackDelphine(bytes(vector.replace('1f54', '1f55')), 10), /checksum/)
  t.throws(() => unpackDelphine(bytes(vector).subarray(4), 10), /runs out of bits/)
  t.throws(() => unpackDelphine(bytes(vector).subarray(1), 10), /whole words/)
  t.throws(() => unpackDelphine(bytes('00000402 00000402 00000002'), 2), /has not written/)
})

t.test('LZSS', async t => {
  t.same(
    unpackLzss(bytes('dd 00 ee fa 0c 00'), 16),
    bytes(`${'00'.repeat(14)} 0c 00`),
    'the ring starts at 0xFEE',
  )
  t.equal(String(unpackLzss(bytes('00 00 01'), 4)), '    ', 'and full of spaces')
  t.throws(() => unpackLzss(bytes('ff 41'), 2), /cut short after 1 of 2/)
})
