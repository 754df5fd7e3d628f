// The one place where a user's bytes become text.
import { InputError } from "../errors.ts";
import { isAscii } from "../model/tokens.ts";

export interface DecodedText {
  /** In composed Unicode form, with no byte-order mark and with \n for every line end. */
  readonly text: string;
  /** The bytes are not Unicode and name no encoding, so Windows-1252 was assumed. */
  readonly guessed: boolean;
}

export function decode(input: Uint8Array | string): DecodedText {
  const { text, guessed } = typeof input === "string" ? { text: input, guessed: false } : decodeBytes(input);
  // Normalizing a run of accents takes quadratic time, and no language has a long one.
  if (text.includes("\0") || (!isAscii(text) && /\p{M}{64}/u.test(text)))
    throw new InputError("invalid", "this is not a text file; save it as plain text in UTF-8");
  // Old DOS programs end a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return {
    text: body
      .replaceAll("\ufeff", "")
      .replace(/\r\r?\n|[\r\u0085\u2028\u2029]/g, "\n")
      .normalize("NFC"),
    guessed,
  };
}

export function decodeText(input: Uint8Array | string): string {
  return decode(input).text;
}

function decodeBytes(bytes: Uint8Array): DecodedText {
  const wide = wideEncoding(bytes);
  if (wide) {
    const text = wide.startsWith("utf-32") ? decodeUtf32(bytes, wide === "utf-32le") : decodeAs(wide, bytes);
    if (text === null) throw new InputError("invalid", `the file is not valid ${wide.toUpperCase()}; save it in UTF-8`);
    return { text, guessed: false };
  }
  // Valid UTF-8 wins over a declaration: editors change the encoding and leave the declaration as it was.
  const text = decodeAs("utf-8", bytes) ?? decodeAs(declaredEncoding(bytes), bytes);
  return text === null ? { text: decodeAs("windows-1252", bytes) ?? "\0", guessed: true } : { text, guessed: false };
}

/** By the byte-order mark, or else by where the zero bytes of Latin text fall. */
function wideEncoding(bytes: Uint8Array): string | null {
  const [a, b, c, d] = bytes;
  if (a !== 0 && c === 0 && d === 0 && (b === 0 || b === 0xfe || b === 0x03)) return "utf-32le";
  if (a === 0 && b === 0 && d !== 0) return "utf-32be";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 2048);
  const zeros = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) <= sample.length / 5 || Math.min(even, odd) > sample.length / 20) return null;
  return odd > even ? "utf-16le" : "utf-16be";
}

function declaredEncoding(bytes: Uint8Array): string {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const label = /<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(head)?.[1] ?? "utf-8";
  return /^utf/i.test(label) ? "utf-8" : label;
}

function decodeAs(label: string, bytes: Uint8Array): string | null {
  try {
    // In one call, some releases of Node decode Windows-1252 as Latin-1, which loses its quotes and dashes.
    const decoder = new TextDecoder(label, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return null;
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | null {
  if (bytes.length % 4 !== 0) return null;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const codePoint = view.getUint32(offset, littleEndian);
    if (codePoint > 0x10ffff) return null;
    text += String.fromCodePoint(codePoint);
  }
  return text;
}
