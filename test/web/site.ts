// The built page on a plain file host, below a path of its own.
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { buildWeb } from "../../scripts/build-web.js";

const PATH = "/some/folder/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export async function serveSite() {
  const folder = mkdtempSync(join(tmpdir(), "hypercircle-web-"));
  await buildWeb(folder);
  const server = createServer(({ url }, response) => {
    const file = join(folder, url.slice(PATH.length) || "index.html");
    if (!url.startsWith(PATH) || !existsSync(file)) return void response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "text/plain" }).end(readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    folder,
    address: `http://127.0.0.1:${server.address().port}${PATH}`,
    close() {
      server.close();
      rmSync(folder, { recursive: true });
    },
  };
}
