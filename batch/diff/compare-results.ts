import { randomPrimeField } from "../../engine/algebra/arithmetic/prime-field.ts";
import type { Random } from "../../engine/algebra/arithmetic/random.ts";
import { nullAtPole } from "../../engine/identifiability/local/tangent.ts";
import { viewAsWritten } from "../../engine/identifiability/non-rational/rational-view.ts";
import { sameField } from "../../engine/identifiability/subfield/subfield.ts";
import { evaluate, symbolsOf } from "../../engine/model/expression.ts";
import { modelFromJson } from "../../engine/model/json.ts";
import { parseExpression } from "../../engine/model/parse.ts";
import { toRationalFunctions } from "../../engine/model/rational.ts";
import type { Expression, Model, ModelJson } from "../../engine/model/types.ts";
import type { Identifiability, Result, Status, Verdict } from "../../engine/result.ts";

export type Direction = "worse" | "better" | "changed";

export interface Change {
  readonly direction: Direction;
  readonly what: string;
}

const EXPRESSION_KINDS: readonly Expression["kind"][] = [
  "number",
  "symbol",
  "sum",
  "product",
  "power",
  "realPower",
  "call",
];

/** How much of an answer each status is. */
const WORTH: Record<Status, number> = {
  global: 4,
  impossible: 4,
  "needs-constant": 4,
  done: 3,
  undecided: 2,
  timeout: 2,
  unsupported: 1,
  invalid: 1,
  failed: 0,
};

/**
 * What differs in meaning. Names and forms of the new model, the choice of generators and the fixed values are free.
 * Two answers that contradict each other about one model count as worse, since one of them is wrong.
 */
export function compareResults(before: Result, after: Result, random: Random): Change[] {
  const isEdited = before.model !== null && after.model !== null && !sameModel(before.model, after.model, random);
  const conflict: Direction = isEdited ? "changed" : "worse";
  const changes: Change[] = isEdited ? [{ direction: "changed", what: "the model itself differs" }] : [];
  if (before.status !== after.status) {
    const gain = WORTH[after.status] - WORTH[before.status];
    const level = WORTH[after.status] === WORTH.global ? conflict : "changed";
    const direction = gain === 0 ? level : gain > 0 ? "better" : "worse";
    changes.push({ direction, what: `status: ${before.status} -> ${after.status}` });
  }
  const [old, fresh] = [before.identifiability, after.identifiability];
  if (old && fresh) changes.push(...compareIdentifiability(old, fresh, conflict, random));
  else changes.push(...comparePresence("the verdicts", old, fresh));
  if (
    after.status !== "global" &&
    before.status !== "global" &&
    !before.localReparametrization !== !after.localReparametrization
  ) {
    const isGained = Boolean(after.localReparametrization);
    const what = `a locally identifiable model is ${isGained ? "now" : "no longer"} found`;
    // Beside a proof that no global model exists, the local one is an extra.
    if (WORTH[after.status] < WORTH.global) changes.push({ direction: isGained ? "better" : "worse", what });
  }
  if (after.faults?.length && !before.faults?.length) {
    changes.push({ direction: "worse", what: `a fault of the program: ${after.faults[0]}` });
  }
  return changes;
}

function comparePresence(what: string, before: unknown, after: unknown): Change[] {
  if (before && !after) return [{ direction: "worse", what: `${what} are no longer found` }];
  return !before && after ? [{ direction: "better", what: `${what} are now found` }] : [];
}

function compareIdentifiability(
  before: Identifiability,
  after: Identifiability,
  conflict: Direction,
  random: Random,
): Change[] {
  const changes = [
    ...compareVerdicts("parameters", before.parameters, after.parameters, conflict),
    ...compareVerdicts("states", before.states, after.states, conflict),
    ...comparePresence("the identifiable functions", before.functions, after.functions),
  ];
  for (const key of ["transcendenceDegree", "observableDimension", "experiments"] as const) {
    if (before[key] === after[key]) continue;
    // With an open verdict, a rank is only a lower bound.
    const [lower, direction] = before[key] < after[key] ? ([before, "better"] as const) : ([after, "worse"] as const);
    const isBound = Object.values(lower.parameters).includes("open");
    changes.push({ direction: isBound ? direction : conflict, what: `${key}: ${before[key]} -> ${after[key]}` });
  }
  if (before.functions && after.functions && !sameFunctions(before.functions, after.functions, random)) {
    changes.push({ direction: conflict, what: "the identifiable functions generate another field" });
  }
  return changes;
}

function compareVerdicts(
  kind: string,
  before: Identifiability["parameters"],
  after: Identifiability["parameters"],
  conflict: Direction,
): Change[] {
  const [old, fresh] = [before, after].map((verdicts) => new Map(Object.entries(verdicts)));
  const isSharper = (vague?: Verdict, sharp?: Verdict) =>
    vague === "open" ? sharp !== undefined : vague === "at-least-local" && (sharp === "global" || sharp === "local");
  const moves = new Map<string, { direction: Direction; names: string[] }>();
  for (const name of new Set([...old.keys(), ...fresh.keys()])) {
    const [from, to] = [old.get(name), fresh.get(name)];
    if (from === to) continue;
    const text = `${from ?? "no verdict"} -> ${to ?? "no verdict"}`;
    const direction = isSharper(from, to) ? "better" : isSharper(to, from) ? "worse" : conflict;
    const move = moves.get(text) ?? { direction, names: [] };
    move.names.push(name);
    moves.set(text, move);
  }
  return [...moves].map(([text, { direction, names }]) => ({
    direction,
    what: `${kind} ${names.join(", ")}: ${text}`,
  }));
}

function sameFunctions(before: readonly string[], after: readonly string[], random: Random): boolean {
  if (before.toSorted().join() === after.toSorted().join()) return true;
  const functions = toRationalFunctions(
    viewAsWritten([...before, ...after].map((text) => parseExpression(text))).formulas,
  );
  return sameField(functions.slice(0, before.length), functions.slice(before.length), random);
}

/** Whether both have the same names in the same roles, and formulas that agree at a random point. */
function sameModel(before: ModelJson, after: ModelJson, random: Random): boolean {
  if (JSON.stringify(before) === JSON.stringify(after)) return true;
  const [old, fresh] = [before, after].map((json) => outlineOf(modelFromJson(json)));
  if (old.outline !== fresh.outline) return false;
  const { formulas } = viewAsWritten([...old.formulas, ...fresh.formulas]);
  const field = randomPrimeField(random);
  const point = new Map(symbolsOf(formulas).map((name) => [name, field.random(random)]));
  const values = nullAtPole(() => evaluate(formulas, field, point));
  return values !== null && old.formulas.every((_, index) => values[index] === values[old.formulas.length + index]);
}

/** All that the analysis reads of a model, as its formulas and the text of the rest. Only events have an order. */
function outlineOf({ states, outputs, inputs, known, unknownInputs = [], experiments, regimes }: Model) {
  const formulas: Expression[] = [];
  const question = { states, outputs, inputs, known, unknownInputs, experiments, regimes };
  const outline = JSON.stringify(question, (_, value) => {
    if (value instanceof Map) return [...value].sort(([a], [b]) => (a < b ? -1 : 1));
    if (Array.isArray(value)) return value.every((item) => typeof item === "string") ? value.toSorted() : value;
    return EXPRESSION_KINDS.includes(value?.kind) ? formulas.push(value) : value;
  });
  return { outline, formulas };
}
