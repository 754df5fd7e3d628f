import { ONE, symbol, symbolsOf } from "../../model/expression.ts";
import { claimName, namesOf, parametersOf, renameInModel } from "../../model/model.ts";
import { switchesOf } from "../../model/regimes.ts";
import type { Expression, Model } from "../../model/types.ts";

/** By place in the alphabet, from α. The final sigma has a place of its own. */
const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
export const GREEK_LETTERS = GREEK.split(" ");

/** `β` as `beta` and `Ω` as `Omega`, or null for any other letter. */
export function greekName(letter: string): string | null {
  const small = letter.toLowerCase();
  const name = GREEK_LETTERS[small.charCodeAt(0) - "α".charCodeAt(0)];
  if (!name) return null;
  return small === letter ? name : name[0].toUpperCase() + name.slice(1);
}

/** The nearest name in ASCII letters, digits and `_`. */
export function asciiName(name: string): string {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "");
  const ascii = plain.replace(/\W/gu, (letter) => greekName(letter) ?? "_");
  return /^_?[A-Za-z]/.test(ascii) ? ascii : `v${ascii}`;
}

export interface Renamed {
  readonly model: Model;
  /** The old name of each name that changed. */
  readonly originals: ReadonlyMap<string, string>;
}

/** Whether `t` means time, rather than being a name like any other. Settings and switches may use it without the state. */
export function isTime(model: Model): boolean {
  return model.states.has("t") ? model.states.get("t") === ONE : !parametersOf(model).includes("t");
}

/** Whether `t` is time, and starts at 0 or where an experiment says. */
export function hasClock(model: Model): boolean {
  const start = model.nominal?.get("t");
  return (
    isTime(model) && (model.experiments !== undefined || !start || (start.kind === "number" && start.value.num === 0n))
  );
}

/**
 * Gives every name a legal spelling that is not reserved, and each output a name that nothing else has.
 * A name that is fine as it is never changes.
 */
export function renameFor(model: Model, spell: (name: string) => string, reserved: Iterable<string>): Renamed {
  const nominal = model.nominal ?? new Map<string, Expression>();
  const symbols = new Set([
    ...namesOf({ ...model, outputs: new Map() }),
    ...symbolsOf([...model.outputs.values(), ...nominal.values()]),
    ...switchesOf(model).keys(),
    ...nominal.keys(),
  ]);
  const forbidden = new Set(reserved);
  const taken = new Set([...forbidden, ...symbols, ...model.outputs.keys()]);
  const originals = new Map<string, string>();
  const choose = (name: string, clashes = false) => {
    if (spell(name) === name && !forbidden.has(name) && !clashes) return name;
    const chosen = claimName(spell(name), taken);
    originals.set(chosen, name);
    return chosen;
  };
  const names = new Map([...symbols].map((name) => [name, choose(name)]));
  const outputs = new Map([...model.outputs.keys()].map((name) => [name, choose(name, symbols.has(name))]));
  const known = model.known.filter((name) => symbols.has(name));
  return { model: renameInModel({ ...model, known }, names, outputs), originals };
}

/** For a target that has a time of its own: `t` is then neither a state nor an output. */
export function withoutClock(model: Model): Model {
  const outputs = new Map([...model.outputs].filter(([name, value]) => name !== "time" || value !== symbol("t")));
  const experiments = [...(model.experiments ?? [])].map(
    ([name, stated]) => [name, { ...stated, observe: stated.observe.filter((output) => outputs.has(output)) }] as const,
  );
  return {
    ...model,
    states: new Map([...model.states].filter(([name]) => name !== "t")),
    outputs,
    ...(model.experiments && { experiments: new Map(experiments) }),
  };
}

/** The notes, and one for each changed name, as comment lines. */
export function comments(marker: string, notes: readonly string[], originals?: Renamed["originals"]): string[] {
  const changes = [...(originals ?? [])].map(([name, original]) => `${name} stands for ${original}`);
  return [...notes, ...changes].map((note) => `${marker} ${note.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")}`);
}
