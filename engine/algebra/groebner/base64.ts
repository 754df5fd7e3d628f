// Base64 without Node's Buffer. `atob` and `btoa` need a string with a character for each byte, which is slow to make.

const DIGITS = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const VALUES = new Uint8Array(128);
for (let value = 0; value < 64; value++) VALUES[DIGITS[value]] = value;
const PADDING = "=".charCodeAt(0);

export function toBase64(bytes: Uint8Array): string {
  const text = new Uint8Array(4 * Math.ceil(bytes.length / 3));
  for (let from = 0, to = 0; from < bytes.length; from += 3, to += 4) {
    const group = (bytes[from] << 16) | (bytes[from + 1] << 8) | bytes[from + 2];
    text[to] = DIGITS[group >> 18];
    text[to + 1] = DIGITS[(group >> 12) & 63];
    text[to + 2] = DIGITS[(group >> 6) & 63];
    text[to + 3] = DIGITS[group & 63];
  }
  return new TextDecoder().decode(text.fill(PADDING, Math.ceil((4 * bytes.length) / 3)));
}

export function fromBase64(encoded: string): Uint8Array {
  const text = new TextEncoder().encode(encoded);
  const bytes = new Uint8Array((3 * text.length) / 4 - Number(encoded.endsWith("=")) - Number(encoded.endsWith("==")));
  for (let from = 0, to = 0; from < text.length; from += 4, to += 3) {
    const group =
      (VALUES[text[from]] << 18) |
      (VALUES[text[from + 1]] << 12) |
      (VALUES[text[from + 2]] << 6) |
      VALUES[text[from + 3]];
    bytes[to] = group >> 16;
    bytes[to + 1] = group >> 8;
    bytes[to + 2] = group;
  }
  return bytes;
}
