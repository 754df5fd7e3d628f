import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { RunFolder } from "../../../batch/sweep/run-folder.ts";
import { emptyResult } from "../../../engine/result.ts";
import { renderSweepReport } from "../../../report/sweep/render.ts";
import { folderWith } from "../../batch/sources/support.ts";
import { hasChromium, launchChromium } from "../../support/chromium.ts";

const MARKUP = "</template></script><img src=x onerror=\"document.title='run'\">";

function analysed(status, size, parameters, more = {}) {
  const states = Object.fromEntries(Array.from({ length: size }, (_, index) => [`x${index}`, "-a*b*x0"]));
  return {
    ...emptyResult(status, null),
    model: { states, outputs: { y: "x0" }, inputs: [], known: ["V"] },
    identifiability: {
      parameters,
      states: {},
      transcendenceDegree: 2,
      observableDimension: 1,
      experiments: 1,
      functions: ["a*b"],
    },
    ...more,
  };
}

const reparametrization = {
  model: { states: { x0: "-h*x0" }, outputs: { y: "x0" }, inputs: [], known: [] },
  parameters: { h: "a*b" },
  states: { x0: "x0" },
};
const REPORT = {
  source: MARKUP,
  skipped: [MARKUP],
  models: [
    {
      id: "m10",
      seconds: 2,
      result: analysed("global", 2, { a: "non", b: "non" }, { reparametrization }),
    },
    { id: "m2", seconds: 20, result: analysed("timeout", 11, { a: "at-least-local" }, { assumptions: [MARKUP] }) },
    { id: "page", result: emptyResult("invalid", `a web page ${MARKUP}`) },
    { id: "m3", seconds: 3, result: analysed("global", 9, { a: "global" }) },
  ],
};

test("a sweep without models still has a report", () => {
  const page = renderSweepReport({ source: "empty", models: [], skipped: [], pending: ["a", "b"] });
  expect(page).toContain("2 more models");
  expect(page).not.toMatch(/NaN|Infinity%/);
});

describe.skipIf(!hasChromium)("in Chromium (skipped if it is not installed)", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function open(hash = "", report = REPORT) {
    const folder = new RunFolder(folderWith());
    folder.writeReport((writeFile) => renderSweepReport(report, writeFile));
    const path = folder.file("index.html");
    const page = await browser.newPage({ offline: true });
    const events = [];
    page.on("request", (request) => request.url().includes("index.html") || events.push(request.url()));
    page.on("pageerror", (error) => events.push(error.message));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(pathToFileURL(path).href + hash);
    return { page, events, ids: () => page.locator("tbody tr:visible .open").allTextContents() };
  }

  test("charts the totals, and sorts and filters the table", async () => {
    const { page, ids, events } = await open();
    expect(await page.locator(".total b").allTextContents()).toEqual(["4", "3", "1", "2"]);
    expect(await page.locator(".status-bar .count").allTextContents()).toEqual(["2", "1", "1"]);
    expect(await page.locator(".stack .count").allTextContents()).toEqual(["1", "0", "1", "1", "0", "0", "0"]);
    await page.click("th:has-text('Model')");
    expect(await ids()).toEqual(["m2", "m3", "m10", "page"]);
    await page.click("th:has-text('States')");
    expect(await ids()).toEqual(["m10", "m3", "m2", "page"]);
    await page.click("th:has-text('States')");
    expect(await ids()).toEqual(["m2", "m3", "m10", "page"]);
    await page.click(".status-bar[data-status=global]");
    expect(await ids()).toEqual(["m3", "m10"]);
    await page.selectOption("#status", "");
    await page.fill("#search", "WEB page");
    expect(await ids()).toEqual(["page"]);
    expect(await page.textContent("#shown")).toBe("1 of 4");
    expect(events).toEqual([]);
  });

  test("shows notices, experiments, open verdicts and the local model", async () => {
    const stated = analysed(
      "undecided",
      1,
      { a: "open" },
      { notices: [MARKUP], localReparametrization: reparametrization },
    );
    stated.model.experiments = { oral: { initial: { x0: "b" } } };
    const { page, events } = await open("#m", { ...REPORT, models: [{ id: "m", result: stated }] });
    expect(await page.textContent("td.reason")).toBe("1 notice; 1 stated experiment; has a local model");
    expect(await page.locator("dialog article").innerText()).toMatch(
      /onerror.*\(oral\).*not decided.*x0' = -h\*x0.*h = a\*b.*experiment oral:/s,
    );
    expect(events).toEqual([]);
  });

  test("draws a part of a long table, and loads the details of a late model from a side file", async () => {
    const models = Array.from({ length: 4100 }, (_, n) => ({
      id: `m${n}`,
      result: emptyResult("invalid", `cause ${n}`),
    }));
    const { page, ids, events } = await open("", { ...REPORT, models });
    const drawn = await page.locator("tbody tr").count();
    await page.click("#more");
    expect(await page.locator("tbody tr").count()).toBe(2 * drawn);
    await page.fill("#search", "cause 4099");
    expect(await ids()).toEqual(["m4099"]);
    await page.click("tr[data-id=m4099]");
    expect(await page.textContent("dialog .reason")).toBe("cause 4099");
    expect(events).toEqual([expect.stringMatching(/index\.files\/2\.js$/)]);
  });

  test("opens a model's result by its address or by a click, and keeps text as text", async () => {
    const { page, events } = await open("#m10");
    const panel = page.locator("dialog article");
    expect(await panel.innerText()).toMatch(/1 independent combination of 2 unknown.*a, b.*x0' = -h\*x0.*h = a\*b/s);
    await page.keyboard.press("Escape");
    await page.click("tr[data-id=m2]");
    expect(await panel.locator("li").allTextContents()).toEqual([MARKUP]);
    expect(await page.textContent("h1")).toBe(MARKUP);
    expect(await page.locator("img").count()).toBe(0);
    expect(events).toEqual([]);
  });
});
