import { expect, test } from "vitest";
import { Random } from "../../../../../engine/algebra/arithmetic/random.ts";
import { MemberSearch } from "../../../../../engine/identifiability/routes/equations/pool.ts";
import { parseRationalFunction } from "../../../../../engine/model/rational.ts";
import { blackBox } from "../../../algebra/samples.ts";

const PARAMETERS = ["a", "b", "c"];

/** After the first round, whose probe reaches degree 4 and whose interpolation stops at 3. */
function searchAfterFirstRound(texts) {
  const members = texts.map(parseRationalFunction);
  const box = (wanted) => ({
    ...blackBox(
      PARAMETERS,
      wanted.map((member) => members[member]),
    ),
    cost: 10,
  });
  const search = new MemberSearch({ generating: null, distinct: [...members.keys()], box }, PARAMETERS, new Random(1));
  return { search, functions: search.rounds().next().value.functions };
}

test("of the members that wait for a later round, only those that raise the rank are fetched early", () => {
  const { search, functions } = searchAfterFirstRound(["a + b", "(a + b)^4", "(a + b)^2*c/(c + a)"]);
  expect(functions.map(String)).toEqual(["a + b"]);
  expect(search.beyond(functions, 1e9).map(String)).toEqual([`${parseRationalFunction("(a + b)^2*c/(c + a)")}`]);
  expect(search.beyond(functions, 1e9)).toEqual([]);
});

test("a member that costs too much is left for its round", () => {
  const { search, functions } = searchAfterFirstRound(["a + b", "(a + b + c + 1)^4"]);
  expect(search.beyond(functions, 1000)).toEqual([]);
});
