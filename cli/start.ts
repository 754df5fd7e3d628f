// Runs before the command's bundle loads, so that the thread of its first job boots meanwhile.
import { builtFile } from "../batch/built-file.ts";
import { bootEarly } from "../batch/threads/boot.ts";

const [command = "-", ...rest] = process.argv.slice(2);
// These commands begin with a first try, and a small model then needs no thread.
const mayNeedNone = command.startsWith("-") || ["reparam", "identify", "witness"].includes(command);
// A thread with another memory limit would be thrown away.
if (!mayNeedNone && !rest.some((word) => word.startsWith("--memory"))) bootEarly(builtFile("worker.cjs"));
