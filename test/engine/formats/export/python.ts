// The simulators that exports are run in. They live in .venv, which the first run sets up.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const environment = path("../../../../.venv");
const python = `${environment}/${process.platform === "win32" ? "Scripts" : "bin"}/python`;
const run = (program, ...words) => spawnSync(program, words, { encoding: "utf8", timeout: 600_000 });

/** Null if the simulators can be imported, and else what went wrong. */
function setUp() {
  const check = () => run(python, "-c", "import libsbml, petab, roadrunner, scipy");
  if (check().status === 0) return null;
  const steps = [
    () => run("python3", "-m", "venv", environment),
    () => run(python, "-m", "pip", "install", "--quiet", "--only-binary", ":all:", "-r", path("requirements.txt")),
    check,
  ];
  for (const step of steps) {
    const { status, error, stderr } = step();
    if (status !== 0) return `${error ?? stderr}`;
  }
  return null;
}

const failure = setUp();
if (failure !== null && process.env.CI === "true") throw new Error(`The simulators cannot be installed: ${failure}`);
if (failure !== null) console.warn(`The tests in libSBML, libRoadRunner and SciPy are skipped: ${failure}`);

export const hasSimulators = failure === null;

/** What the script prints, as JSON. */
export function runScript(script, ...words) {
  const { status, stdout, stderr } = run(python, "-B", script, ...words);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** For each file, its outputs at the times, and for SBML the errors that libSBML finds. */
export const runInSimulators = (files, times) => runScript(path("simulate.py"), JSON.stringify(times), ...files);
