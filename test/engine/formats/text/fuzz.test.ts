import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { InputError } from "../../../../engine/errors.ts";
import { modelFromJson, modelToJson } from "../../../../engine/model/json.ts";
import { STEPWISE } from "../export/models.ts";
import * as samples from "./samples.ts";
import { read } from "./support.ts";

const folder = new URL("spellings/", import.meta.url);
const PIECES = [
  ..."()[]{}=',;:#%$^*/+-.\n \"\\0tx²′é😀~@!<>",
  ...["let ", "(t)", "(0)", "^0", "/0", "1e9", ":=", "...", "//", "-->", "=>", "<-", " end", " begin", "at ", " in "],
];

async function seeds() {
  return [
    ...readdirSync(folder).map((name) => readFileSync(new URL(name, folder), "utf8")),
    "known: K\nlet f = x^n/(K^n + x^n)\nx' = f - sqrt(x)*exp(-t)\ny = log(x)\nn = 2\nx(0) = K",
    ...Object.values(samples),
    ...Object.values(STEPWISE),
    ...(await Promise.all(Object.values(STEPWISE).map(async (text) => JSON.stringify(await read(text), null, 1)))),
  ];
}

test("a damaged file is read or refused, and what is read can be stored", async () => {
  const random = new Random(7);
  const pick = (list) => list[random.below(list.length)];
  const texts = await seeds();
  let accepted = 0;
  for (let round = 0; round < 5000; round++) {
    let text = pick(texts);
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const [at, from] = [random.below(text.length + 1), random.below(text.length + 1)];
      const insertion = pick(["", pick(PIECES), pick(PIECES), text.slice(from, from + random.below(30))]);
      text = text.slice(0, at) + insertion + text.slice(at + pick([0, 1, 1, 5, 40]));
    }
    const json = await read(text, { stated: round % 4 === 0 }).catch(
      (error) => expect(error, text).toBeInstanceOf(InputError) && null,
    );
    if (!json) continue;
    accepted++;
    expect(Object.keys(modelToJson(modelFromJson(json)).states), text).toEqual(Object.keys(json.states));
  }
  expect(accepted).toBeGreaterThan(300);
});
