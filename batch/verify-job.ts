import type { Job } from "../engine/executor.ts";
import { readResult } from "../engine/formats/read-result.ts";
import { type Verification, verifyResult } from "../engine/reparametrization/certificate/verify.ts";
import { diskReader } from "./sources/disk.ts";

export interface VerifyRequest {
  readonly path: string;
  readonly seed?: number;
}

export const verifyJob: Job<VerifyRequest, Verification> = {
  kind: "verify-file",
  async run({ path, seed }, { progress }) {
    progress("reading the result");
    const result = readResult(await diskReader(".")(path));
    progress("checking the certificate");
    return verifyResult(result, seed, (claim, partial) => progress(`checking: ${claim}`, partial));
  },
};
