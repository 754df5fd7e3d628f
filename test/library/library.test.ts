import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readResult } from "../../engine/formats/read-result.ts";
import schema from "../../engine/result.schema.json" with { type: "json" };
import { emptyResult } from "../../engine/result.ts";
import * as library from "../../library/index.ts";
import { resultOf, SEIR, SEIR_VALUES } from "../support/results.ts";

const { InputError, identify, parseModel, reparametrize } = library;

describe("the library", () => {
  test("exports four names", () => {
    expect(Object.keys(library).sort()).toEqual(["InputError", "identify", "parseModel", "reparametrize"]);
  });

  test("reparametrizes, reports its stages, and takes the new model back", async () => {
    const stages = [];
    const result = await reparametrize(await parseModel(SEIR), { onProgress: ({ stage }) => stages.push(stage) });
    expect(result).toMatchObject({ status: "global", identifiability: { parameters: { a: "local", b: "global" } } });
    expect(new Set(stages).size).toBeGreaterThan(2);
    const again = await identify(result.reparametrization.model);
    expect(Object.values(again.identifiability.parameters)).toEqual(Array(4).fill("global"));
  });

  test("runs the example in its manual", () => {
    const [, script] = /```js\n(.*?)```/s.exec(readFileSync("docs/library.md", "utf8"));
    const printed = execFileSync(process.execPath, ["--input-type=module"], { input: script, stdio: "pipe" });
    expect(String(printed)).toMatch(/global.*a \+ b/s);
  });

  test("takes bytes and options", async () => {
    const model = await parseModel(Buffer.from(SEIR, "utf16le"), { outputs: ["S + E", "I"], known: ["N"] });
    expect(model).toMatchObject({ outputs: { y1: "S + E", y2: "I" }, known: ["N"] });
    const { identifiability, assumptions } = await identify(model, { local: true });
    expect(identifiability.functions).toBe(null);
    expect(assumptions).toEqual(expect.arrayContaining(model.assumptions));
  });

  test("answers for stated experiments, and warns where they are not used", async () => {
    const bolus = "amt' = -CL/V*amt; conc = amt/V; amt(0) = 100";
    const generic = await identify(await parseModel(bolus));
    expect(generic.identifiability.parameters).toEqual({ CL: "non", V: "non" });
    expect(generic.notices[0]).toMatch(/--stated/);
    const stated = await identify(await parseModel(bolus, { stated: true }));
    expect(stated).toMatchObject({
      format: 2,
      notices: [],
      identifiability: { parameters: { CL: "global", V: "global" } },
    });
  });

  test("stops at a locally identifiable model", async () => {
    const result = await reparametrize(await parseModel("x' = -a*b*x; y = x"), { local: true });
    expect(result.status).toBe("done");
    expect(Object.values(result.localReparametrization.parameters)).toEqual(["a*b"]);
  });

  test("rejects with the reason of an abort, or the error of a callback, and works afterwards", async () => {
    const model = await parseModel(SEIR);
    const reason = new Error("enough");
    await expect(identify(model, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    const controller = new AbortController();
    await expect(
      identify(model, { signal: controller.signal, onProgress: () => controller.abort(reason) }),
    ).rejects.toBe(reason);
    const onProgress = () => {
      throw reason;
    };
    await expect(identify(model, { onProgress })).rejects.toBe(reason);
    expect((await identify(model)).status).toBe("done");
  });

  test("says what is wrong with its input", async () => {
    const error = await parseModel("x' = -k x").catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ status: "invalid", place: { line: 1, column: 9 } });
    expect(await identify({ states: { x: "1/0" }, outputs: { y: "x" } })).toMatchObject({ status: "invalid" });
    await expect(identify(SEIR)).rejects.toThrow(TypeError);
    await expect(identify(await parseModel(SEIR), { jobs: 0 })).rejects.toThrow(RangeError);
  });
});

describe("the result's schema", () => {
  /** The fields of a value that the schema does not describe. Those of an obstruction and a witness are open. */
  function undescribed(value, node) {
    if (node.anyOf) return undescribed(value, node.anyOf[0]);
    if (node.$ref) return undescribed(value, schema.$defs[node.$ref.split("/").at(-1)]);
    if (!value || !node.properties) return [];
    return Object.entries(value).flatMap(([key, field]) => {
      if (key === "obstruction" || key === "witness") return [];
      return node.properties[key] ? undescribed(field, node.properties[key]) : [key];
    });
  }

  test.each([
    [SEIR + SEIR_VALUES, {}],
    [SEIR, { goal: "local" }],
    [SEIR, { goal: "identify" }],
    [SEIR, { goal: "witness" }],
    ["S' = -b*S*I; I' = b*S*I - g*I; R' = g*I - w*R; y = k*I", {}],
    ["x' = a*b*exp(-x) - c*x; y = x", {}],
    ["x' = a*(1 + x^2)/(2*b); y = 2*x/(a*(1 + x^2))", {}],
    ["x' = (1 + x^2)/2; y = 2*x/(a*(1 + x^2))", {}],
  ])("admits and describes the result of %j with %j", async (text, request) => {
    const result = readResult(JSON.stringify(await resultOf(text, request)));
    expect(undescribed(result, schema)).toEqual([]);
  });

  test("refuses what is no result, by the path of the field", () => {
    const changed = (fields) => () => readResult(JSON.stringify({ ...emptyResult("invalid", "why"), ...fields }));
    expect(changed({ laterField: 1 })().status).toBe("invalid");
    expect(changed({ status: "fine" })).toThrow(/status/);
    expect(changed({ model: { states: { x: 1 }, outputs: {}, inputs: [], known: [] } })).toThrow(/model/);
    expect(changed({ format: 3 })).toThrow(/later release/);
  });
});
