import { InputError } from "../errors.ts";

/** For a model that is several files: puts the file's name before a refusal, unless that is of another or of an option. */
export function inFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error.from(file) : error;
  }
}
