import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { launchChromium } from "../test/support/chromium.ts";
import { startTable } from "./measure.ts";

const RUNS = 5;

/** Runs in the page, whose clock starts when its address is opened. */
const STOPWATCH = `new MutationObserver(() => {
  if (document.querySelector(".outcome.is-global")) globalThis.answered ??= performance.now();
  if (document.querySelector("#overlay figure")) globalThis.plotted ??= performance.now();
}).observe(document, { childList: true, subtree: true })`;

/** Seconds from opening the web page to the answer for SEIR, its first example. Each run has a new browser. */
export async function webTable(): Promise<void> {
  const server = spawn(process.execPath, ["--import", "tsx", "scripts/web.js"], {
    cwd: fileURLToPath(new URL("..", import.meta.url)),
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const address = await addressIn(createInterface(server.stdout));
    const printRow = startTable(["run", "answer s", "plots s"]);
    for (let run = 1; run <= RUNS; run++) printRow([run, ...(await timeOpening(address))]);
  } finally {
    server.kill();
  }
}

async function addressIn(lines: AsyncIterable<string>): Promise<string> {
  for await (const line of lines) {
    const address = /http:\S+/.exec(line);
    if (address) return address[0];
  }
  throw new Error("the page was not served");
}

async function timeOpening(address: string): Promise<string[]> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addInitScript(STOPWATCH);
    await page.goto(address);
    await page.locator("#overlay figure").first().waitFor();
    const times = await page.evaluate<number[]>("[answered, plotted]");
    return times.map((milliseconds) => (milliseconds / 1000).toFixed(2));
  } finally {
    await browser.close();
  }
}
