import type { Random } from "../../algebra/arithmetic/random.ts";
import type { Expression } from "../../model/types.ts";
import { analyseLocally } from "../local/analyse.ts";

export interface Span {
  /** How many of the functions are independent, given the known names. */
  readonly rank: number;
  /** Whether the functions and the known names leave this one finitely many values. */
  pins(name: string): boolean;
}

/** What some functions of the parameters determine locally. They need not be rational. */
export function spanOf(functions: readonly Expression[], known: readonly string[], random: Random): Span {
  // Most functions of a large model are plain names, which need no column.
  const plain = functions.flatMap((f) => (f.kind === "symbol" && !known.includes(f.name) ? f.name : []));
  const given = new Set([...known, ...plain]);
  const outputs = new Map(functions.flatMap((f, index) => (f.kind === "symbol" ? [] : [[`#${index}`, f] as const])));
  const model = { states: new Map(), outputs, inputs: [], known: [...given] };
  const { parameters, transcendenceDegree } = analyseLocally(model, random);
  const counted = [...parameters.keys()].filter((name) => given.has(name));
  return {
    rank: transcendenceDegree - counted.length + new Set(plain).size,
    pins: (name) => given.has(name) || parameters.get(name) === true,
  };
}
