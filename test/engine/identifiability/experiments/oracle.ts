// The ranks of stated experiments by brute force: forward derivatives of long series in whole numbers. Times are multiples
// of a prime, so that modulo a power of it the series converge and the state at an event is exact.
import { symbol } from "../../../../engine/model/expression.ts";
import { TaylorExpansion } from "../../../../engine/model/series/expansion.ts";

const PRIME = 1_000_003n;

function inverse(a, modulus) {
  let [r, nextR, s, nextS] = [modulus, a, 0n, 1n];
  while (nextR !== 0n) [r, nextR, s, nextS] = [nextR, r % nextR, nextS, s - (r / nextR) * nextS];
  if (r !== 1n) throw new Error("no inverse");
  return (s + modulus) % modulus;
}

/** A value followed by its derivatives. */
function gradientRing(width, modulus) {
  const of = (value) => [((value % modulus) + modulus) % modulus, ...new Array(width).fill(0n)];
  const ring = {
    of,
    zero: of(0n),
    constant: ({ num, den }) => of(num * inverse(den, modulus)),
    add: (a, b) => a.map((x, i) => (x + b[i]) % modulus),
    sub: (a, b) => a.map((x, i) => (x + modulus - b[i]) % modulus),
    mul: (a, b) => a.map((x, i) => (i === 0 ? x * b[0] : x * b[0] + a[0] * b[i]) % modulus),
    inverse(a) {
      const value = inverse(a[0], modulus);
      return a.map((x, i) => (i === 0 ? value : ((modulus - x) * value * value) % modulus));
    },
    divide: (a, b) => ring.mul(a, ring.inverse(b)),
  };
  return ring;
}

function rank(matrix, modulus) {
  let rows = matrix;
  let found = 0;
  for (let unit = 1n; unit < modulus; ) {
    const isPivot = (x) => x % (unit * PRIME) !== 0n;
    const pivot = rows.find((row) => row.some(isPivot));
    if (!pivot) {
      unit *= PRIME;
      continue;
    }
    found++;
    const column = pivot.findIndex(isPivot);
    const scale = modulus - inverse(pivot[column] / unit, modulus);
    rows = rows.map((row) => row.map((x, j) => (x + (row[column] / unit) * scale * pivot[j]) % modulus));
  }
  return found;
}

/** For rational models whose events assign states and numbers to inputs, at whole times. It ignores a rest. */
export function bruteForce(model, names, order, random) {
  const hasEvents = [...model.experiments.values()].some(({ events }) => events.length > 0);
  const modulus = PRIME ** BigInt(hasEvents ? order : 1);
  const ring = gradientRing(names.length, modulus);
  const draw = () => ring.of(BigInt(1 + random.below(1e6)));
  const point = new Map(names.map((name, index) => [name, draw().with(index + 1, 1n)]));
  const evaluate = (table, values) => {
    const constants = new TaylorExpansion({ states: new Map(), outputs: table, inputs: [] }, ring, {
      value: (name) => values.get(name),
    });
    return [...table].map(([name, formula]) => [name, constants.coefficient(formula, 0)]);
  };
  const rows = [];
  for (const { initial, set, observe, events } of model.experiments.values()) {
    let values = new Map([...point, ...evaluate(set, point)]);
    values = new Map([...values, ...evaluate(initial, values)]);
    let clock = 0n;
    for (const event of [...events, null]) {
      const now = values;
      const input = (name, k) => (now.has(name) ? (k === 0 ? now.get(name) : ring.zero) : draw());
      const expansion = new TaylorExpansion(model, ring, { value: (name) => now.get(name), input });
      const series = (node) => Array.from({ length: order }, (_, k) => expansion.coefficient(node, k));
      const at = (node, time) =>
        series(node).reduceRight((total, c) => ring.add(ring.mul(total, ring.of(PRIME * time)), c));
      for (const output of observe)
        rows.push(
          ...series(model.outputs.get(output)).map((c, k) =>
            c.slice(1).map((x) => (hasEvents ? (x * PRIME ** BigInt(k)) % modulus : x)),
          ),
        );
      if (!event) break;
      values = new Map([
        ...now,
        ...[...model.states.keys()].map((name) => [name, at(symbol(name), event.at.value.num - clock)]),
      ]);
      values = new Map([...values, ...evaluate(event.set, values)]);
      clock = event.at.value.num;
    }
  }
  const whole = rank(rows, modulus);
  const isIdentifiable = (column) =>
    rank(
      rows.map((row) => row.toSpliced(column, 1)),
      modulus,
    ) < whole;
  return { rank: whole, identifiable: new Map(names.map((name, column) => [name, isIdentifiable(column)])) };
}
