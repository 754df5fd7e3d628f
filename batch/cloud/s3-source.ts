import { createWriteStream } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { GetObjectCommand, paginateListObjectsV2, type S3Client, S3ServiceException } from "@aws-sdk/client-s3";
import { InputError } from "../../engine/errors.ts";
import { inParallel } from "../in-parallel.ts";
import type { Backend } from "../run-job.ts";
import { hasModelExtension } from "../sources/find-models.ts";
import { regionOf, s3Client } from "./aws-services.ts";
import { OPEN_REQUESTS } from "./cloud.ts";
import { clientSettings } from "./connect.ts";

const PETAB_PART = /\.(ya?ml|tsv|csv)$/i;

/** A key is any text, and must not lead out of the folder. */
const isPlainPath = (path: string) => path.split("/").every((part) => !/^\.{0,2}$|[\\\0]/.test(part));

async function keysUnder(client: S3Client, Bucket: string, Prefix: string): Promise<string[]> {
  const keys: string[] = [];
  for await (const page of paginateListObjectsV2({ client }, { Bucket, Prefix })) {
    keys.push(...(page.Contents ?? []).flatMap(({ Key }) => Key ?? []));
  }
  return keys;
}

/** S3 answers a request to the wrong region with an error that names the bucket's own. */
function regionNamedBy(error: unknown): string | undefined {
  return error instanceof S3ServiceException ? error.$response?.headers["x-amz-bucket-region"] : undefined;
}

/** Copies the models under s3://BUCKET/PREFIX into a folder. The prefix is taken as a folder's name. */
export async function downloadPrefix(source: string, backend: Backend, folder: string): Promise<{ skipped: string[] }> {
  const [Bucket, ...parts] = source.slice("s3://".length).replace(/\/$/, "").split("/");
  const prefix = parts.map((part) => `${part}/`).join("");
  const settings = clientSettings(backend);
  // Any region will do for a first guess, so a source needs none to be set.
  let region = (await regionOf(s3Client(settings))) ?? "us-east-1";
  let client = s3Client({ ...settings, region });
  const listInOwnRegion = (error: unknown) => {
    const own = regionNamedBy(error);
    if (own === undefined || own === region) throw error;
    region = own;
    client = s3Client({ ...settings, region });
    return keysUnder(client, Bucket, prefix);
  };
  const isWanted = (path: string) => (hasModelExtension(path) || PETAB_PART.test(path)) && isPlainPath(path);
  try {
    const paths = (await keysUnder(client, Bucket, prefix).catch(listInOwnRegion)).map((key) =>
      key.slice(prefix.length),
    );
    await rm(folder, { recursive: true, force: true });
    await mkdir(folder, { recursive: true });
    await inParallel(paths.filter(isWanted), OPEN_REQUESTS, async (path) => {
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key: prefix + path }));
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await pipeline(Body as Readable, createWriteStream(join(folder, path)));
    });
    return { skipped: paths.filter((path) => !isWanted(path) && !/(^|\/)$/.test(path)) };
  } catch (error) {
    throw new InputError("invalid", `cannot read ${source} in the region ${region}: ${(error as Error).message}`);
  }
}
