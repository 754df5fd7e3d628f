import { InputError } from "../../errors.ts";
import type { ReadModel } from "../../model/types.ts";
import { decodeText } from "../decode.ts";
import { inFile } from "../in-file.ts";
import type { ReadOptions } from "../read-model.ts";
import { unzip } from "../zip.ts";
import { readSbml } from "./read-sbml.ts";
import { attribute, parseXml } from "./xml.ts";

const MAX_UNPACKED_BYTES = 256 * 2 ** 20;
const MANIFEST = "manifest.xml";

interface Content {
  readonly path: string;
  readonly isMaster: boolean;
}

/** Reads the one model of a COMBINE archive: a PEtab problem if it has one, or else its SBML file. */
export async function readCombine(bytes: Uint8Array, options: ReadOptions = {}): Promise<ReadModel> {
  const files = new Map([...unzip(bytes, MAX_UNPACKED_BYTES)].map(([path, file]) => [normalized(path), file]));
  const fileAt = (path: string) => {
    const file = files.get(normalized(path));
    if (file) return file;
    throw new InputError("invalid", `the archive has no file ${path}`);
  };
  const manifest = files.get(MANIFEST);
  if (!manifest) {
    throw new InputError("invalid", `this zip file is no COMBINE archive, as it has no ${MANIFEST}; sweep can read it`);
  }
  const contents = inFile(MANIFEST, () => parseXml(decodeText(manifest))).children;
  const listed = (format: RegExp, name: RegExp): Content[] =>
    contents
      .filter((content) => format.test(attribute(content, "format") ?? ""))
      .map((content) => ({
        path: attribute(content, "location") ?? "",
        isMaster: attribute(content, "master") === "true",
      }))
      .filter(({ path }) => name.test(path));

  const problems = listed(/petab|yaml/i, /\.ya?ml$/i);
  const { looksLikeProblem } = await import("../petab/problem-file.ts");
  const petab = problems.filter(({ path }) => looksLikeProblem(fileAt(path)));
  const path = onlyOne(petab.length > 0 ? petab : listed(/\bsbml\b/i, /./));
  const note = `the model is ${normalized(path)} of the COMBINE archive, whose simulation settings are not used`;
  let read: ReadModel;
  if (petab.length > 0) {
    const { readPetab } = await import("../petab/read-petab.ts");
    read = await readPetab(fileAt(path), async (name) => fileAt(`${path}/../${name}`), options);
  } else read = inFile(path, () => readSbml(decodeText(fileAt(path)), options));
  return { model: read.model, assumptions: [note, ...read.assumptions] };
}

function onlyOne(models: readonly Content[]): string {
  if (models.length === 0) throw new InputError("unsupported", "the COMBINE archive lists no SBML model");
  const masters = models.filter(({ isMaster }) => isMaster);
  const chosen = masters.length > 0 ? masters : models;
  if (chosen.length === 1) return chosen[0].path;
  const names = chosen.map(({ path }) => path).join(", ");
  throw new InputError("unsupported", `the COMBINE archive has several models (${names}); unpack it and choose one`);
}

function normalized(path: string): string {
  const parts: string[] = [];
  for (const part of path.normalize("NFC").split(/[/\\]/)) {
    if (part === "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}
