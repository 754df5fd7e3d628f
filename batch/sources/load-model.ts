import { posix, sep } from "node:path";
import { isYaml, readModel, readProblem } from "../../engine/formats/read-model.ts";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import type { ReadModel } from "../../engine/model/types.ts";
import { diskReader, MAX_FILE_BYTES } from "./disk.ts";
import type { ModelFiles, ReadFile } from "./entry.ts";

export const withSlashes = (path: string) => path.replaceAll(sep, "/");

/** Where a PEtab problem's file is, given its name in the YAML file. */
export const beside = (yamlPath: string, name: string) =>
  posix.isAbsolute(name) ? name : posix.join(posix.dirname(yamlPath), name);

/** Reads a text model, SBML, a COMBINE archive, or a PEtab problem by its YAML file. */
export function loadModelFile(path: string, options: ReadOptions = {}): Promise<ReadModel> {
  return readEntry({ root: ".", path: withSlashes(path), companions: [], options });
}

export async function readEntry(entry: ModelFiles, read: ReadFile = diskReader(entry.root)): Promise<ReadModel> {
  const { path, options, unavailable } = entry;
  if (unavailable !== undefined) throw new Error(unavailable);
  let bytes = await read(path);
  if (isYaml(path)) return readProblem(bytes, (name) => read(beside(path, name)), options);
  const plainPath = path.replace(/\.(gz|xz)$/i, "");
  if (plainPath !== path) bytes = await (await import("./decompress.ts")).decompressBytes(bytes, MAX_FILE_BYTES);
  return readModel(bytes, { ...options, name: posix.basename(plainPath) });
}
