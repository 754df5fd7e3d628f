import { InputError } from "../engine/errors.ts";

/** The version of the documents in run folders and in the bucket. */
export const STORED_FORMAT = 1;

export interface Stored {
  readonly format: typeof STORED_FORMAT;
}

export function parseStored<Document extends Stored>(text: string, name: string): Document {
  let document: { format?: unknown } | null;
  try {
    document = JSON.parse(text);
  } catch {
    throw new InputError("invalid", `${name} is damaged: it is not JSON`);
  }
  if (document?.format === STORED_FORMAT) return document as Document;
  if (typeof document?.format !== "number") throw new InputError("invalid", `${name} was not written by Hypercircle`);
  throw new InputError(
    "unsupported",
    `${name} has format ${document.format}; this release reads format ${STORED_FORMAT}`,
  );
}
