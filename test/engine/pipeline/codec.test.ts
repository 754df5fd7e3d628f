import { expect, test } from "vitest";
import { rational } from "../../../engine/algebra/arithmetic/rational.ts";
import { parseRationalFunction } from "../../../engine/model/rational.ts";
import { decode, encode } from "../../../engine/pipeline/codec.ts";
import { modelOf } from "../../support/analysis.ts";

const crossed = (value) => decode(JSON.parse(JSON.stringify(encode(value))));

test("typed values cross JSON unchanged, under any name", async () => {
  const model = await modelOf("__proto__' = -k*__proto__; y = __proto__; experiment one:; __proto__(0) = 2*a");
  const f = parseRationalFunction("(a^2 - b/3)/(c + 10^30)");
  const value = { model, tables: [new Map([["__proto__", rational(-2n, 7n)]])], f, nothing: null, text: "#" };
  const back = crossed(value);
  expect(back.f.equals(f)).toBe(true);
  expect({ ...back, f }).toEqual(value);
});

test("a value that would not survive is refused", () => {
  expect(() => encode({ names: new Set(["a"]) })).toThrow("a Set has no JSON");
});
