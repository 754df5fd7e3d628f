import { escapeMarkup } from "../../engine/formats/markup.ts";

/** Markup that is safe to put in a page. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

type Part = Html | string | number | false | null | undefined | readonly Part[];

function markupOf(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (Array.isArray(part)) return part.map(markupOf).join("");
  return part === false ? "" : escapeMarkup(String(part ?? ""));
}

/** A template in which every string is text, never markup. */
export function html(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(strings.map((markup, index) => markup.replace(/\n\s*/g, " ") + markupOf(parts[index])).join(""));
}
