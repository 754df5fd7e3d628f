import katex from "katex";
import { latexNotation } from "../../engine/formats/export/latex.ts";
import { modelFromJson, modelToJson } from "../../engine/model/json.ts";
import { namesOf } from "../../engine/model/model.ts";
import { parseExpression } from "../../engine/model/parse.ts";
import { formatExpression, type Notation } from "../../engine/model/print.ts";
import type { ModelJson } from "../../engine/model/types.ts";
import type { Formulas, Result } from "../../engine/result.ts";
import { Html, html, joined } from "../html.ts";

/** Typeset mathematics is about a hundred times as long as its source. Past these lengths, plain text is shown. */
const MAX_FORMULA_LENGTH = 1500;
const MAX_TABLE_LENGTH = 12_000;

/** Writes the names and formulas of one result as HTML. */
export class Typesetter {
  readonly #names: ReadonlySet<string>;
  readonly #notation: Notation;

  constructor({ model, reparametrization, localReparametrization }: Result) {
    const models = [model, (reparametrization ?? localReparametrization)?.model].flatMap((json) =>
      json ? [modelFromJson(json)] : [],
    );
    this.#names = new Set(models.flatMap((each) => [...namesOf(each)]));
    this.#notation = latexNotation(this.#names);
  }

  /** With a full stop, and with a capital unless it starts with a name. */
  sentence(text: string): string {
    const capitalize = (word: string) => (this.#names.has(word) ? word : word[0].toUpperCase() + word.slice(1));
    return text.replace(/^[a-z]+(?=,? [^-+=*/])/, capitalize).replace(/\.?$/, ".");
  }

  name(name: string, suffix = ""): Html {
    return math(this.#notation.name(name) + suffix);
  }

  names(names: readonly string[]): Html {
    return joined(names.map((name) => this.name(name)));
  }

  formula(text: string, suffix = ""): Html {
    if (text.length > MAX_FORMULA_LENGTH) return plain(text + suffix);
    return math(formatExpression(parseExpression(text), this.#notation) + suffix);
  }

  definitions(formulas: Formulas): Html {
    const entries = Object.entries(formulas);
    const isLong = entries.flat().join().length > MAX_TABLE_LENGTH;
    return equations(entries.map(([name, text]) => [this.name(name), isLong ? plain(text) : this.formula(text)]));
  }

  /** The model with its formulas in the form that `show` takes: LaTeX, or plain text if they are long. */
  model(json: ModelJson): { model: ModelJson; show: (formula: string) => Html } {
    const formulas = JSON.stringify({ ...json, nominal: undefined });
    const isLong =
      formulas.length > MAX_TABLE_LENGTH || formulas.split('"').some((text) => text.length > MAX_FORMULA_LENGTH);
    if (isLong) return { model: json, show: plain };
    return { model: modelToJson({ ...modelFromJson(json), nominal: undefined }, this.#notation), show: math };
  }
}

function math(latex: string): Html {
  // Inline mathematics can break across lines, and display style keeps its fractions readable.
  const displayed = latex.replaceAll("\\frac", "\\dfrac");
  return new Html(katex.renderToString(displayed, { throwOnError: false, strict: "ignore" }));
}

const plain = (text: string) => html`<code>${text}</code>`;

export function equations(rows: readonly (readonly Html[])[], firstOutput = rows.length): Html {
  const equals = math("=");
  const row = ([left, right]: readonly Html[], index: number) =>
    html`<tr class="${index >= firstOutput && "output"}"><th scope="row">${left}</th><td>${equals}</td><td>${right}</td></tr>`;
  return html`<div class="scroll"><table class="equations">${rows.map(row)}</table></div>`;
}
