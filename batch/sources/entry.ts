import type { ReadOptions } from "../../engine/formats/read-options.ts";

export interface FindOptions extends ReadOptions {
  /** For `each`, reads a model's states under limits of its own. An empty list keeps one job that observes them all. */
  statesOf?(files: ModelFiles): Promise<readonly string[]>;
}

/** Gives the file at a path with forward slashes, relative to some root. Throws InputError if there is none. */
export type ReadFile = (path: string) => Promise<Uint8Array>;

/** One model, as plain data from which another thread or machine can read it. */
export interface ModelFiles {
  /** The folder that the paths start from. */
  readonly root: string;
  readonly path: string;
  /** The other files of a PEtab problem. */
  readonly companions: readonly string[];
  readonly options: ReadOptions;
  /** Why the file could not be fetched. */
  readonly unavailable?: string;
}

export interface SourceEntry extends ModelFiles {
  /** Safe as a file name, and unique in its listing even where case is ignored. */
  readonly id: string;
}

export interface Listing {
  readonly entries: readonly SourceEntry[];
  /** Files that are not models. */
  readonly skipped: readonly string[];
}

/** Models that have been found but have no ids yet. */
export interface Found {
  readonly models: readonly (ModelFiles & { readonly name?: string })[];
  readonly skipped: readonly string[];
}
