import { unzipSync } from "fflate";
import { InputError } from "../errors.ts";

export const isZip = (bytes: Uint8Array) => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] <= 7;

/** The files of a zip archive by name. None is inflated past its stated size, and the sizes sum to `limit` at most. */
export function unzip(bytes: Uint8Array, limit: number): Map<string, Uint8Array> {
  let total = 0;
  try {
    const files = unzipSync(bytes, {
      filter({ name, size, originalSize }) {
        total += Math.max(size, originalSize);
        if (total > limit) throw new InputError("invalid", `the file unpacks to more than ${limit / 2 ** 20} MB`);
        return !name.endsWith("/");
      },
    });
    return new Map(Object.entries(files));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("invalid", `the zip archive is damaged or encrypted (${(error as Error).message})`);
  }
}
