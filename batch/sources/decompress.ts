import { Duplex } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../engine/errors.ts";

const GZIP = [0x1f, 0x8b];
const XZ = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00];

const startsWith = (bytes: Uint8Array, magic: readonly number[]) => magic.every((byte, at) => bytes[at] === byte);

export const tooLarge = (limit: number) =>
  new InputError("invalid", `the file unpacks to more than ${limit / 2 ** 20} MB`);

/** Undoes gzip or xz, if `head`, the stream's first bytes, shows either. Fails once it has given more than `limit` bytes. */
export async function decompressed(
  stream: ReadableStream<Uint8Array>,
  head: Uint8Array,
  limit: number,
): Promise<ReadableStream<Uint8Array>> {
  let plain = stream;
  if (startsWith(head, GZIP)) plain = stream.pipeThrough(Duplex.toWeb(createGunzip()));
  if (startsWith(head, XZ)) {
    // Loaders differ on where a CommonJS module's exports appear.
    const xz = await import("xz-decompress");
    plain = new (xz.default ?? xz).XzReadableStream(stream);
  }
  let size = 0;
  return plain.pipeThrough(
    new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        size += chunk.length;
        if (size > limit) throw tooLarge(limit);
        // The xz decoder writes its next chunk over this one.
        controller.enqueue(new Uint8Array(chunk));
      },
    }),
  );
}

export async function decompressBytes(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  try {
    const chunks: Uint8Array[] = [];
    for await (const chunk of await decompressed(new Blob([bytes]).stream(), bytes, limit)) chunks.push(chunk);
    return Buffer.concat(chunks);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError("invalid", "the compressed file is damaged or cut short");
  }
}
