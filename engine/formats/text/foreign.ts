// Languages that are not read. A file that fails as a model is held against them, so that the refusal can name it.
import type { InputError } from "../../errors.ts";
import { unsupportedAt } from "../../model/parse.ts";

const OUTPUT = "and each measured quantity as y = ...";

/** A mark that the language leaves at the start of a line, its name, and the way in. The first that fits counts. */
const LANGUAGES: readonly [RegExp, string, string][] = [
  [
    /^[ \t]*(?:\$|\[ ?)(?:ODE|PARAM|CMT|CAPTURE|PLUGIN)\b/m,
    "an mrgsolve model",
    `write each dxdt_X as X' = ..., each "double" line with let, ${OUTPUT}`,
  ],
  [
    /^[ \t]*(?:\$(?:PROB|INPUT|SUB|MODEL|PK|PRED|DES|ERROR|THETA)[A-Z]*\b|DADT ?\(\d)/m,
    "a NONMEM control stream",
    `write each DADT(1) as A1' = ..., each line of $PK with let and a name for THETA(1), ${OUTPUT}; or convert it to nlmixr2, whose model block is read`,
  ],
  [/^[ \t]*(?:\[LONGITUDINAL\]|EQUATION:|ddt_\w)/m, "a Monolix model", `write each ddt_X as X' = ..., ${OUTPUT}`],
  [
    /^[ \t]*(?:def \w+ ?\(|import (?:numpy|scipy|sympy)|from \w[\w.]* import )/m,
    "Python code",
    `write each rate as x' = ..., ${OUTPUT}`,
  ],
  [
    /^[ \t]*(?:du\[\d+\] ?=|function \w+!\()/m,
    "a Julia function",
    `write each du[1] as x' = ..., ${OUTPUT}; or use @ODEmodel or ModelingToolkit, which are read`,
  ],
  [
    /^[ \t]*(?:syms[ \t]|function [^\n=(]{1,80}=|clear(?: all|vars)?;|save ?\('|d\w+\(\d+(?:, ?1)?\) ?=)|\bode(?:45|23s?|15s|113) ?\(/m,
    "a MATLAB script",
    `write the rate of each state (in STRIKE-GOLDD and GenSSI, each row of the right side) as x' = ..., ${OUTPUT}; or export it as SBML`,
  ],
  [/\bdeSolve\b|with ?\(as\.list/, "R code for deSolve", `write each rate as x' = ..., ${OUTPUT}`],
];

export function foreignLanguage(text: string): InputError | undefined {
  for (const [mark, language, wayIn] of LANGUAGES) {
    const index = text.search(mark);
    if (index < 0) continue;
    const line = text.slice(0, index).split("\n").length;
    return unsupportedAt({ line, column: 1 }, `this is ${language}, which is not read; ${wayIn}`);
  }
  return undefined;
}
