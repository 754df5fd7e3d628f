// The layout that the commands' plain answers share.

const WIDTH = 100;
const INDENT = "  ";

/** A heading over indented lines, or nothing if there are no lines. */
export function section(heading: string, lines: readonly string[]): string {
  return lines.length === 0 ? "" : [heading, ...lines.map((line) => line && INDENT + line)].join("\n");
}

/** The parts that are not empty, with a blank line between. */
export function paragraphs(parts: readonly string[]): string {
  return parts.filter((part) => part !== "").join("\n\n");
}

/** Breaks at spaces. Lines after the first start with `hanging`. */
export function wrap(text: string, hanging = "", width = WIDTH): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last < 0) lines.push(word);
    else if (lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(hanging + word);
  }
  return lines;
}

export function bullets(items: readonly string[]): string[] {
  return items.flatMap((item) => wrap(`- ${item}`, INDENT));
}

/** Labels in a column, each with its text wrapped beside it. */
export function labelled(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(0, ...rows.map(([label]) => label.length)) + 2;
  return rows.flatMap(([label, text]) =>
    wrap(text, "", Math.max(WIDTH - width, WIDTH / 2)).map((line, i) => (i === 0 ? label : "").padEnd(width) + line),
  );
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
