// What the user asks, and its form in a link.

/** By their paths. */
export type Files = ReadonlyMap<string, Blob>;

export type Source = { readonly text: string } | { readonly files: Files; readonly path: string };

/** Each is the id of a control and a key of a link. A checkbox's value is "1" or "". */
export const CHOICES = ["outputs", "known", "experiments", "name", "nominal-exponents", "local", "polynomial"] as const;

export type Choices = { readonly [Choice in (typeof CHOICES)[number]]?: string };

export interface Question {
  readonly source: Source;
  readonly choices: Choices;
}

export interface TextQuestion {
  readonly title: string;
  readonly text: string;
  readonly choices: Choices;
}

export const UNTITLED = "Your model";

/** The part of a link after the #, which browsers do not send to the host. */
export function toFragment({ title, text, choices }: TextQuestion): string {
  const pairs = Object.entries({ model: text, ...choices, title: title === UNTITLED ? "" : title });
  // Chat programs take * for emphasis, and a full stop for the end of the sentence.
  return String(new URLSearchParams(pairs.filter(([, value]) => value))).replace(/\*|\.$/g, (sign) =>
    sign === "*" ? "%2A" : "%2E",
  );
}

export function fromFragment(fragment: string): TextQuestion | null {
  const values = new URLSearchParams(fragment);
  const text = values.get("model");
  const choices = Object.fromEntries(CHOICES.map((choice) => [choice, values.get(choice) ?? ""]));
  return text === null ? null : { title: values.get("title") || UNTITLED, text, choices };
}
