import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

// Cached bytecode is accepted only under the tag that it was made with, and every flag goes into the tag.
test.skipIf(!process.versions.v8.startsWith("11.3."))(
  "V8's flags are back at their defaults when a thread boots",
  () => {
    const script = `
    import { cachedDataVersionTag as tag } from "node:v8";
    import { allowQuickCompiler, expectShortLivedObjects, withDefaultCompiler, withSparingCompiler } from "./batch/threads/compiler.ts";
    const defaults = tag();
    const seen = {};
    const look = (when) => { seen[when] = tag() === defaults; };
    withSparingCompiler(() => look("in a library"));
    allowQuickCompiler();
    try {
      withSparingCompiler(() => { look("in a try"); throw new Error("too long"); });
    } catch {}
    const endBoot = withDefaultCompiler();
    withSparingCompiler(() => look("in the first boot"));
    endBoot();
    look("after it");
    expectShortLivedObjects();
    withDefaultCompiler();
    look("in the next boot");
    console.log(JSON.stringify(seen));`;
    const flags = ["--import", "tsx", "--input-type=module", "-e", script];
    expect(JSON.parse(execFileSync(process.execPath, flags, { encoding: "utf8" }))).toEqual({
      "in a library": true,
      "in a try": false,
      "in the first boot": true,
      "after it": false,
      "in the next boot": true,
    });
  },
);
