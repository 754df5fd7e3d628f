import { fileURLToPath } from "node:url";

const example = fileURLToPath(new URL("../datasets/paper/seir.ode", import.meta.url));
const [node, script, ...words] = process.argv;

// npm runs scripts in the package's folder, while the user's paths are relative to their own.
process.chdir(process.env.INIT_CWD ?? ".");
const namesModel = words.length > 0 && !words[0].startsWith("-");
process.argv = [node, script, "reparam", ...(namesModel ? [] : [example]), ...words];
await import("../bin/hypercircle.js");
