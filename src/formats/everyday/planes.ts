/** Sets bit `plane` of each pixel of a row from `bits`, which has the leftmost pixel in its highest bit. */
export function addPlane(row: Uint8Array, bits: Uint8Array, plane: number): void {
  for (let x = 0; x < row.length; x++) row[x]! |= ((bits[x >> 3]! >> (7 - (x & 7))) & 1) << plane
}
