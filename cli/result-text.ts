import { changed, changesNothing, newPoles, unitsOfNewNames } from "../engine/changes.ts";
import { equations, modelLines } from "../engine/model/lines.ts";
import type { Exchange, Identifiability, Reparametrization, Result, Verdict } from "../engine/result.ts";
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

const FAULTS = "Faults of the program, which did not stop this answer; please report them";

/** A result as a modeller reads it: what came out, any notices, the verdicts, the new model, and the fine print. */
export function describeResult(result: Result): string {
  const { status, reason, identifiability, model, claims } = result;
  const isBrief = needsNoChange(result);
  return paragraphs([
    sentence(headline(result)),
    status === "global" && reason ? sentence(`Note: ${reason}.`) : "",
    describeNotices(result),
    describeInputs(result),
    identifiability ? describeVerdicts(identifiability, model?.known ?? [], isBrief) : "",
    section(
      "The outputs stay the same under each of these exchanges",
      bullets((result.exchanges ?? []).map(describeExchange)),
    ),
    identifiability && !isBrief ? describeDetermined(identifiability, result) : "",
    isBrief ? "" : describeOutcome(result),
    section("Assumptions", bullets(result.assumptions)),
    section("Checked in exact arithmetic", bullets(isBrief ? [] : (claims?.exact ?? []))),
    section("Checked at random points", bullets(claims?.probabilistic ?? [])),
    section(FAULTS, bullets(result.faults ?? [])),
  ]);
}

export function describeNotices({ notices = [] }: Result): string {
  return section("Is this the question that you meant?", bullets(notices));
}

const sentence = (text: string) => wrap(text).join("\n");

function needsNoChange({ status, reparametrization }: Result): boolean {
  return status === "global" && reparametrization !== null && changesNothing(reparametrization);
}

function headline(result: Result): string {
  const { status, reason, identifiability, localReparametrization: local } = result;
  const because = reason === null ? "." : `: ${reason.replace(/\.$/, "")}.`;
  const withModel = local && !changesNothing(local) ? ", with a model that is at least locally identifiable" : "";
  const partial = identifiability ? ` What was found until then follows${withModel}.` : "";
  switch (status) {
    case "global":
      return needsNoChange(result)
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
      if (withModel) return "Found an equivalent model whose parameters are all at least locally identifiable.";
      return identifiability ? overallVerdict(identifiability) : "Done.";
    default:
      return `${status}${because}${partial}`;
  }
}

function overallVerdict({ parameters }: Identifiability): string {
  const verdicts = Object.values(parameters);
  if (verdicts.length === 0) return "The model has no parameters.";
  if (verdicts.includes("non")) return "The model is not identifiable.";
  if (verdicts.includes("open")) return "Whether the model is identifiable was not decided.";
  if (verdicts.includes("local")) return "The model is locally identifiable, but not globally.";
  return `The model is ${verdicts.includes("at-least-local") ? "locally" : "globally"} identifiable.`;
}

/** A name that was meant as a parameter but was read as an input, or the other way round, shows here. */
function describeInputs({ model }: Result): string {
  const line = (label: string, names: readonly string[] = []) =>
    names.length > 0 ? wrap(`${label}: ${names.join(", ")}`, "  ") : [];
  return [
    ...line("Inputs, taken as known", model?.inputs),
    ...line("Inputs, taken as unknown", model?.unknownInputs),
    ...line("Experiments, as stated", Object.keys(model?.experiments ?? {})),
  ].join("\n");
}

function describeVerdicts({ parameters, states }: Identifiability, known: readonly string[], isBrief: boolean): string {
  const knownRow = known.length > 0 ? [["known", known.join(", ")] as const] : [];
  const showsStates = !isBrief || Object.values(states).some((verdict) => verdict === "non" || verdict === "local");
  return paragraphs([
    section("Parameters", labelled([...grouped(Object.entries(parameters), PARAMETER_VERDICTS), ...knownRow])),
    showsStates ? section("States", labelled(grouped(Object.entries(states), STATE_VERDICTS))) : "",
  ]);
}

function describeExchange({ parameters, states }: Exchange): string {
  return [...Object.entries(parameters), ...Object.entries(states)]
    .map(([name, image]) => `${name} -> ${image}`)
    .join(", ");
}

