import { stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { InputError } from "../../engine/errors.ts";
import { isYaml } from "../../engine/formats/read-model.ts";
import type { BioModelsOptions, Downloads } from "./biomodels.ts";
import { diskReader, filesUnder, unreadable } from "./disk.ts";
import type { FindOptions, Found, Listing } from "./entry.ts";
import { findModels, hasModelExtension } from "./find-models.ts";
import { shortName, withIds } from "./ids.ts";

export interface ListOptions extends FindOptions, BioModelsOptions {
  /** Archives are unpacked here. A folder's listing leaves it out. */
  readonly workFolder: string;
}

const BIOMODELS = "biomodels:";
const ARCHIVE = /\.(zip|tar|tgz|txz|tar\.gz|tar\.xz)$/i;
const MANIFEST = /\.(txt|csv|tsv|manifest)$/i;

const isInBioModels = (source: string) => source.startsWith(BIOMODELS);

/** The models of a folder, an archive, a manifest, one model's file, `biomodels:curated` or `biomodels:ID`. */
export async function listSource(source: string, options: ListOptions): Promise<Listing> {
  const { models, skipped } =
    MANIFEST.test(source) && !(await isFolder(source))
      ? await findInManifest(source, options)
      : await findInSource(source, await download([source], options), options);
  return { entries: withIds(models), skipped };
}

async function isFolder(path: string): Promise<boolean> {
  try {
    return (await stat(path)).isDirectory();
  } catch (error) {
    throw unreadable(path, error);
  }
}

const findInFolder = (root: string, paths: readonly string[], options: FindOptions) =>
  findModels({ root, paths, read: diskReader(root) }, options);

async function findInSource(source: string, downloads: Downloads | undefined, options: ListOptions): Promise<Found> {
  if (downloads && isInBioModels(source)) return findInDownloads(source, downloads, options);
  const path = resolve(source);
  if (await isFolder(source)) return findInFolder(path, await filesUnder(path, [options.workFolder]), options);
  if (ARCHIVE.test(path)) {
    options.onProgress?.(`unpacking ${basename(path)}`);
    const { unpackArchive } = await import("./archive.ts");
    const { folder, paths, links } = await unpackArchive(path, options.workFolder);
    const { models, skipped } = await findInFolder(folder, paths, options);
    return { models: models.map(confined), skipped: [...skipped, ...links] };
  }
  if (hasModelExtension(path) || isYaml(path)) return findInFolder(dirname(path), [basename(path)], options);
  throw new InputError(
    "invalid",
    `${source} is not a folder, an archive (.zip, .tar, .tar.gz, .tar.xz), a manifest (.txt, .csv, .tsv) or a model`,
  );
}

/** A problem in an archive has no business with files outside it, which a sweep in the cloud would upload. */
function confined(model: Found["models"][number]): Found["models"][number] {
  const outside = model.companions.find((path) => /^(\/|\.\.\/|[a-z]:)/i.test(path));
  if (outside === undefined) return model;
  throw new InputError("invalid", `${model.path} names a file outside its archive: ${outside}`);
}

/** Fetches all at once what the sources name in BioModels, if anything. */
async function download(sources: readonly string[], options: ListOptions): Promise<Downloads | undefined> {
  const selections = sources.filter(isInBioModels).map((source) => source.slice(BIOMODELS.length));
  if (selections.length === 0) return undefined;
  const { fetchBioModels, isSelection } = await import("./biomodels.ts");
  const stray = selections.find((selection) => !isSelection(selection));
  if (stray === undefined) return fetchBioModels(selections, options);
  throw new InputError("invalid", `${BIOMODELS}${stray} is neither ${BIOMODELS}curated nor ${BIOMODELS}BIOMD...`);
}

async function findInDownloads(source: string, downloads: Downloads, options: ListOptions): Promise<Found> {
  const { folder, failures, curated, skipped } = downloads;
  const selection = source.slice(BIOMODELS.length);
  const ids = selection === "curated" ? curated : [selection];
  const fetched = ids.filter((id) => !failures.has(id)).map((id) => `${id}.xml`);
  const { models } = await findInFolder(folder, fetched, options);
  const missing = ids
    .filter((id) => failures.has(id))
    .map((id) => ({ root: folder, path: `${id}.xml`, companions: [], options: {}, unavailable: failures.get(id) }));
  return { models: [...models, ...missing], skipped: selection === "curated" ? skipped : [] };
}

async function findInManifest(path: string, options: ListOptions): Promise<Found> {
  const { readManifest } = await import("./manifest.ts");
  const found: Found[] = [];
  const rows = readManifest(await diskReader(".")(path), basename(path));
  const downloads = await download(
    rows.map((row) => row.model),
    options,
  );
  for (const row of rows) {
    const source = isInBioModels(row.model) ? row.model : resolve(dirname(path), row.model);
    const own = { ...options, ...row.options };
    try {
      if (MANIFEST.test(source)) throw new InputError("invalid", "a manifest cannot name another manifest");
      const { models, skipped } = await findInSource(source, downloads, own);
      const named = models.map((model) => {
        if (row.id === undefined) return model;
        return { ...model, name: models.length === 1 ? row.id : `${row.id}.${model.name ?? shortName(model)}` };
      });
      found.push({ models: named, skipped });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.status, error.message).from(`${basename(path)}, line ${row.line}`);
    }
  }
  return { models: found.flatMap((part) => part.models), skipped: found.flatMap((part) => part.skipped) };
}
