// Tells from a file's content which notation it is in.
import { InputError } from "../../errors.ts";
import { tokenize } from "../../model/tokens.ts";
import { readJsonSource } from "./json-source.ts";
import { isDaisy, mapleLists, readDaisy, readMaple } from "./maple.ts";
import { readPlain } from "./plain.ts";
import { blanked } from "./script.ts";
import type { Source } from "./source.ts";

// A block comment that is never closed matches too, which keeps the search linear. It is left for the parser to refuse.
const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\(\*[\s\S]*?(?:\*\)|$)|[#%].*|(?<=^|[\n;])[ \t]*\/\/.*/g;

const JULIA =
  /^(?![ \t]*\/\/)[^#%\n]*(?:@(?:ODEmodel|DDSmodel|mtkmodel|variables|parameters|species|reaction_network|network_component)\b|\bODESystem\()/m;
const RXODE_BLOCK = /^[^#\n]*\b(?:model|rxode2?|RxODE) ?\(\s*["'{]/m;
const RXODE_RATE = /^[ \t]*d\/dt ?\( ?[\w.]+ ?\)/m;
const R_CODE = /^[ \t]*(?:[\w.]+|d\/dt ?\([\w. ]+\))[ \t]*<-(?!-|>)/m;

const ANTIMONY_WORD =
  /^[ \t]*(?:(?:model|module)[ \t]+\*?\w+[ \t]*(?:\(|$)|(?:species|compartment|const|var|substanceOnly)[ \t]+[$\w])|\bloada\(|\bloadAntimonyModel\(|\bimport tellurium/m;
const ANTIMONY_REACTION = /^[^#\n;,]*[-=]>[^#\n;>]*;/m;
const ANTIMONY_SIGN = /^[^#\n]*(?:\$\w|:=|\btime\b|\bat\b)/m;
const OWN_FORMAT = /^[ \t]*(?:let[ \t]|experiment\b|(?:unknown )?inputs:|known:|\S+\(0\) ?=)/m;

/** `equations` is the project's own format, or a script of SIAN or DAISY. */
export type Notation = "julia" | "rxode" | "antimony" | "json" | "equations";

/** Plain reactions are both Antimony and the project's own format. There the file's extension decides. */
export function notationOf(text: string, fileName: string): Notation {
  if (JULIA.test(text)) return "julia";
  if (RXODE_BLOCK.test(text) || (RXODE_RATE.test(text) && R_CODE.test(text))) return "rxode";
  const code = text.replace(COMMENT, "");
  if (OWN_FORMAT.test(code) && !/\.ant$/i.test(fileName)) return "equations";
  const seemsAntimony = ANTIMONY_REACTION.test(code) && ANTIMONY_SIGN.test(code) && !/\.ode$/i.test(fileName);
  return /\.(ant|antimony)$/i.test(fileName) || ANTIMONY_WORD.test(code) || seemsAntimony ? "antimony" : "equations";
}

/** `option` chooses among a script's models. */
export async function readSource(
  notation: Exclude<Notation, "antimony">,
  text: string,
  option?: string,
): Promise<Source> {
  if (notation === "julia") return (await import("./julia/read-julia.ts")).readJulia(text, option);
  if (notation === "rxode") return (await import("./rxode/read-rxode.ts")).readRxode(text, option);
  if (notation === "json") {
    refuseChoice(option);
    return readJsonSource(text);
  }
  const isUnclosed = (comment: string) => /^[/(]\*/.test(comment) && !/\*[/)]$/.test(comment);
  const tokens = tokenize(text.replace(COMMENT, (comment) => (isUnclosed(comment) ? comment : blanked(comment))));
  if (!isDaisy(tokens) && mapleLists(tokens).length > 0) return readMaple(tokens, option);
  refuseChoice(option);
  return isDaisy(tokens) ? readDaisy(tokens) : readPlain(tokens);
}

/** For the option `model`, with a file whose format holds one model. */
export function refuseChoice(option: string | undefined): void {
  if (option === undefined) return;
  throw new InputError("invalid", "this file holds one model, so there is none to choose").from("--model");
}
