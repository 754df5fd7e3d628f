// An analysis of a few seconds runs hundreds of functions, which wait in line for V8's optimizing compiler. With less
// inlining they get their turn sooner, and such an analysis takes about a fifth less time.
const QUICK = "--no-turbo-inline-array-builtins --max-inlined-bytecode-size-cumulative=400";
const DEFAULTS = "--turbo-inline-array-builtins --max-inlined-bytecode-size-cumulative=920";
/** The flags, their defaults and the gain are known for Node 20 only. */
const KNOWN_V8 = "11.3.";

let isAllowed = false;
let isQuick = false;
let bootingThreads = 0;

/** V8's flags hold for the whole process. So only a program that owns its process calls this, and never the library. */
export function allowQuickCompiler(): void {
  isAllowed = process.versions.v8.startsWith(KNOWN_V8);
}

function setQuick(quick: boolean): void {
  if (!isAllowed || quick === isQuick) return;
  isQuick = quick;
  process.getBuiltinModule("node:v8").setFlagsFromString(quick ? QUICK : DEFAULTS);
}

/** V8 accepts cached bytecode only under its default flags, so those hold until the returned function is called. */
export function withDefaultCompiler(): () => void {
  bootingThreads++;
  setQuick(false);
  let hasEnded = false;
  return () => {
    if (hasEnded) return;
    hasEnded = true;
    setQuick(--bootingThreads === 0);
  };
}
