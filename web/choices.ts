// The controls below the editor.
import { element } from "./dom.ts";
import { CHOICES, type Choices } from "./question.ts";

type ListChoice = "outputs" | "known";

const control = (id: string) => element<HTMLInputElement>(id);

export function currentChoices(): Choices {
  const chosen = ({ type, checked, value }: HTMLInputElement) => (type === "checkbox" ? checked && "1" : value.trim());
  return Object.fromEntries(CHOICES.map((id) => [id, chosen(control(id)) || ""]));
}

export function setChoices(choices: Choices): void {
  for (const id of CHOICES) {
    const [input, value = ""] = [control(id), choices[id]];
    if (input.type === "checkbox") input.checked = value !== "";
    else input.value = value;
    if (value !== "") input.closest("details")?.setAttribute("open", "");
  }
}

function listed(id: ListChoice): string[] {
  const items = control(id).value.split(id === "known" ? /[\s,]+/ : ",");
  return items.map((item) => item.trim()).filter((item) => item !== "");
}

const buttonsOf = (id: ListChoice) => [...element(`${id}-names`).querySelectorAll("button")];

function showPressed(id: ListChoice): void {
  const items = new Set(listed(id));
  for (const button of buttonsOf(id)) button.ariaPressed = String(items.has(button.value));
}

/** Shows a button for each name, which puts it in the field or takes it out. */
export function offerNames(id: ListChoice, names: readonly string[], placeholder: string): void {
  control(id).placeholder = placeholder;
  const shown = buttonsOf(id).map(({ value }) => value);
  // New buttons would lose the keyboard's focus.
  if (shown.join() !== names.join()) {
    const button = (value: string, index: number) =>
      Object.assign(document.createElement("button"), {
        type: "button",
        value,
        textContent: value,
        tabIndex: index === 0 ? 0 : -1,
      });
    element(`${id}-names`).replaceChildren(...names.map(button));
  }
  showPressed(id);
}

function toggle(id: ListChoice, name: string): void {
  const items = listed(id);
  const others = items.filter((item) => item !== name && (id === "known" || item !== "all"));
  const chosen = id === "outputs" && name === "all" ? [name] : [...others, name];
  control(id).value = (items.includes(name) ? others : chosen).join(", ");
  control(id).dispatchEvent(new Event("input"));
}

export function listenForChoices(onChange: () => void): void {
  for (const id of CHOICES) control(id).addEventListener("input", onChange);
  for (const id of ["outputs", "known"] as const) {
    const names = element(`${id}-names`);
    control(id).addEventListener("input", () => showPressed(id));
    names.addEventListener("click", ({ target }) => target instanceof HTMLButtonElement && toggle(id, target.value));
    // There may be hundreds of names, so Tab stops at the first and the arrow keys reach the others.
    names.addEventListener("keydown", ({ key, target }) => {
      const { previousSibling, nextSibling } = target as HTMLElement;
      if (key === "ArrowLeft") (previousSibling as HTMLElement | null)?.focus();
      if (key === "ArrowRight") (nextSibling as HTMLElement | null)?.focus();
    });
  }
}

/** The flags that a notice may advise and that need no value, each with its button's label and what it chooses. */
const SUGGESTIONS: readonly (readonly [flag: string, label: string, choices: Choices])[] = [
  ["--stated", "Analyse as stated", { experiments: "stated" }],
  ["--generic", "Analyse for generic values", { experiments: "generic" }],
  ["--nominal-exponents", "Put in the exponents", { "nominal-exponents": "1" }],
];

/** Notices are written for the command. Where they name a flag, a button does what passing it would. */
export function offerSuggestedChoices(notices: Element | null): void {
  const current = Object.entries(currentChoices()).map(String);
  const buttons = SUGGESTIONS.flatMap(([flag, textContent, choices]) => {
    if (!notices?.textContent.includes(flag) || current.includes(String(Object.entries(choices)))) return [];
    const onclick = () => {
      setChoices({ ...currentChoices(), ...choices });
      control("experiments").dispatchEvent(new Event("input"));
      element<HTMLFormElement>("question").requestSubmit();
    };
    return Object.assign(document.createElement("button"), { textContent, onclick });
  });
  if (buttons.length === 0) return;
  const row = Object.assign(document.createElement("p"), { className: "row" });
  row.append(...buttons);
  notices?.append(row);
}
