import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { strToU8, unzipSync, zipSync } from "fflate";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { FORMATS } from "../../engine/formats/export/formats.ts";
import { EXAMPLES } from "../../web/examples.ts";
import { hasChromium, launchChromium } from "../support/chromium.ts";
import { runProgram } from "../support/program.ts";
import { SEIR } from "../support/results.ts";
import { serveSite } from "./site.ts";

const ORAL = EXAMPLES.get("An oral dose");
/** A ring of competitors, seen through one sum. Its local verdicts take a moment, and its global ones are out of reach. */
const HARD = Array.from({ length: 9 }, (_, i) => {
  const [before, after] = [`x${(i + 8) % 9}`, `x${(i + 1) % 9}`];
  return `x${i}' = a${i}*${before}/(k${i} + ${after}) - b${i}*x${i}*${after}\n`;
})
  .join("")
  .concat("y = x0 + x4\n");

const folder = mkdtempSync(join(tmpdir(), "hypercircle-page-"));
afterAll(() => rmSync(folder, { recursive: true }));

function command(text, ...words) {
  writeFileSync(join(folder, "model.ode"), text);
  return runProgram(folder, words[0], "model.ode", ...words.slice(1));
}

/** Without the fields that say which route won the race. */
const answerOf = ({ status, notices, model, identifiability, reparametrization, faults }) => ({
  status,
  notices,
  model,
  identifiability,
  reparametrization,
  faults,
});

