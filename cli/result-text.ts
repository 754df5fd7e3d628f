import { changed, changesNothing } from "../engine/changes.ts";
import { equations, modelLines } from "../engine/model/lines.ts";
import type { Identifiability, Reparametrization, Result, Verdict } from "../engine/result.ts";
import { bullets, count, labelled, paragraphs, section, wrap } from "./text.ts";

const PARAMETER_VERDICTS: Record<Verdict, string> = {
  global: "globally identifiable",
  local: "only locally identifiable",
  "at-least-local": "at least locally identifiable",
  non: "not identifiable",
  open: "not decided",
};

const STATE_VERDICTS: Record<Verdict, string> = {
  global: "globally observable",
  local: "only locally observable",
  "at-least-local": "at least locally observable",
  non: "not observable",
  open: "not decided",
};

/** A result as a modeller reads it: what came out, the verdicts, the new model, and the fine print. */
export function describeResult(result: Result): string {
  return paragraphs([
    wrap(headline(result)).join("\n"),
    result.identifiability ? describeIdentifiability(result.identifiability, result.model?.known ?? []) : "",
    describeOutcome(result),
    section("Assumptions", bullets(result.assumptions)),
    section("Checked in exact arithmetic", bullets(result.claims?.exact ?? [])),
    section("Checked at random points", bullets(result.claims?.probabilistic ?? [])),
  ]);
}

function headline({ status, reason, identifiability, reparametrization }: Result): string {
  const because = reason === null ? "." : `: ${reason.replace(/\.$/, "")}.`;
  const partial = identifiability ? " What was found until then follows." : "";
  switch (status) {
    case "global":
      return reparametrization && changesNothing(reparametrization)
        ? "The model needs no change: all its parameters are globally identifiable."
        : "Found an equivalent model whose parameters are all globally identifiable.";
    case "impossible":
      return `No equivalent model has only globally identifiable parameters${because}`;
    case "needs-constant":
      return `An equivalent model with globally identifiable parameters needs an algebraic constant${because}`;
    case "undecided":
      return `Undecided${because}${partial}`;
    case "timeout":
      return `Stopped${because}${partial}`;
    case "done":
      return identifiability ? overallVerdict(identifiability) : "Done.";
    default:
      return `${status}${because}${partial}`;
  }
}

function overallVerdict({ parameters }: Identifiability): string {
  const verdicts = Object.values(parameters);
  if (verdicts.length === 0) return "The model has no parameters.";
  if (verdicts.includes("non")) return "The model is not identifiable.";
  if (verdicts.includes("local")) return "The model is locally identifiable, but not globally.";
  return `The model is ${verdicts.includes("at-least-local") ? "locally" : "globally"} identifiable.`;
}

function describeIdentifiability(identifiability: Identifiability, known: readonly string[]): string {
  const { parameters, states, transcendenceDegree, observableDimension, experiments, functions } = identifiability;
  const isKnown = new Set(known);
  const unknown = Object.entries(parameters);
  const combinations = (rank: number, total: number, noun: string) =>
    total > 0 ? [`${count(rank, "independent combination")} of ${count(total, noun)}`] : [];
  const determined = [
    ...combinations(transcendenceDegree - known.length, unknown.length, "unknown parameter"),
    ...combinations(observableDimension, Object.keys(states).length, "state"),
  ];
  const knownRow = known.length > 0 ? [["known", known.join(", ")] as const] : [];
  const combined = (functions ?? []).filter((formula) => !isKnown.has(formula));
  return paragraphs([
    section("Parameters", labelled([...byVerdict(unknown, PARAMETER_VERDICTS), ...knownRow])),
    section("States", labelled(byVerdict(Object.entries(states), STATE_VERDICTS))),
    section("The outputs determine", determined),
    experiments > 1 ? `That takes ${experiments} experiments with different initial values or inputs.` : "",
    section("Every globally identifiable function of the parameters is made of", commaList(combined)),
  ]);
}

/** Names run on, and each formula has a line to itself. */
function commaList(formulas: readonly string[]): string[] {
  const isName = (formula: string) => !/[-+*/^(]/.test(formula);
  const names = formulas.filter(isName);
  return [...(names.length > 0 ? wrap(names.join(", ")) : []), ...formulas.filter((formula) => !isName(formula))];
}

function byVerdict(entries: readonly [string, Verdict][], labels: Record<Verdict, string>): [string, string][] {
  return Object.entries(labels).flatMap(([verdict, label]): [string, string][] => {
    const names = entries.filter((entry) => entry[1] === verdict).map(([name]) => name);
    return names.length > 0 ? [[label, names.join(", ")]] : [];
  });
}

function describeOutcome({ reparametrization, specialization, localModel }: Result): string {
  if (reparametrization) return changesNothing(reparametrization) ? "" : describeNewModel(reparametrization);
  const fixed = equations(specialization?.fixed ?? {});
  const degree = specialization?.degree ?? 1;
  return paragraphs([
    section("These values keep the outputs' behaviour and make the other parameters locally identifiable", fixed),
    degree > 1 ? `${fixed.length > 0 ? "With them, " : ""}${degree} sets of parameter values fit the same data.` : "",
    section(
      "The best that exists is this model, with locally identifiable parameters",
      localModel ? modelLines(localModel) : [],
    ),
  ]);
}

/** The new model, what its names mean, and where the map breaks down. */
export function describeNewModel(reparametrization: Reparametrization): string {
  const { model, parameters, states, constant, dropped = [], inverse = {}, singular = [] } = reparametrization;
  return paragraphs([
    section("New model", modelLines(model)),
    section("where", [
      ...equations(changed(parameters)),
      ...equations(changed(states)),
      ...(constant ? [`${constant.name} is a root of ${constant.polynomial}`] : []),
    ]),
    section("States that the new model does without", dropped.length > 0 ? wrap(dropped.join(", ")) : []),
    section(
      "The map breaks down where",
      singular.map((formula) => `${formula} = 0`),
    ),
    section("One way back to the old names", equations(changed(inverse))),
  ]);
}
