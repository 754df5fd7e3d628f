import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { packTar } from "modern-tar";
import { describe, expect, test } from "vitest";
import { unpackArchive } from "../../../batch/sources/archive.ts";
import { decompressBytes } from "../../../batch/sources/decompress.ts";
import { listSource } from "../../../batch/sources/list-source.ts";
import { loadModelFile, readEntry } from "../../../batch/sources/load-model.ts";
import { CONVERSION, expectFormulas, PETAB, refusal, sbml } from "../../engine/formats/sbml/support.ts";
import { folderWith, idsOf } from "./support.ts";

const DECAY = "x' = -k*x\ny = x\n";
const DECAY_XZ = "/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAPeCcgPSAtayp4CnkgPSB4CgAlCJ/I0isjTwABKBDlC2xgH7bzfQEAAAAABFla";
const TREE = {
  "decay.ode": DECAY,
  "deep/modèle un.xml": sbml(CONVERSION),
  "notes.md": "notes",
  "settings.yaml": "colour: blue",
  ...Object.fromEntries(Object.entries(PETAB).map(([name, text]) => [`fit/${name}`, text])),
};

const list = (folder, path = "", options = {}) =>
  listSource(join(folder, path), { workFolder: join(folder, "work"), ...options });
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));
const tarOf = (files, more = []) =>
  packTar([
    ...Object.entries(files).map(([name, body]) => ({ header: { name, size: Buffer.byteLength(body) }, body })),
    ...more,
  ]);

async function expectTree(listing) {
  expect(idsOf(listing)).toEqual(["decay", "modele_un", "fit"]);
  expect(listing.skipped).toEqual(["notes.md", "settings.yaml"]);
  const read = await Promise.all(JSON.parse(JSON.stringify(listing.entries)).map((entry) => readEntry(entry)));
  expect(read.map(({ model }) => [...model.outputs.keys()])).toEqual([["y"], ["y_A", "y_B"], ["signal"]]);
}

describe("a folder", () => {
  test("lists models by extension, a PEtab problem once, and the rest as skipped", async () => {
    const folder = folderWith({ ...TREE, ".git/old.ode": DECAY, "work/unpacked.ode": DECAY });
    symlinkSync(folder, join(folder, "loop"));
    await expectTree(await list(folder));
  });

  test("gives an entry all the files that another machine needs", async () => {
    const entry = (await list(folderWith(TREE))).entries[2];
    const sent = new Map([entry.path, ...entry.companions].map((path) => [path, Buffer.from(TREE[path])]));
    const { model } = await readEntry({ ...entry, root: "" }, async (path) => sent.get(path));
    expect(model.outputs.has("signal")).toBe(true);
  });

  test("gives safe ids that differ even where case is ignored", async () => {
    const names = ["a/m.ode", "b/m.ode", "b/M.xml", "b-m.ode", "模型.ode", "方程.ode", "nul.ode", "...ode", "<b>.ode"];
    const ids = idsOf(await list(folderWith(Object.fromEntries(names.map((name) => [name, DECAY])))));
    expect(new Set(ids.map((id) => id.toLowerCase())).size).toBe(names.length);
    expect(ids).toContain("a-m");
    for (const id of ids) expect(id).toMatch(/^(?!nul$)\w[\w.-]*$/);
  });

  test("with outputs each, has one job for each state and one for a broken model", async () => {
    const listing = await list(folderWith({ "m.xml": sbml(CONVERSION), "broken.ode": "x' = (" }), "", {
      outputs: "each",
    });
    expect(idsOf(listing)).toEqual(["broken", "m.A", "m.B"]);
    expectFormulas((await readEntry(listing.entries[2])).model.outputs, { y: "B" });
  });
});

