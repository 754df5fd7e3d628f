// The report's two plots, with their captions.
import type { Illustration, LookAlikes, Panel } from "../../engine/reparametrization/illustration/job.ts";
import type { Result } from "../../engine/result.ts";
import { type Html, html, joined } from "../html.ts";
import { chart, rounded, swatch } from "./chart.ts";
import type { Typesetter } from "./typeset.ts";

/** Simulations at the tolerances in use agree to far better than this, unless the dynamics amplify errors. */
const AGREEMENT = 1e-4;
const SET_NAMES = ["A", "B", "C", "D"];

function panels(times: readonly number[], list: readonly Panel[], classes: string[], title: (name: string) => Html) {
  return list.map(
    (panel) => html`<figure><figcaption>${title(panel.name)}</figcaption>${chart(times, panel, classes)}</figure>`,
  );
}

function agreement(deviation: number): string {
  const share = deviation === 0 ? "0" : rounded(Number(deviation.toPrecision(1)));
  const gap = `The largest gap in any output is ${share} of that output's size`;
  return deviation < AGREEMENT
    ? `${gap}, which is the error of the simulation.`
    : `${gap}. That is more than usual: at these values the simulation is sensitive to rounding.`;
}

function valueLabel(name: string, states: object | undefined, typesetter: Typesetter): Html {
  return typesetter.name(name, Object.hasOwn(states ?? {}, name) ? "(0)" : "");
}

export function lookAlikeFigure(
  { times, invented }: Illustration,
  found: LookAlikes,
  result: Result,
  typesetter: Typesetter,
): Html {
  const classes = found.outputs[0].curves.map((_, index) => `set-${index}`);
  const heads = classes.map((name, index) => html`<th scope="col">${swatch(name)}<br>Set ${SET_NAMES[index]}</th>`);
  const rows = found.differences.map(({ name, values }) => {
    const cells = values
      .map(rounded)
      .map((text, _, all) => html`<td class="${text !== all[0] && "changed"}">${text}</td>`);
    return html`<tr><th scope="row">${valueLabel(name, result.model?.states, typesetter)}</th>${cells}</tr>`;
  });
  const hidden = panels(times, found.states, classes, (name) => html`Hidden state ${typesetter.name(name)}`);
  return html`
    <p>These ${classes.length} sets of values for the original model give one and the same measurements, so no fit can
    choose between them. Set A is ${invented.length > 0 ? "an example" : "the nominal one"}, and the table lists only the
    values that differ. ${agreement(found.deviation)}</p>
    <div class="panels">
      <div class="scroll"><table class="sets"><tr><td></td>${heads}</tr>${rows}</table></div>
      ${panels(times, found.outputs, classes, (name) => html`Measured output ${typesetter.name(name)}: the curves coincide`)}
    </div>
    ${hidden.length > 0 && html`<p>What is not measured differs between the sets.</p><div class="panels small">${hidden}</div>`}`;
}

export function overlayFigure(illustration: Illustration, result: Result, typesetter: Typesetter): Html {
  const { times, overlay, oldValues, newValues, invented, inputs } = illustration;
  const list = (values: Readonly<Record<string, number>>, states: object | undefined) =>
    Object.entries(values).map(
      ([name, value]) => html`<span class="value">${valueLabel(name, states, typesetter)} = ${rounded(value)}</span>`,
    );
  const origin =
    invented.length === 0
      ? "The values are the model's nominal ones."
      : invented.length === Object.keys(oldValues).filter((name) => name !== "t").length
        ? "The model gives no nominal values, so these are made up for the plots."
        : html`The model gives no nominal values for ${typesetter.names(invented)}, so those are made up for the plots.`;
  const signals = Object.entries(inputs).map(
    ([name, formula]) => html`${typesetter.name(name)} = ${typesetter.formula(formula)}`,
  );
  return html`
    <p>Both models were simulated, the new one with the values that the map gives. ${agreement(overlay.deviation)}</p>
    <div class="panels">
      <div class="key">
        <h3>${swatch("set-0")} Original model</h3><p>${joined(list(oldValues, result.model?.states))}</p>
        <h3>${swatch("new")} New model</h3><p>${joined(list(newValues, result.reparametrization?.model.states))}</p>
        ${signals.length > 0 && html`<h3>Inputs</h3><p>${joined(signals)}</p>`}
        <p class="aside">${origin}</p>
      </div>
      ${panels(times, overlay.outputs, ["set-0", "new"], (name) => html`Measured output ${typesetter.name(name)}`)}
    </div>`;
}
