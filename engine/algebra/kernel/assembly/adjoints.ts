// The reverse sweep of engine/identifiability/local/sensitivities.ts, which describes the arrays.

const STEP_BYTES = 12;
const EDGE_BYTES = 8;
/** A dot product reads this many words at a time, so each step's adjoints end in that many zeros. */
const BLOCK = 8;

let modulus: i64 = 0;
let reciprocal: f64 = 0;

/** (high * 2^32 + low) modulo the prime, below 2^80. Doubles give the quotient to within one, and the rest wraps. */
function reduce(high: u64, low: u64): u32 {
  const quotient = <i64>nearest((<f64>(<i64>high) * 4294967296.0 + <f64>(<i64>low)) * reciprocal);
  const rest = <i64>((high << 32) + low) - quotient * modulus;
  return <u32>(rest + ((rest >> 63) & modulus));
}

function addProduct(target: usize, a: u32, b: u32): void {
  store<u32>(target, reduce(0, <u64>a * <u64>b + load<u32>(target)));
}

function addDotProduct(target: usize, a: usize, b: usize, count: i32): void {
  let low = i64x2.splat(0);
  let high = i64x2.splat(0);
  for (const end = a + 4 * count; a < end; a += 4 * BLOCK, b += 4 * BLOCK) {
    const a0 = v128.load(a);
    const a1 = v128.load(a, 16);
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    // Four products of 31-bit numbers fit a lane.
    const sum = i64x2.add(
      i64x2.add(i64x2.extmul_low_i32x4_u(a0, b0), i64x2.extmul_high_i32x4_u(a0, b0)),
      i64x2.add(i64x2.extmul_low_i32x4_u(a1, b1), i64x2.extmul_high_i32x4_u(a1, b1)),
    );
    low = i64x2.add(low, v128.and(sum, i64x2.splat(0xffffffff)));
    high = i64x2.add(high, i64x2.shr_u(sum, 32));
  }
  store<u32>(target, reduce(addLanes(high), addLanes(low) + load<u32>(target)));
}

function addLanes(lanes: v128): u64 {
  return i64x2.extract_lane(lanes, 0) + i64x2.extract_lane(lanes, 1);
}

/**
 * Fills `adjoints`, order + 1 + BLOCK words for each step, with the derivatives of coefficient `order` of the step
 * `root` by every coefficient. `reached` is scratch, a byte for each step.
 */
export function sweepAdjoints(
  prime: u32,
  steps: usize,
  stepCount: i32,
  edges: usize,
  series: usize,
  capacity: i32,
  reciprocals: usize,
  root: i32,
  order: i32,
  adjoints: usize,
  reached: usize,
): void {
  modulus = <i64>prime;
  reciprocal = 1 / <f64>prime;
  const stride = 4 * (order + 1 + BLOCK);
  memory.fill(adjoints, 0, stepCount * stride);
  memory.fill(reached, 0, stepCount);
  store<u8>(reached + root, 1);
  store<u32>(adjoints + root * stride + 4 * order, 1);
  for (let k = order; k >= 0; k--) {
    const column = adjoints + 4 * k;
    for (let s = stepCount - 1; s >= 0; s--) {
      if (!load<u8>(reached + s)) continue;
      const step = steps + s * STEP_BYTES;
      const own = column + s * stride;
      const rate = load<i32>(step, 4);
      if (k > 0 && rate >= 0) {
        addProduct(column - 4 + rate * stride, load<u32>(own), load<u32>(reciprocals + 4 * k));
        store<u8>(reached + rate, 1);
      }
      const end = edges + load<i32>(step, STEP_BYTES) * EDGE_BYTES;
      for (let edge = edges + load<i32>(step) * EDGE_BYTES; edge < end; edge += EDGE_BYTES) {
        const target = load<i32>(edge);
        if (k > 0 && isSteady(steps, target)) continue;
        const weight = load<i32>(edge, 4);
        const share = column + target * stride;
        const factor = series + 4 * weight * capacity;
        if (weight < 0) {
          const sum = <i64>load<u32>(share) + load<u32>(own) - modulus;
          store<u32>(share, <u32>(sum + ((sum >> 63) & modulus)));
        } else if (isSteady(steps, weight)) addProduct(share, load<u32>(own), load<u32>(factor));
        else addDotProduct(share, own, factor, order + 1 - k);
        store<u8>(reached + target, 1);
      }
    }
  }
}

function isSteady(steps: usize, step: i32): bool {
  return load<i32>(steps + step * STEP_BYTES, 8) !== 0;
}