describe("an archive", () => {
  test.each([
    ["models.zip", zipOf],
    ["models.tar", tarOf],
    ["models.tar.gz", async (files) => gzipSync(await tarOf(files))],
  ])("%s lists as the folder does", async (name, pack) => {
    await expectTree(await list(folderWith({ [name]: await pack(TREE) }), name));
  });

  test.each([
    ["a.zip", zipOf, "../../escaped.ode"],
    ["a.tar", tarOf, "x/../../../escaped.ode"],
    ["a.zip", zipOf, "..\\..\\escaped.ode"],
  ])("%s cannot write outside its folder", async (name, pack, path) => {
    const folder = folderWith({ [name]: await pack({ "good.ode": DECAY, [path]: DECAY }) });
    await expect(list(folder, name)).rejects.toEqual(refusal("invalid", /leads out of the archive/));
    expect(existsSync(join(folder, "escaped.ode"))).toBe(false);
    expect(readdirSync(join(folder, "work"))).toEqual([]);
  });

  test("has its links skipped, and cannot name files outside it", async () => {
    const link = { header: { name: "link.ode", size: 0, type: "symlink", linkname: "../../outside.ode" } };
    const folder = folderWith({
      "a.tar": await tarOf({ "good.ode": DECAY }, [link]),
      "b.zip": zipOf({ "problem.yaml": PETAB["problem.yaml"].replace("model.xml", "../../model.xml") }),
    });
    expect(await list(folder, "a.tar")).toMatchObject({ entries: [{ id: "good" }], skipped: ["link.ode"] });
    await expect(list(folder, "b.zip")).rejects.toEqual(refusal("invalid", /outside its archive/));
  });

  test("is refused past the limits, or if it is cut short", async () => {
    const big = { "a.ode": " ".repeat(3 * 2 ** 20), "b.ode": "" };
    const tar = await tarOf(big);
    const folder = folderWith({
      "a.zip": zipOf(big),
      "a.tgz": gzipSync(tar),
      "cut.tar": tar.slice(0, 9000),
      "cut.tgz": gzipSync(tar).subarray(0, 900),
    });
    const unpack = (name, limits?) => unpackArchive(join(folder, name), folder, limits);
    for (const name of ["a.zip", "a.tgz"]) {
      await expect(unpack(name, { bytes: 2 ** 20, files: 9 })).rejects.toEqual(refusal("invalid", /more than 1 MB/));
      await expect(unpack(name, { bytes: 2 ** 30, files: 1 })).rejects.toEqual(refusal("invalid", /more than 1 files/));
    }
    for (const name of ["cut.tar", "cut.tgz"])
      await expect(unpack(name)).rejects.toEqual(refusal("invalid", /cannot unpack/));
    await expect(decompressBytes(gzipSync(tar), 2 ** 20)).rejects.toEqual(refusal("invalid", /more than 1 MB/));
  });

  test("that understates a size is refused", async () => {
    const zip = Buffer.from(zipOf({ "a.ode": DECAY + " ".repeat(2 ** 20) }));
    zip.writeUInt32LE(5, 22);
    zip.writeUInt32LE(5, zip.indexOf("PK\x01\x02") + 24);
    await expect(list(folderWith({ "a.zip": zip }), "a.zip")).rejects.toEqual(refusal("invalid", /damaged/));
  });
});

describe("a manifest", () => {
  test("is a list of files and folders, as any editor saves it", async () => {
    const text = '\ufeff# chosen\r\n\r\n"deep\\modèle un.xml"\r\n  fit  # a problem\r\n';
    expect(idsOf(await list(folderWith({ ...TREE, "list.txt": Buffer.from(text, "utf16le") }), "list.txt"))).toEqual([
      "modele_un",
      "fit",
    ]);
  });

  test("or a table, with options for each model", async () => {
    const text = 'Model;id;outputs;known\ndeep/modèle un.xml;sum;"A + B, A";k\n;;;\ndecay.ode;;;\n';
    const listing = await list(folderWith({ ...TREE, "list.csv": text }), "list.csv");
    expect(idsOf(listing)).toEqual(["sum", "decay"]);
    const { model } = await readEntry(listing.entries[0]);
    expectFormulas(model.outputs, { y1: "A + B", y2: "A" });
    expect(model.known).toEqual(["k"]);
  });

  test("a table chooses each model's question", async () => {
    const text = "model,id,stated,generic,model_option\ndecay.ode,a,yes,,\ndecay.ode,b,,TRUE,second\n";
    const { entries } = await list(folderWith({ ...TREE, "list.csv": text }), "list.csv");
    expect(entries.map(({ options }) => options)).toEqual([{ stated: true }, { generic: true, model: "second" }]);
  });

  test.each([
    ["list.csv", "model,stated\ndecay.ode,maybe", /line 2: stated is "maybe"/],
    ["list.txt", "decay.ode\nabsent.ode", /list.txt, line 2: .*no such file/],
    ["list.txt", "list.txt", /another manifest/],
    ["list.txt", "# nothing", /names no model/],
    ["list.csv", "model,output\ndecay.ode,x", /column "output"/],
    ["list.csv", "model,outputs\ndecay.ode,x,k", /line 2: "k" is under no column/],
  ])("%s with %j is refused", async (name, text, message) => {
    await expect(list(folderWith({ ...TREE, [name]: text }), name)).rejects.toEqual(refusal("invalid", message));
  });
});

test("one model may be compressed, and a missing one is refused", async () => {
  const folder = folderWith({ "a.ode.gz": gzipSync(DECAY), "a.ode.xz": Buffer.from(DECAY_XZ, "base64") });
  for (const name of ["a.ode.gz", "a.ode.xz"])
    expectFormulas((await loadModelFile(join(folder, name))).model.states, { x: "-k*x" });
  await expect(loadModelFile(join(folder, "b.ode"))).rejects.toEqual(refusal("invalid", /no such file/));
  await expect(loadModelFile(folder)).rejects.toEqual(refusal("invalid", /is a folder/));
});
