// npm run web [-- --port N | --build]: builds the web page into web/dist, and serves it on loopback.
import { parseArgs } from "node:util";
import { context } from "esbuild";
import { buildWeb } from "./build-web.js";

const FOLDER = "web/dist";

try {
  const { values } = parseArgs({ options: { port: { type: "string" }, build: { type: "boolean" } } });
  await buildWeb(FOLDER);
  console.log(`The page is in ${FOLDER}. Any host of static files can serve that folder.`);
  if (!values.build) {
    const choice = values.port === undefined ? {} : { port: Number(values.port) };
    const { port } = await (await context({})).serve({ servedir: FOLDER, host: "127.0.0.1", ...choice });
    console.log(`Open http://127.0.0.1:${port}/ in a browser. Ctrl-C ends the server.`);
  }
} catch (error) {
  process.stderr.write(`${error.message}\n`);
  process.exit(2);
}
