import type { Panel } from "../../engine/reparametrization/illustration/panels.ts";
import { type Html, html } from "../html.ts";

const [WIDTH, HEIGHT] = [420, 240];
const [LEFT, RIGHT, TOP, BOTTOM] = [58, 404, 10, 198];

/** Four significant digits, with a true minus sign. */
export function rounded(value: number): string {
  const near = Number(value.toPrecision(4));
  const isExtreme = near !== 0 && (Math.abs(near) < 1e-4 || Math.abs(near) >= 1e6);
  return (isExtreme ? near.toExponential().replace("e+", "e") : String(near)).replaceAll("-", "−");
}

/** Round values from at most `low` to at least `high`. */
function ticks(low: number, high: number): number[] {
  const size = Math.max(Math.abs(low), Math.abs(high)) || 1;
  // The labels have four digits, so a narrower range is drawn as nearly flat.
  const margin = high - low < size / 200 ? size / 100 : 0;
  const rough = (high - low + 2 * margin) / 5;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough * 0.999) ?? 10);
  const first = Math.floor((low - margin) / step + 1e-3);
  const last = Math.ceil((high + margin) / step - 1e-3);
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

/** Curves over time. Each takes its look from its class. */
export function chart({ name, times, curves }: Panel, classes: readonly string[]): Html {
  const values = curves.flat();
  const [start, end] = [times[0], times[times.length - 1]];
  // The axis of time ends with the curves. A mark that rounding puts just beyond them stays.
  const slack = 1e-6 * (end - start);
  const xs = ticks(start, end).filter((mark) => mark >= start - slack && mark <= end + slack);
  const ys = ticks(Math.min(...values), Math.max(...values));
  const scale = (low: number, high: number, from: number, to: number) => (value: number) =>
    (from + ((to - from) * (value - low)) / (high - low)).toFixed(1);
  const [x, y] = [scale(start, end, LEFT, RIGHT), scale(ys[0], ys[ys.length - 1], BOTTOM, TOP)];
  const points = (curve: readonly number[]) => curve.map((value, at) => `${x(times[at])},${y(value)}`).join(" ");
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${name} over time">
    ${ys.map((mark) => html`<path class="grid" d="M${LEFT} ${y(mark)}H${RIGHT}"/>`)}
    ${ys.map((mark) => html`<text x="${LEFT - 8}" y="${y(mark)}" dy="4" text-anchor="end">${rounded(mark)}</text>`)}
    ${xs.map((mark) => html`<text x="${x(mark)}" y="${BOTTOM + 18}" text-anchor="middle">${rounded(mark)}</text>`)}
    <text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 4}" text-anchor="middle">time</text>
    ${curves.map((curve, index) => html`<polyline class="curve ${classes[index]}" points="${points(curve)}"/>`)}
  </svg>`;
}

/** A sample of a curve, for a legend. */
export function swatch(className: string): Html {
  return html`<svg class="swatch" viewBox="0 0 44 12" aria-hidden="true"><path class="curve ${className}" d="M4 6H40"/></svg>`;
}
