import { InputError } from "../../errors.ts";
import type { ReadModel } from "../../model/types.ts";
import { decodeText } from "../decode.ts";
import { inFile } from "../in-file.ts";
import type { ReadOptions } from "../read-options.ts";
import { openZip } from "../zip.ts";
import { readSbml } from "./read-sbml.ts";
import { attribute, MAX_XML_LENGTH, parseXml } from "./xml.ts";

const MANIFEST = "manifest.xml";

interface Content {
  readonly path: string;
  readonly isMaster: boolean;
}

/** Reads the one model of a COMBINE archive: a PEtab problem if it has one, or else its SBML file. */
export async function readCombine(bytes: Uint8Array, options: ReadOptions = {}): Promise<ReadModel> {
  const files = new Map(
    (await openZip(new Blob([bytes as Uint8Array<ArrayBuffer>]))).map((file) => [normalized(file.name), file]),
  );
  const fileAt = (path: string) => {
    const file = files.get(normalized(path));
    if (!file) throw new InputError("invalid", `the archive has no file ${normalized(path)}`);
    if (file.size <= MAX_XML_LENGTH) return file.read();
    throw new InputError("unsupported", `${file.name} is larger than the limit of ${MAX_XML_LENGTH / 2 ** 20} MB`);
  };
  if (!files.has(MANIFEST)) {
    throw new InputError("invalid", `this zip file is no COMBINE archive, as it has no ${MANIFEST}; sweep can read it`);
  }
  const manifest = await fileAt(MANIFEST);
  const contents = inFile(MANIFEST, () => parseXml(decodeText(manifest))).children;
  const listed = (format: RegExp, name: RegExp): Content[] =>
    contents
      .filter((content) => format.test(attribute(content, "format") ?? ""))
      .map((content) => ({
        path: attribute(content, "location") ?? "",
        isMaster: /^(true|1)$/.test(attribute(content, "master") ?? ""),
      }))
      .filter(({ path }) => name.test(path));

  const { looksLikeProblem } = await import("../petab/problem-file.ts");
  const petab: Content[] = [];
  for (const content of listed(/petab|yaml/i, /\.ya?ml$/i)) {
    if (looksLikeProblem(await fileAt(content.path))) petab.push(content);
  }
  const path = onlyOne(petab.length > 0 ? petab : listed(/\bsbml\b/i, /./));
  const note = `the model is ${normalized(path)} of the COMBINE archive, whose simulation settings are not used`;
  const file = await fileAt(path);
  let read: ReadModel;
  if (petab.length > 0) {
    const { readPetab } = await import("../petab/read-petab.ts");
    read = await readPetab(file, (name) => fileAt(`${path}/../${name}`), options);
  } else read = inFile(path, () => readSbml(decodeText(file), options));
  return { ...read, assumptions: [note, ...read.assumptions] };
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
