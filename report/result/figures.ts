// The report's plots, with their captions.

import type { ModelJson } from "../../engine/model/types.ts";
import type { Illustration, LookAlikes } from "../../engine/reparametrization/illustration/job.ts";
import type { Panel } from "../../engine/reparametrization/illustration/panels.ts";
import type { Result } from "../../engine/result.ts";
import { type Html, html, joined } from "../html.ts";
import { chart, rounded, swatch } from "./chart.ts";
import type { Typesetter } from "./typeset.ts";

/** Simulations at the tolerances in use agree to far better than this, unless the dynamics amplify errors. */
const AGREEMENT = 1e-4;
const SET_NAMES = ["A", "B", "C", "D"];

function panels(list: readonly Panel[], classes: readonly string[], title: (name: string) => Html): Html[] {
  return list.map((panel) => {
    const where = panel.experiment !== undefined && html`Experiment ${panel.experiment}. `;
    return html`<figure><figcaption>${where}${title(panel.name)}</figcaption>${chart(panel, classes)}</figure>`;
  });
}

function agreement(deviation: number): string {
  if (deviation === 0) return "The outputs agree in every digit.";
  const share = rounded(Number(deviation.toPrecision(1)));
  const gap = `The largest gap in any output is ${share} of that output's size`;
  return deviation < AGREEMENT
    ? `${gap}, which is the error of the simulation.`
    : `${gap}. That is more than usual: at these values the simulation is sensitive to rounding.`;
}

function valueLabel(name: string, model: ModelJson | null | undefined, typesetter: Typesetter): Html {
  return typesetter.name(name, Object.hasOwn(model?.states ?? {}, name) ? "(0)" : "");
}

export function lookAlikeFigure(
  { invented }: Illustration,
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
    return html`<tr><th scope="row">${valueLabel(name, result.model, typesetter)}</th>${cells}</tr>`;
  });
  const hidden = panels(found.states, classes, (name) => html`Hidden state ${typesetter.name(name)}`);
  return html`
    <p>These ${classes.length} sets of values for the original model give one and the same measurements, so no fit can
    choose between them. Set A is ${invented.length > 0 ? "an example" : "the nominal one"}, and the table lists only the
    values that differ. ${agreement(found.deviation)}</p>
    <div class="panels">
      <div class="scroll"><table class="sets"><tr><td></td>${heads}</tr>${rows}</table></div>
      ${panels(found.outputs, classes, (name) => html`Measured output ${typesetter.name(name)}: the curves coincide`)}
    </div>
    ${hidden.length > 0 && html`<p>What is not measured differs between the sets.</p><div class="panels small">${hidden}</div>`}`;
}

export function overlayFigure(illustration: Illustration, result: Result, typesetter: Typesetter): Html {
  const { overlay, oldValues, newValues, invented, inputs } = illustration;
  const list = (values: Readonly<Record<string, number>>, model: ModelJson | null | undefined) =>
    Object.entries(values).map(
      ([name, value]) => html`<span class="value">${valueLabel(name, model, typesetter)} = ${rounded(value)}</span>`,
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
  const found = result.reparametrization ?? result.localReparametrization;
  const drawn = new Set(overlay.outputs.map(({ experiment }) => experiment)).size;
  const stated = Object.keys(result.model?.experiments ?? {}).length;
  return html`
    ${newValues && html`<p>Both models were simulated, the new one with the values that the map gives. ${agreement(overlay.deviation)}</p>`}
    <div class="panels">
      <div class="key">
        <h3>${newValues ? html`${swatch("set-0")} Original model` : "Values"}</h3><p>${joined(list(oldValues, result.model))}</p>
        ${newValues && html`<h3>${swatch("new")} New model</h3><p>${joined(list(newValues, found?.model))}</p>`}
        ${signals.length > 0 && html`<h3>Inputs</h3><p>${joined(signals)}</p>`}
        <p class="aside">${origin}</p>
        ${drawn < stated && html`<p class="aside">The plots show ${drawn} of the ${stated} experiments.</p>`}
      </div>
      ${panels(overlay.outputs, newValues ? ["set-0", "new"] : ["alone"], (name) => html`Measured output ${typesetter.name(name)}`)}
    </div>`;
}
