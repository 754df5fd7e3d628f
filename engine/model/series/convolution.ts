/** 512 products of 31-bit numbers sum to less than 2^71, so a double holds the sum to within 2^27. */
const BLOCK = 512;

/**
 * The sum of a[i + t] * b[j - t] for t below `count`, modulo a prime below 2^31.
 * Doubles give the quotient nearly and wrapping integers the low 32 bits exactly, which together fix the remainder.
 */
export function convolve(a: Int32Array, i: number, b: Int32Array, j: number, count: number, prime: number): number {
  let rest = 0;
  for (let left = count; left > 0; left -= BLOCK) {
    let rough = rest;
    let low = rest;
    for (const end = i + Math.min(left, BLOCK); i < end; i++, j--) {
      const x = a[i];
      const y = b[j];
      rough += x * y;
      low = (low + Math.imul(x, y)) | 0;
    }
    rest = (low - Math.imul(Math.floor(rough / prime + 0.5), prime)) | 0;
    rest += (rest >> 31) & prime;
  }
  return rest;
}
