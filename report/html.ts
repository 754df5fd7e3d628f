// The template of every report.
import { sha256 } from "@noble/hashes/sha2.js";
import { escapeMarkup } from "../engine/formats/markup.ts";
import { THEME } from "./theme.ts";

/** Markup that is safe to put in a page. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Part = Html | string | number | false | null | undefined | readonly Part[];

export function markupOf(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (Array.isArray(part)) return part.map(markupOf).join("");
  return part === false ? "" : escapeMarkup(String(part ?? ""));
}

/** A template in which every string is text, never markup. */
export function html(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(strings.map((markup, index) => markup.replace(/\n\s*/g, " ") + markupOf(parts[index])).join(""));
}

export const joined = (parts: readonly Part[], separator = ", ") => new Html(parts.map(markupOf).join(separator));

type Head = { title: string; style: string; script?: string; loadsScripts?: boolean };

/** A whole HTML file. It may load nothing, and run only `script` and, with `loadsScripts`, the scripts which that adds. */
export function page({ title, style, script, loadsScripts }: Head, body: Html): string {
  const hash = script && btoa(String.fromCharCode(...sha256(new TextEncoder().encode(script))));
  const scripts = hash ? `; script-src 'sha256-${hash}'${loadsScripts ? " 'strict-dynamic'" : ""}` : "";
  const policy = `default-src 'none'; style-src 'unsafe-inline'; font-src data:${scripts}`;
  return html`<!doctype html><html lang="en"><head>
      <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <title>${title}</title><style>${new Html(THEME + style)}</style>
    </head><body>${body}${script && html`<script>${new Html(script)}</script>`}</body></html>`.markup;
}