describe.skipIf(!hasChromium)("the web page in Chromium", () => {
  let [browser, site, page] = [null, null, null];
  const complaints = [];

  beforeAll(async () => {
    [browser, site] = await Promise.all([launchChromium(), serveSite()]);
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
    context.setDefaultTimeout(60_000);
    context.on("request", (request) => {
      const url = request.url().replace(/^blob:.*|^data:.*/, site.address);
      if (!url.startsWith(site.address)) complaints.push(url);
    });
    context.on("response", (response) => response.ok() || complaints.push(response.url()));
    // A request that the page's policy blocks shows up on the console.
    context.on("console", (message) => complaints.push(message.text()));
    context.on("weberror", (error) => complaints.push(error.error().message));
    page = await context.newPage();
    await page.goto(site.address);
  });
  afterEach(() => expect(complaints.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser.close();
    site.close();
  });

  const shows = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
  const badges = () => page.locator("#verdicts .badge").allInnerTexts();

  async function paste(text) {
    await page.getByRole("textbox", { name: "The model" }).focus();
    await page.keyboard.press("Control+a");
    await page.locator(".cm-content").evaluate((editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, text);
  }

  async function analyse() {
    await page.keyboard.press("Control+Enter");
    await shows("#status", "Answered in");
  }

  async function download(kind) {
    await page.selectOption("#format", kind);
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByText("Download").click()]);
    return readFileSync(await file.path());
  }
  const result = async () => JSON.parse(await download("result"));

  test("opens with an example and its answer", async () => {
    await shows("#overlay figure", "Measured output");
    expect(await badges()).toEqual(["Globally identifiable", "Locally identifiable"]);
    expect(await page.locator(".katex-error").count()).toBe(0);
    expect(readFileSync(join(site.folder, "THIRD-PARTY-NOTICES.txt"), "utf8")).toMatch(/@codemirror\/view .*\nkatex /s);
  });

  test.each([
    ["SEIR", SEIR],
    ["a model with experiments", ORAL],
  ])("gives the command's answer, report and export for %s", async (_, text) => {
    await paste(text);
    await shows("#stale", "has changed");
    await analyse();
    const { json } = command(text, "reparam", "--json", "--report", "report.html", "--export", "new.py");
    expect(json.status).toBe("global");
    expect(answerOf(await result())).toEqual(answerOf(json));
    expect(String(await download("python"))).toBe(readFileSync(join(folder, "new.py"), "utf8"));
    const untilTheFinePrint = (report) => String(report).split('<section id="assumptions">')[0];
    expect(untilTheFinePrint(await download("report"))).toBe(
      untilTheFinePrint(readFileSync(join(folder, "report.html"))).replaceAll("model.ode", "Your model"),
    );
  });

  test("offers every export", async () => {
    await page.selectOption("#examples", "An oral dose");
    await shows("#reading", "2 states, 4 unknown parameters, 1 output, 1 experiment");
    await shows("#report h1", "An oral dose");
    for (const format of FORMATS) expect((await download(format)).length, format).toBeGreaterThan(50);
    const names = Object.keys(unzipSync(await download("petab")));
    expect(names.map((name) => extname(name))).toEqual(expect.arrayContaining([".yaml", ".xml", ".tsv"]));
  });

  test("takes a PEtab folder or its zip, and asks the question that a notice advises", async () => {
    const problem = {
      "problem.yaml": `format_version: 1\nparameter_file: parameters.tsv\nproblems:\n${[
        "- sbml_files: [model.xml]",
        "  condition_files: [conditions.tsv]",
        "  measurement_files: [./measurements.tsv]",
        "  observable_files: [observables.tsv]",
      ].join("\n")}`,
      "model.xml": command("x' = -k*x; y = x; k = 1; x(0) = 5", "convert", "--to", "sbml").stdout,
      "parameters.tsv":
        "parameterId\tparameterScale\tlowerBound\tupperBound\tnominalValue\testimate\nk\tlin\t0\t9\t1\t1\nc\tlin\t0\t9\t1\t1\n",
      "conditions.tsv": "conditionId\nbolus\n",
      "observables.tsv": "observableId\tobservableFormula\tnoiseFormula\nseen\tc*x\t1\n",
      "measurements.tsv": "observableId\tsimulationConditionId\ttime\tmeasurement\nseen\tbolus\t1\t2\n",
    };
    mkdirSync(join(folder, "problem"));
    for (const [name, text] of Object.entries(problem)) writeFileSync(join(folder, "problem", name), text);

    await page.setInputFiles("#folder-picker", join(folder, "problem"));
    await shows("#report h1", ".yaml");
    await page.getByRole("button", { name: "Analyse as stated" }).click();
    await shows("#verdicts", "as stated");
    await shows("#status", "Answered in");
    expect(await page.innerText("#report")).toMatch(/needs no change.*Experiment bolus/s);
    const exported = Object.values(unzipSync(await download("petab"))).map((bytes) => String(Buffer.from(bytes)));
    expect(exported.join("\n"), "the measurement is carried over").toMatch(/seen\t.*bolus.*\t2\b/);

    const buffer = Buffer.from(
      zipSync(Object.fromEntries(Object.entries(problem).map(([name, text]) => [name, strToU8(text)]))),
    );
    await page.setInputFiles("#file-picker", { name: "all.zip", mimeType: "application/zip", buffer });
    await shows("#notices", "--stated");
    expect(await page.inputValue("#main-file")).toMatch(/\.yaml$/);
    await paste(SEIR);
    await shows("#reading", "3 states");
  });

  test("takes a dropped COMBINE archive, with the outputs and known parameters that are chosen", async () => {
    const sbml = command(
      "x' = -a*b*x; z' = a*x; y = x; a = 1; b = 2; x(0) = 1; z(0) = 0",
      "convert",
      "--to",
      "sbml",
    ).stdout;
    const manifest = `<omexManifest xmlns="http://identifiers.org/combine.specifications/omex-manifest"><content location="m.xml" format="http://identifiers.org/combine.specifications/sbml" master="true"/></omexManifest>`;
    const archive = zipSync({ "manifest.xml": strToU8(manifest), "m.xml": strToU8(sbml) });
    await page.evaluate(
      (bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "decay.omex"));
        document
          .querySelector(".cm-content")
          .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      [...archive],
    );
    await shows(".cm-content", "x' =");
    await page.locator("#outputs-names").getByText("x", { exact: true }).click();
    await page.locator("#known-names button").first().focus();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Space");
    await analyse();
    const { model, identifiability } = await result();
    expect([Object.values(model.outputs), model.known, identifiability.parameters]).toEqual([
      ["x"],
      ["b"],
      { a: "global" },
    ]);
  });

  test("carries the question in a link, also that of a file", async () => {
    await page.getByText("Copy a link").click();
    await page.locator("#link").waitFor();
    const link = await page.inputValue("#link");
    await page.goto("about:blank");
    await page.goto(link);
    await shows("#status", "Answered in");
    expect(await page.innerText("#report h1")).toBe("decay.omex");
    expect((await result()).identifiability.parameters).toEqual({ a: "global" });
  });

  test("marks an error where it is, and keeps the text through a reload", async () => {
    await paste("x' = -k*x\ny = x + <b>\n");
    await page.locator(".cm-lintRange-error").waitFor();
    expect(await page.locator(".cm-lintRange-error").allInnerTexts()).toEqual(["<"]);
    await page.keyboard.press("Control+Enter");
    await shows("#status", "Not analysed: line 2, column 9");
    await page.reload();
    await shows(".cm-content", "y = x + <b>");
  });

  test("shows a hard model's first verdicts while it works, and Stop keeps them", async () => {
    await paste(HARD);
    await page.keyboard.press("Control+Enter");
    await shows("#report .outcome", "The analysis goes on");
    await shows("#verdicts .badge", "At least locally identifiable");
    await page.getByRole("button", { name: "Stop" }).press("Enter");
    await shows("#status", "Stopped after");
    const stopped = await result();
    expect(stopped).toMatchObject({ status: "timeout", reason: expect.stringContaining("cancelled") });
    expect(Object.keys(stopped.identifiability.parameters)).toHaveLength(27);
    expect(await badges()).toContain("At least locally identifiable");
  });

  test("answers every example, within a phone's width", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    for (const title of EXAMPLES.keys()) {
      await page.selectOption("#examples", title);
      await shows("#overlay figure", "Measured output");
      expect(await page.innerText("#report h1")).toBe(title);
      expect(await page.locator(".outcome.is-global").count(), title).toBe(1);
      expect(await page.evaluate("document.documentElement.scrollWidth"), title).toBe(360);
    }
  });
});
