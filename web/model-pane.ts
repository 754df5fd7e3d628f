// The model's half of the page: the editor or the opened files, and what reading them gives.
import { InputError } from "../engine/errors.ts";
import { currentChoices, offerNames, setChoices } from "./choices.ts";
import { element } from "./dom.ts";
import { Editor } from "./editor.ts";
import { runFileJob } from "./jobs.ts";
import { type Question, type TextQuestion, UNTITLED } from "./question.ts";
import type { OpenedFiles, Outline } from "./workers/read.ts";

/** A line that is still being typed is not marked as wrong. */
const TYPING_MILLISECONDS = 400;

const reading = element("reading");
const mainFile = element<HTMLSelectElement>("main-file");

const counted = (count: number, noun: string) => (count === 0 ? [] : `${count} ${noun}${count === 1 ? "" : "s"}`);

export class ModelPane {
  readonly #editor = new Editor(
    element("editor"),
    () => this.changed(),
    (text) => this.showText({ title: UNTITLED, text, choices: {} }),
  );
  #opened: OpenedFiles | null = null;
  /** What was last opened. Its title holds only until the text is edited. */
  #origin = { title: UNTITLED, text: "" };
  /** The typed question that the files took the place of. */
  #setAside: TextQuestion = { title: UNTITLED, text: "", choices: {} };
  #check = new AbortController();
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly onChange: () => void) {
    mainFile.addEventListener("change", () => this.changed());
    element("close-files").addEventListener("click", () => {
      this.showText(this.#setAside);
      this.#editor.focus();
    });
  }

  get title(): string {
    if (this.#opened) return mainFile.value.replace(/.*\//, "");
    return this.#editor.text === this.#origin.text ? this.#origin.title : UNTITLED;
  }

  get question(): Question {
    const source = this.#opened ? { files: this.#opened.files, path: mainFile.value } : { text: this.#editor.text };
    return { source, choices: currentChoices() };
  }

  /** Null while the model is in files. */
  get draft(): TextQuestion | null {
    return this.#opened ? null : { title: this.title, text: this.#editor.text, choices: currentChoices() };
  }

  /** The question without its files. Their text has the choices of reading already made. */
  async asText(): Promise<TextQuestion> {
    const { draft, title, question } = this;
    const { local, polynomial } = question.choices;
    return draft ?? { title, text: await runFileJob("convert", question), choices: { local, polynomial } };
  }

  async editAsText(): Promise<void> {
    this.showText(await this.asText());
    this.#editor.focus();
  }

  showText({ title, text, choices }: TextQuestion): void {
    this.#opened = null;
    element("opened").hidden = true;
    setChoices(choices);
    this.#editor.show(text);
    this.#origin = { title, text: this.#editor.text };
    this.changed(0);
  }

  showFiles(opened: OpenedFiles): void {
    this.#setAside = this.draft ?? this.#setAside;
    this.#opened = opened;
    element("opened").hidden = false;
    mainFile.replaceChildren(...opened.models.map((path) => new Option(path.replace(/^[^/]*\//, ""), path)));
    setChoices({});
    this.#editor.show("", { readOnly: true });
    this.changed(0);
  }

  changed(delay = TYPING_MILLISECONDS): void {
    this.onChange();
    this.#check.abort();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#read(), delay);
  }

  showError(message: string): void {
    Object.assign(reading, { textContent: message, className: "aside error" });
  }

  goTo({ place }: InputError): void {
    if (place && !this.#opened) this.#editor.focus(place);
  }

  async #read(): Promise<void> {
    this.#check = new AbortController();
    const { signal } = this.#check;
    const { question } = this;
    try {
      const names = await runFileJob("names", question, signal);
      if (names)
        offerNames("outputs", ["all", ...names.states], names.outputs.join(", ") || "choose states, or type formulas");
      if (names) offerNames("known", names.parameters, names.known.join(", ") || "none");
      this.#describe(await runFileJob("outline", question, signal));
      if (this.#opened) this.#editor.show(await runFileJob("preview", question, signal), { readOnly: true });
    } catch (error) {
      if (signal.aborted) return;
      const { message } = error as Error;
      const place = error instanceof InputError && !this.#opened && error.place;
      this.showError(message);
      this.#editor.mark(place ? { place, message } : undefined);
    }
  }

  #describe({ states, parameters, outputs, inputs, experiments }: Outline): void {
    const counts = [
      counted(states.length, "state"),
      counted(parameters.length, "unknown parameter"),
      counted(inputs.length, "input"),
      counted(outputs.length, "output"),
      counted(experiments.length, "experiment"),
    ];
    Object.assign(reading, { textContent: counts.flat().join(", "), className: "aside" });
    this.#editor.mark();
  }
}
