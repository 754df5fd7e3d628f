import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

/** For `describe.skipIf(!hasChromium)`. In CI the browser must be there. */
export const hasChromium = executablePath !== undefined || process.env.CI === "true";

if (!hasChromium) console.warn("Chromium is not installed: the tests in it are skipped.");

export const launchChromium = () => chromium.launch({ executablePath });
