// KaTeX's style sheet with the fonts that reports use inside it, so that a report needs no other file.
import { readFileSync } from "node:fs";

const FONTS = /^KaTeX_(Main-(Regular|Italic)|Math-Italic|Size\d-Regular)\.woff2$/;
const read = (path) => readFileSync(new URL(import.meta.resolve(`katex/dist/${path}`)));

const style = String(read("katex.min.css")).replace(/@font-face\{[^}]*\}/g, (rule) => {
  const [font] = /KaTeX_[\w-]+\.woff2/.exec(rule);
  const source = () => `src:url(data:font/woff2;base64,${read(`fonts/${font}`).toString("base64")})`;
  return FONTS.test(font) ? rule.replace(/src:[^;}]*/, source) : "";
});

export const MATH_STYLE = `/* KaTeX and its fonts: MIT licence, Khan Academy and other contributors */${style}`;
