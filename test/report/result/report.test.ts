import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { runInline } from "../../../engine/pipeline/inline-executor.ts";
import { illustrationJob } from "../../../engine/reparametrization/illustration/job.ts";
import { reportPage } from "../../../report/result/page.ts";
import { hasChromium, launchChromium } from "../../support/chromium.ts";
import { resultOf, SEIR, SEIR_VALUES } from "../../support/results.ts";

const folder = mkdtempSync(join(tmpdir(), "hypercircle report é-"));
afterAll(() => rmSync(folder, { recursive: true }));
const hypercircle = (...words) =>
  spawnSync(process.execPath, [resolve("bin/hypercircle.js"), ...words], { cwd: folder, encoding: "utf8" });
const illustrate = (result) => runInline(illustrationJob, { result, seed: 1 });
writeFileSync(join(folder, "seir.ode"), SEIR + SEIR_VALUES);

describe("the plots' numbers", () => {
  test("SEIR's look-alike exchanges the two rates, and its hidden states differ", async () => {
    const { lookAlikes, overlay, invented } = await illustrate(await resultOf(SEIR + SEIR_VALUES));
    expect(lookAlikes.differences.slice(0, 2)).toEqual([
      { name: "a", values: [0.2, 0.5] },
      { name: "nu", values: [0.5, 0.2] },
    ]);
    expect(lookAlikes.states.map(({ name }) => name)).toEqual(["S", "E"]);
    expect(Math.max(lookAlikes.deviation, overlay.deviation)).toBeLessThan(1e-7);
    expect(invented).toEqual([]);
  });

  test.each([
    "x1' = a*x1 - b*x1*x2; x2' = -c*x2 + d*x1*x2; y = x1",
    "x1' = -ka*x1 + F*u(t); x2' = ka*x1 - ke*x2; y = x2/V",
    "x' = a*b*exp(-x) - c*x; y = x",
  ])("without nominal values, %s has look-alikes", async (text) => {
    const { lookAlikes, overlay } = await illustrate(await resultOf(text));
    expect(lookAlikes.outputs[0].curves.length).toBeGreaterThan(2);
    expect(Math.max(lookAlikes.deviation, overlay.deviation)).toBeLessThan(1e-7);
  });

  test("a wrong map shows as a gap", async () => {
    const result = await resultOf(SEIR + SEIR_VALUES);
    const wrong = { ...result.reparametrization, parameters: { ...result.reparametrization.parameters, b: "2*b" } };
    expect((await illustrate({ ...result, reparametrization: wrong })).overlay.deviation).toBeGreaterThan(0.1);
  });
});

describe("the commands", () => {
  test("a result is exported, converted and traced back", () => {
    const { status, stdout } = hypercircle(
      "reparam",
      "seir.ode",
      "--json",
      "--export",
      "new.ode",
      "--export",
      "new.xml",
    );
    expect(status).toBe(0);
    writeFileSync(join(folder, "result.json"), `\ufeff${stdout}`, "utf16le");
    expect(hypercircle("convert", "result.json", "--to", "sbml").stdout).toBe(
      readFileSync(join(folder, "new.xml"), "utf8"),
    );
    expect(hypercircle("reparam", "new.ode").stdout).toMatch(/needs no change/);
    expect(hypercircle("preimage", "result.json", "--values", "a+nu=0.7,a*nu=0.1").stdout).toMatch(
      /0.2 +0.5 +positive\n +0.5 +0.2 +positive/,
    );
  });

  test.each([
    [["reparam", "seir.ode", "--export", "./seir.ode"], /the model itself/],
    [["reparam", "seir.ode", "--export", "new.doc"], /must end in/],
    [["reparam", "seir.ode", "--report", "absent/report.html"], /folder does not exist/],
    [["preimage", "seir.ode", "--values", "h1=1"], /not a result/],
  ])("%j is refused", (words, message) => {
    expect(hypercircle(...words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
    expect(readFileSync(join(folder, "seir.ode"), "utf8")).toBe(SEIR + SEIR_VALUES);
  });
});

describe.skipIf(!hasChromium)("in Chromium", () => {
  let browser = null;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  test("the report is typeset, has both plots, fetches nothing and fits a phone", async () => {
    expect(hypercircle("reparam", "seir.ode", "--report", "seir.html").status).toBe(0);
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
    const [requests, complaints] = [[], []];
    page.on("request", (request) => request.url().startsWith("data:") || requests.push(request.url()));
    page.on("console", (message) => complaints.push(message.text()));
    const address = pathToFileURL(join(folder, "seir.html")).href;
    await page.goto(address);

    const fonts = await page.evaluate("document.fonts.ready.then((all) => [...all].map((f) => f.family + f.status))");
    expect(fonts).toContain("KaTeX_Mathloaded");
    expect(await page.locator(".katex-error").count()).toBe(0);
    const [before, after] = await Promise.all(
      (await page.locator("#equations .card").all()).map((card) => card.boundingBox()),
    );
    expect(after.y).toBe(before.y);
    expect(after.x).toBeGreaterThan(before.x + before.width);
    expect(await page.locator("#verdicts .badge").allInnerTexts()).toEqual([
      "Globally identifiable",
      "Locally identifiable",
    ]);
    for (const id of ["look-alikes", "overlay"]) {
      const curves = await page.locator(`#${id} figure`).first().locator("polyline").all();
      const boxes = await Promise.all(curves.map((curve) => curve.evaluate((line) => line.getBBox().height)));
      expect(boxes).toEqual([boxes[0], boxes[0]]);
      expect(boxes[0]).toBeGreaterThan(90);
    }
    expect(await page.locator("main").innerText()).toMatch(
      /breaks down[\s\S]*Assumptions[\s\S]*exact arithmetic[\s\S]*random points/,
    );

    await page.setViewportSize({ width: 375, height: 700 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);
    expect([requests, complaints]).toEqual([[address], []]);
  });

  test("a partial result is reported, and the user's text stays text", async () => {
    const markup = "<img src=x>&amp;";
    const partial = await resultOf("__proto__' = -β*constructor*__proto__; y = __proto__", { goal: "local" });
    const result = { ...partial, status: "timeout", reason: markup, assumptions: [markup] };
    const page = await browser.newPage();
    await page.setContent(reportPage(result, { title: markup, version: "0", mathStyle: "", illustration: null }));
    expect(await page.locator("img, .katex-error, figure").count()).toBe(0);
    expect(await page.locator("h1").innerText()).toBe(markup);
    expect(await page.locator("#verdicts").innerText()).toMatch(/Not identifiable/);
  });
});
