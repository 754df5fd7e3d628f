type Flags = readonly [changed: string, defaults: string];

// An analysis of a few seconds runs hundreds of functions, which wait in line for V8's optimizing compiler. With less
// inlining they get their turn sooner, and such an analysis takes about a fifth less time.
const QUICK: Flags = [
  "--no-turbo-inline-array-builtins --max-inlined-bytecode-size-cumulative=400",
  "--turbo-inline-array-builtins --max-inlined-bytecode-size-cumulative=920",
];
// In a tenth of a second, most compiled code comes too late to repay its making, and so do helper threads.
// Compiling only the hottest functions, each by itself, saves about a tenth of a small model's time.
const SPARING: Flags = [
  "--no-sparkplug --no-turbo-inlining --no-parallel-scavenge --interrupt-budget=250000 --wasm-tiering-budget=20000000",
  "--sparkplug --turbo-inlining --parallel-scavenge --interrupt-budget=67584 --wasm-tiering-budget=1800000",
];
// Where few objects outlive a collection, its helper threads come too late to help, and only take a core from a task.
const UNAIDED: Flags = ["--no-parallel-scavenge", "--parallel-scavenge"];
/** The flags, their defaults and the gain are known for Node 20 only. */
const KNOWN_V8 = "11.3.";

let isAllowed = false;
let isQuick = false;
let bootingThreads = 0;

/** V8's flags hold for the whole process. So only a program that owns its process calls this, and never the library. */
export function allowQuickCompiler(): void {
  isAllowed = process.versions.v8.startsWith(KNOWN_V8);
}

function setFlags([changed, defaults]: Flags, isChanged: boolean): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(isChanged ? changed : defaults);
}

function setQuick(quick: boolean): void {
  if (!isAllowed || quick === isQuick) return;
  isQuick = quick;
  setFlags(QUICK, quick);
}

/** Cached bytecode does not depend on this flag, so it may stay while a thread boots. */
export function expectShortLivedObjects(): void {
  if (isAllowed) setFlags(UNAIDED, true);
}

/** For synchronous work that is over within a second. */
export function withSparingCompiler(work: () => void): void {
  const mayChange = isAllowed && bootingThreads === 0;
  if (mayChange) setFlags(SPARING, true);
  try {
    work();
  } finally {
    if (mayChange) setFlags(SPARING, false);
  }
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
