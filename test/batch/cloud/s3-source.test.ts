import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { afterAll, beforeAll, expect, test } from "vitest";
import { downloadPrefix } from "../../../batch/cloud/s3-source.ts";
import { scratchFolders } from "../support/sweeps.ts";

const folder = scratchFolders();

/** S3 with buckets in eu-central-1, of which `private` refuses everyone. */
const server = createServer(({ url, headers }, response) => {
  const refuse = (status, code) =>
    response
      .writeHead(status, { "x-amz-bucket-region": "eu-central-1" })
      .end(`<Error><Code>${code}</Code><Message>${code}</Message></Error>`);
  if (!headers.authorization.includes("/eu-central-1/")) refuse(301, "PermanentRedirect");
  else if (url.startsWith("/private")) refuse(403, "AccessDenied");
  else if (url.includes("list-type"))
    response.end("<ListBucketResult><Contents><Key>m/a.ode</Key></Contents></ListBucketResult>");
  else response.end("x' = -a*x");
});

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  Object.assign(process.env, { HYPERCIRCLE_LOCALSTACK_PORT: server.address().port, AWS_EC2_METADATA_DISABLED: "true" });
});
afterAll(() => {
  server.close().closeAllConnections();
});

test("a source in another region is read there", async () => {
  const copy = folder();
  await downloadPrefix("s3://models/m", "localstack", copy);
  expect(readdirSync(copy)).toEqual(["a.ode"]);
});

test("a source that cannot be read is refused with its region", async () => {
  await expect(downloadPrefix("s3://private/m", "localstack", folder())).rejects.toThrow(
    "in the region eu-central-1: AccessDenied",
  );
});
