// Tasks may run on other machines, so their inputs and outputs cross as JSON. This is the one place that converts them.
import { QQ, type Rational } from "../algebra/arithmetic/rational.ts";
import { Polynomial } from "../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import { modelFromJson, modelToJson } from "../model/json.ts";
import type { Model, ModelJson } from "../model/types.ts";

/** A value that JSON lacks is an object with this one key, which no name in a model can be. */
const TAG = "#";

type Terms = [variables: string[], terms: [numerator: string, denominator: string, ...exponents: number[]][]];

type Tagged =
  | ["integer", string]
  | ["model", ModelJson]
  | ["map", [unknown, unknown][]]
  | ["function", numerator: Terms, denominator: Terms];

/** Most steps run in the job's thread and take the same models, which never change. */
const written = new WeakMap<Model, ModelJson>();
const read = new WeakMap<ModelJson, Model>();

function remembered<Key extends object, Value>(
  table: WeakMap<Key, Value>,
  key: Key,
  convert: (key: Key) => Value,
): Value {
  if (!table.has(key)) table.set(key, convert(key));
  return table.get(key) as Value;
}

const mapFields = (value: object, change: (field: unknown) => unknown) =>
  Object.fromEntries(Object.entries(value).map(([key, field]) => [key, change(field)]));

const isModel = (value: Partial<Model>): value is Model =>
  value.states instanceof Map && value.outputs instanceof Map && Array.isArray(value.known);

/** Takes plain data, Maps, models, rational numbers and rational functions, nested in any way. */
export function encode(value: unknown): unknown {
  const tag = (...tagged: Tagged) => ({ [TAG]: tagged });
  if (typeof value === "bigint") return tag("integer", String(value));
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(encode);
  if (value instanceof Map)
    return tag(
      "map",
      [...value].map(([key, entry]) => [encode(key), encode(entry)]),
    );
  if (value instanceof RationalFunction) return tag("function", termsOf(value.numerator), termsOf(value.denominator));
  if (isModel(value)) return tag("model", remembered(written, value, modelToJson));
  if (Object.getPrototypeOf(value) !== Object.prototype) throw new TypeError(`a ${value.constructor.name} has no JSON`);
  return mapFields(value, encode);
}

export function decode(json: unknown): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map(decode);
  if (!(TAG in json && Array.isArray(json[TAG]))) return mapFields(json, decode);
  const tagged = json[TAG] as Tagged;
  switch (tagged[0]) {
    case "integer":
      return BigInt(tagged[1]);
    case "model": {
      const model = remembered(read, tagged[1], modelFromJson);
      written.set(model, tagged[1]);
      return model;
    }
    case "map":
      return new Map(tagged[1].map(([key, entry]) => [decode(key), decode(entry)]));
    case "function":
      return RationalFunction.ofCoprime(polynomialOf(tagged[1]), polynomialOf(tagged[2]));
  }
}

function termsOf(polynomial: Polynomial<Rational>): Terms {
  const terms = [...polynomial.terms()];
  return [
    [...polynomial.variables],
    terms.map(({ coefficient: c, exponents }) => [`${c.num}`, `${c.den}`, ...exponents]),
  ];
}

function polynomialOf([variables, terms]: Terms): Polynomial<Rational> {
  const read = terms.map(([num, den, ...exponents]) => ({
    coefficient: { num: BigInt(num), den: BigInt(den) },
    exponents,
  }));
  return Polynomial.fromTerms(QQ, variables, read);
}
