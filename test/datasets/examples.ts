import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { Random } from "../../engine/algebra/arithmetic/random.ts";
import { fieldContains, sameField } from "../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../engine/model/rational.ts";
import { verifyResult } from "../../engine/reparametrization/certificate/verify.ts";

export function examplesIn(folder) {
  const at = (name) => new URL(`../../datasets/${folder}/${name}`, import.meta.url);
  const answers = JSON.parse(readFileSync(at("expected.json"), "utf8"));
  return readdirSync(at(""))
    .filter((file) => file.endsWith(".ode"))
    .map((file) => ({
      name: file.slice(0, -4),
      text: readFileSync(at(file), "utf8"),
      expected: answers[file.slice(0, -4)],
    }));
}

/** The result lists generators of the given field, has the verdicts that follow from it, and is certified. */
export function expectAnswer(result, status, field) {
  const random = new Random(7);
  expect(result.status, result.reason).toBe(status);
  expect(result.faults ?? []).toEqual([]);
  const { functions, parameters } = result.identifiability;
  const found = [...functions, ...result.model.known].map(parseRationalFunction);
  expect(sameField(found, field, random), `${functions}`).toBe(true);
  const inside = fieldContains(field, Object.keys(parameters).map(parseRationalFunction), random);
  expect(Object.values(parameters).map((verdict) => verdict === "global")).toEqual(inside);
  expect(verifyResult(result)).toMatchObject({ holds: true, unchecked: [] });
}
