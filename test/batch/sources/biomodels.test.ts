import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { listSource } from "../../../batch/sources/list-source.ts";
import { readEntry } from "../../../batch/sources/load-model.ts";
import { CONVERSION, sbml } from "../../engine/formats/sbml/support.ts";
import { folderWith, idsOf } from "./support.ts";

const MODEL = sbml(CONVERSION);
const WEB_PAGE = "<!doctype html><html>Please wait</html>";
const idAt = (index) => `BIOMD${String(index + 1).padStart(10, "0")}`;

/** BioModels on loopback. `fault` may answer a request itself, and then returns something. */
async function repository(count, fault = () => undefined) {
  const models = Array.from({ length: count }, (_, index) => ({ id: idAt(index), format: "SBML" }));
  const requests = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    const attempt = requests.filter((url) => url === request.url).length;
    requests.push(request.url);
    if (fault(pathname, response, attempt)) return;
    if (pathname.startsWith("/model/download/"))
      return response.writeHead(302, { location: `/stored${request.url}` }).end();
    if (pathname.startsWith("/stored/"))
      return response.end(searchParams.get("filename") === "a & b.xml" ? MODEL : "PK");
    if (searchParams.get("format") !== "json") return response.end(WEB_PAGE);
    const offset = Number(searchParams.get("offset"));
    const ordered = searchParams.get("sort") === "id-asc" ? models : [];
    const main = [{ name: "a & b.xml", fileSize: "1", md5sum: createHash("md5").update(MODEL).digest("hex") }];
    response.end(
      JSON.stringify(
        pathname === "/search" ? { matches: count, models: ordered.slice(offset, offset + 100) } : { main },
      ),
    );
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const folder = folderWith({ "list.txt": `biomodels:${idAt(1)}` });
  const options = {
    workFolder: folder,
    cacheFolder: folder,
    biomodelsUrl: `http://127.0.0.1:${server.address().port}`,
    retryMilliseconds: 1,
  };
  return { models, requests, folder, list: (source = "biomodels:curated") => listSource(source, options) };
}

test("pages through the curated models, and skips other formats", async () => {
  const { models, list } = await repository(205);
  for (const model of models.slice(2, -2)) model.format = "MATLAB";
  const listing = await list();
  expect(idsOf(listing)).toEqual([0, 1, 203, 204].map(idAt));
  expect(listing.skipped).toHaveLength(201);
  expect((await readEntry(listing.entries[3])).model.states.size).toBe(2);
});

test("downloads a model again only once it has changed", async () => {
  const { models, requests, list } = await repository(3);
  await list();
  requests.length = 0;
  models[1].lastModified = "2999-01-01T00:00:00Z";
  expect(idsOf(await list())).toHaveLength(3);
  expect(requests.filter((url) => url.startsWith("/model/download"))).toEqual([expect.stringContaining(idAt(1))]);
});

test("tries again after a busy server, a broken connection, a web page and a wrong checksum", async () => {
  const faults = [
    (response) => response.writeHead(503).end(),
    (response) => response.destroy(),
    (response) => response.end(WEB_PAGE),
    (response) => response.end(MODEL.replace("0.1", "0.2")),
  ];
  const { list } = await repository(
    1,
    (path, response, attempt) => !path.startsWith("/stored") && faults[attempt]?.(response),
  );
  const { entries } = await list();
  expect((await readEntry(entries[0])).model.nominal.get("k").value.den).toBe(10n);
});

test("accounts for a model that cannot be fetched, and caches nothing of it", async () => {
  const { list, folder, requests } = await repository(3, (path, response) => {
    if (path === `/model/files/${idAt(0)}`) return response.writeHead(404).end();
    if (path === `/model/download/${idAt(1)}`) return response.end(WEB_PAGE);
  });
  const causes = Object.fromEntries((await list()).entries.map(({ id, unavailable }) => [id, unavailable]));
  expect(causes).toEqual({
    [idAt(0)]: expect.stringContaining("404"),
    [idAt(1)]: expect.stringContaining("not SBML"),
    [idAt(2)]: undefined,
  });
  expect(readdirSync(join(folder, "biomodels"))).toEqual([`${idAt(2)}.xml`]);
  expect(requests.filter((url) => url.includes(idAt(0)))).toHaveLength(1);
});

test("stops asking a server that is down, also for the models of a manifest", async () => {
  const { list, requests } = await repository(0, (_, response) => response.writeHead(500).end());
  const ids = Array.from({ length: 60 }, (_, index) => idAt(index));
  const folder = folderWith({ "list.txt": ids.map((id) => `biomodels:${id}`).join("\n") });
  const { entries } = await list(join(folder, "list.txt"));
  expect(entries.filter(({ unavailable }) => unavailable)).toHaveLength(60);
  expect(requests.length).toBeLessThan(100);
});

test("refuses a list that is cut short, or whose ids are paths", async () => {
  const { models, list } = await repository(150);
  models.length = 100;
  await expect(list()).rejects.toThrow(/cannot list BioModels: the list ends/);
  models[0].id = "../BIOMD1";
  await expect(list()).rejects.toThrow(/cannot list BioModels/);
});

test("fetches only what a manifest names, and then needs no server", async () => {
  const { list, folder, requests } = await repository(3);
  expect(idsOf(await list(join(folder, "list.txt")))).toEqual([idAt(1)]);
  requests.length = 0;
  expect(idsOf(await list(join(folder, "list.txt")))).toEqual([idAt(1)]);
  expect(requests).toEqual([]);
});
