// Boxes that are left out if they would be empty.
import { html, markupOf, type Part } from "../html.ts";

export const section = (id: string, heading: string, body: Part) =>
  markupOf(body) && html`<section id="${id}"><h2>${heading}</h2>${body}</section>`;

export const card = (heading: Part, body: Part, className = "") =>
  markupOf(body) && html`<div class="card ${className}"><h3>${heading}</h3>${body}</div>`;
