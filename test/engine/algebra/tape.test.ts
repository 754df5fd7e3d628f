import { expect, test } from "vitest";
import { PrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import { Tape } from "../../../engine/algebra/arithmetic/tape.ts";

function recording() {
  const tape = new Tape(new PrimeField(101));
  const [a, b] = [tape.input(3), tape.input(5)];
  const counts = [];
  const powers = (field, [base], count) => {
    counts.push(count);
    return base === 0 ? null : [1, 2, 3].map((exponent) => field.pow(base, exponent));
  };
  const quotient = tape.div(tape.add(a, tape.fromInteger(-7n)), tape.sub(a, b));
  return { tape, quotient, counts, powers: tape.call(powers, [tape.mul(a, b)], [15, 23, 42]) };
}

test("a recording gives the same function at other points and primes", () => {
  const { tape, quotient, powers } = recording();
  const program = tape.program([powers[2], quotient]);
  expect([...program.run(new PrimeField(10007), [11, 9])]).toEqual([99 ** 3 % 10007, 2]);
  expect([...program.run(new PrimeField(13), [2, 1])]).toEqual([8, 8]);
});

test("only the steps that are wanted can make a point unlucky", () => {
  const { tape, quotient, powers, counts } = recording();
  const field = new PrimeField(13);
  expect(tape.program([quotient]).run(field, [2, 2])).toBeNull();
  expect(tape.program([powers[0]]).run(field, [0, 1])).toBeNull();
  expect([...tape.program([quotient]).run(field, [0, 1])]).toEqual([7]);
  expect([...tape.program([powers[1]]).run(field, [2, 2])]).toEqual([3]);
  expect(counts).toEqual([1, 2]);
});

test("steps without an input cost nothing at a point, and are right for each prime in turn", () => {
  const tape = new Tape(new PrimeField(101));
  const third = tape.inv(tape.fromInteger(3n));
  const program = tape.program([tape.mul(tape.input(2), tape.add(third, third))]);
  expect(program.cost).toBe(2);
  const at = (prime, input) => program.run(new PrimeField(prime), [input])?.[0];
  expect([at(13, 3), at(13, 6), at(3, 1), at(13, 9), at(7, 3)]).toEqual([2, 4, undefined, 6, 2]);
});