function describeDetermined(identifiability: Identifiability, { model }: Result): string {
  const { parameters, states, transcendenceDegree, observableDimension, experiments, functions } = identifiability;
  const known = new Set(model?.known);
  const combinations = (rank: number, verdicts: Identifiability["states"], noun: string) => {
    const all = Object.values(verdicts);
    const bound = all.includes("open") ? "at least " : "";
    return all.length > 0 ? [`${bound}${count(rank, "independent combination")} of ${count(all.length, noun)}`] : [];
  };
  const needsSeveral = experiments > 1 && !model?.experiments;
  const combined = (functions ?? []).filter((formula) => !known.has(formula));
  return paragraphs([
    section("The outputs determine", [
      ...combinations(transcendenceDegree - known.size, parameters, "unknown parameter"),
      ...combinations(observableDimension, states, "state"),
    ]),
    needsSeveral ? `That takes ${experiments} experiments with different initial values or inputs.` : "",
    section("Every globally identifiable function of the parameters is made of", commaList(combined)),
  ]);
}

/** Names run on, and each formula has a line to itself. */
function commaList(formulas: readonly string[]): string[] {
  const isName = (formula: string) => !/[-+*/^(]/.test(formula);
  const names = formulas.filter(isName);
  return [...(names.length > 0 ? wrap(names.join(", ")) : []), ...formulas.filter((formula) => !isName(formula))];
}

/** A row for each label that some names have, in the order of the labels. */
function grouped(entries: readonly [string, string][], labels: Readonly<Record<string, string>>): [string, string][] {
  return Object.entries(labels).flatMap(([key, label]): [string, string][] => {
    const names = entries.filter((entry) => entry[1] === key).map(([name]) => name);
    return names.length > 0 ? [[label, names.join(", ")]] : [];
  });
}

function describeOutcome(result: Result): string {
  const { status, reparametrization, localReparametrization: local, specialization, localModel } = result;
  if (reparametrization) return describeNewModel(result, reparametrization);
  const fixed = equations(specialization?.fixed ?? {});
  const degree = specialization?.degree ?? 1;
  const rivals = `${fixed.length > 0 ? "With them, " : ""}${degree} sets of parameter values fit the same data.`;
  const isBest = status === "impossible";
  return paragraphs([
    section("These values keep the outputs' behaviour and make the other parameters locally identifiable", fixed),
    degree > 1 ? rivals : "",
    local ? describeLocalModel(result, local) : "",
    section(
      `${isBest ? "The best that exists is this" : "Here is a"} model, with locally identifiable parameters`,
      localModel && !local ? modelLines(localModel) : [],
    ),
  ]);
}

function describeLocalModel(result: Result, local: Reparametrization): string {
  const isSettled = result.status === "impossible" || (result.specialization?.degree ?? 1) > 1;
  const caveat = `Several separate sets of their values ${isSettled ? "" : "may "}fit the same data.`;
  if (changesNothing(local)) return sentence(`The parameters are locally identifiable as they are. ${caveat}`);
  return paragraphs([
    sentence(`The parameters of the next model are only known to be locally identifiable. ${caveat}`),
    describeNewModel(result, local, "Locally identifiable model"),
  ]);
}

/** The new model, what its names mean, and where the map breaks down. */
export function describeNewModel(result: Result, found: Reparametrization, heading = "New model"): string {
  const { model, parameters, states, constant, dropped = [], inverse = {}, singular = [] } = found;
  const units = [...unitsOfNewNames(result, found)];
  const unitLabels = Object.fromEntries(units.map(([, unit]) => [unit, unit === "1" ? "no unit" : unit]));
  const legend = units.some(([, unit]) => unit.includes("[")) ? ", with [x] for that of x" : "";
  return paragraphs([
    section(heading, modelLines(model)),
    section("where", [
      ...equations(changed(parameters)),
      ...equations(changed(states)),
      ...(constant ? [`${constant.name} is a root of ${constant.polynomial}`] : []),
    ]),
    section(`Units of the new names${legend}`, labelled(grouped(units, unitLabels))),
    section("States that the new model does without", dropped.length > 0 ? wrap(dropped.join(", ")) : []),
    section(
      `The map breaks down${found.singularIsPartial ? " at least" : ""} where`,
      singular.map((formula) => `${formula} = 0`),
    ),
    describePoles(result, found),
    section("One way back to the old names", equations(changed(inverse))),
  ]);
}

function describePoles(result: Result, found: Reparametrization): string {
  const { names, divisors } = newPoles(result, found);
  const parts = [
    ...(names.length > 0 ? [`${names.join(", ")} can be infinite`] : []),
    ...(divisors.length > 0 ? [`the new equations divide by ${divisors.join(" and by ")}, which can be 0`] : []),
  ];
  if (parts.length === 0) return "";
  return sentence(
    `Even where the old names are positive, ${parts.join(", and ")}. No answer without such a pole was found.`,
  );
}
