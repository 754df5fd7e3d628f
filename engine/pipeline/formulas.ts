import { QQ } from "../algebra/arithmetic/rational.ts";
import type { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import type { Slice } from "../identifiability/slice/slice.ts";
import { parseRationalFunction } from "../model/rational.ts";
import type { Formulas } from "../result.ts";

export function storeFunctions(functions: Iterable<readonly [string, RationalFunction]>): Formulas {
  return Object.fromEntries([...functions].map(([name, f]) => [name, f.toString()]));
}

export function readFunctions(formulas: Formulas): Map<string, RationalFunction> {
  return new Map(Object.entries(formulas).map(([name, text]) => [name, parseRationalFunction(text)]));
}

export function storeSlice(slice: Slice): Formulas {
  return Object.fromEntries([...slice].map(([name, value]) => [name, QQ.format(value)]));
}

export function readSlice(formulas: Formulas): Slice {
  return new Map([...readFunctions(formulas)].map(([name, f]) => [name, f.evaluate(new Map())]));
}
