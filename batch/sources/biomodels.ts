import { createHash, randomUUID } from "node:crypto";
import { mkdir, rename, stat, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import { fetchWithRetries } from "./http.ts";

export interface BioModelsOptions {
  /** By default HYPERCIRCLE_BIOMODELS_URL, or the public server. */
  readonly biomodelsUrl?: string;
  /** By default HYPERCIRCLE_CACHE, or `hypercircle` in the user's cache folder. */
  readonly cacheFolder?: string;
  /** The wait before the first retry, which doubles with each further one. */
  readonly retryMilliseconds?: number;
  readonly onProgress?: (text: string) => void;
}

export interface Downloads {
  readonly folder: string;
  /** By id, why a model could not be fetched. */
  readonly failures: ReadonlyMap<string, string>;
  /** The ids of the curated SBML models, if they were asked for. */
  readonly curated: readonly string[];
  /** Curated models in other formats. */
  readonly skipped: readonly string[];
}

type Get = <T>(path: string, accept: (body: Buffer) => T) => Promise<T>;

const PAGE_SIZE = 100;
const PARALLEL_DOWNLOADS = 4;
/** After this many failures in a row the server is taken to be down, and the rest are not asked for. */
const MAX_FAILURES_IN_A_ROW = 12;
const MODEL_ID = /^[A-Z]+\d+$/;

const listedModel = z.object({
  id: z.string().regex(MODEL_ID),
  format: z.string().nullish(),
  lastModified: z.union([z.string(), z.number()]).nullish(),
});
const searchPage = z.object({ matches: z.coerce.number(), models: z.array(listedModel).default([]) });
const fileList = z.object({
  main: z.array(z.object({ name: z.string(), md5sum: z.string().nullish(), sha256sum: z.string().nullish() })),
});
type ListedModel = z.infer<typeof listedModel>;

export const isSelection = (text: string) => text === "curated" || MODEL_ID.test(text);

/** Brings models into the cache, where each is kept as ID.xml. A selection is an id, or `curated` for all of those. */
export async function fetchBioModels(selections: readonly string[], options: BioModelsOptions): Promise<Downloads> {
  const { env } = process;
  const server = options.biomodelsUrl ?? env.HYPERCIRCLE_BIOMODELS_URL ?? "https://www.biomodels.org";
  const userCache = join(env.XDG_CACHE_HOME || join(homedir(), ".cache"), "hypercircle");
  const folder = resolve(options.cacheFolder ?? env.HYPERCIRCLE_CACHE ?? userCache, "biomodels");
  const get: Get = (path, accept) =>
    fetchWithRetries(server.replace(/\/$/, "") + path, accept, options.retryMilliseconds);
  await mkdir(folder, { recursive: true });

  const curated = selections.includes("curated") ? await listCurated(get, options) : [];
  const named = selections.filter((id) => id !== "curated").map((id): ListedModel => ({ id }));
  const listed = [...new Map([...named, ...curated].map((model) => [model.id, model])).values()];
  const isSbml = (model: ListedModel) => (model.format ?? "SBML").toUpperCase() === "SBML";
  const wanted = listed.filter(isSbml);
  const waiting = wanted.values();
  let started = 0;
  const failures = new Map<string, string>();
  let failuresInARow = 0;
  const work = async () => {
    for (const model of waiting) {
      const path = join(folder, `${model.id}.xml`);
      started++;
      try {
        if (!(await isFresh(path, model))) {
          if (failuresInARow >= MAX_FAILURES_IN_A_ROW) throw new Error("the server had stopped answering");
          options.onProgress?.(`downloading ${model.id} (${started} of ${wanted.length})`);
          await writeWhole(path, await download(model.id, get));
          failuresInARow = 0;
        }
      } catch (error) {
        failuresInARow++;
        failures.set(model.id, `cannot download ${model.id}: ${(error as Error).message}`);
      }
    }
  };
  await Promise.all(Array.from({ length: PARALLEL_DOWNLOADS }, work));
  const skipped = listed.filter((model) => !isSbml(model)).map((model) => `${model.id} (${model.format})`);
  return { folder, failures, curated: curated.filter(isSbml).map(({ id }) => id), skipped };
}

const json =
  <T>(schema: z.ZodType<T>) =>
  (body: Buffer): T => {
    try {
      return schema.parse(JSON.parse(body.toString()));
    } catch {
      throw new Error("the reply is not the JSON that the API describes");
    }
  };

async function listCurated(get: Get, { onProgress }: BioModelsOptions): Promise<ListedModel[]> {
  const query = encodeURIComponent('curationstatus:"Manually curated"');
  const models = new Map<string, ListedModel>();
  for (let offset = 0, matches = 1; offset < matches; offset += PAGE_SIZE) {
    onProgress?.(`listing BioModels (${models.size} so far)`);
    const path = `/search?query=${query}&numResults=${PAGE_SIZE}&offset=${offset}&sort=id-asc&format=json`;
    const page = await get(path, (body) => {
      const page = json(searchPage)(body);
      const isNew = (model: ListedModel) => !models.has(model.id);
      if (offset < page.matches && !page.models.some(isNew)) throw new Error("the list ends before its stated length");
      return page;
    }).catch((error: Error) => {
      throw new Error(`cannot list BioModels: ${error.message}`);
    });
    matches = page.matches;
    for (const model of page.models) models.set(model.id, model);
  }
  return [...models.values()];
}

async function isFresh(path: string, { lastModified }: ListedModel): Promise<boolean> {
  const cached = await stat(path).catch(() => null);
  return cached !== null && !(new Date(lastModified ?? 0).getTime() > cached.mtimeMs);
}

async function download(id: string, get: Get): Promise<Buffer> {
  const { main } = await get(`/model/files/${id}?format=json`, json(fileList));
  const file = main.find(({ name }) => /\.(xml|sbml)$/i.test(name)) ?? main[0];
  if (file === undefined) throw new Error("it has no main file");
  const [algorithm, checksum] = file.sha256sum ? ["sha256", file.sha256sum] : ["md5", file.md5sum];
  return get(`/model/download/${id}?filename=${encodeURIComponent(file.name)}`, (body) => {
    if (!/<(\w+:)?sbml[\s>]/.test(body.toString("latin1", 0, 2 ** 16))) throw new Error("the reply is not SBML");
    if (checksum && createHash(algorithm).update(body).digest("hex") !== checksum.toLowerCase()) {
      throw new Error("the file does not match its checksum");
    }
    return body;
  });
}

/** An interrupted download, or two at once, must not leave half a file in the cache. */
async function writeWhole(path: string, content: Buffer): Promise<void> {
  const partial = `${path}.${randomUUID()}.part`;
  await writeFile(partial, content);
  await rename(partial, path);
}
