import { BlobReader, configure, Uint8ArrayWriter, ZipReader } from "@zip.js/zip.js/lib/zip-core-native.js";
import { InputError } from "../errors.ts";

export interface ZipMember {
  readonly name: string;
  readonly isLink: boolean;
  /** As the archive states it. Reading fails if the content has another size, or another checksum. */
  readonly size: number;
  read(): Promise<Uint8Array>;
}

const FILE_TYPE = 0o170000;
const LINK = 0o120000;

async function refusingDamage<T>(action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw new InputError("invalid", `the zip archive is damaged or encrypted (${(error as Error).message})`);
  }
}

/** The files of a zip archive, none of them inflated yet. Their names are not checked: any may lead anywhere. */
export async function openZip(archive: Blob): Promise<ZipMember[]> {
  configure({ useWebWorkers: false });
  const reader = new ZipReader(new BlobReader(archive), { checkSignature: true });
  return (await refusingDamage(() => reader.getEntries({ filenameValidation: "tolerant" }))).flatMap((entry) => {
    if (entry.directory) return [];
    return {
      name: entry.filename,
      isLink: ((entry.externalFileAttributes >>> 16) & FILE_TYPE) === LINK,
      size: entry.uncompressedSize,
      read: () => refusingDamage(() => entry.getData(new Uint8ArrayWriter())),
    };
  });
}
