import { FORMATS, type Format } from "../engine/formats/export/formats.ts";
import { element, showNote } from "./dom.ts";
import { runFileJob } from "./jobs.ts";
import type { Question } from "./question.ts";
import type { Answer, DownloadKind } from "./workers/write.ts";

const FORMAT_NAMES: Readonly<Record<string, string>> = {
  ode: "text",
  json: "JSON",
  sbml: "SBML",
  julia: "Julia",
  python: "Python",
  latex: "LaTeX",
  petab: "PEtab",
};
/** The browser reads a download's content after the click has returned. */
const KEEP_MILLISECONDS = 60_000;

const form = element<HTMLFormElement>("downloads");
const choice = element<HTMLSelectElement>("format");
const note = element("download-note");

export function withdrawDownloads(): void {
  form.hidden = true;
  showNote(note, "");
}

/** `finished` settles once the plots are drawn. Only the report waits for it. */
export function offerDownloads(question: Question, answer: Answer, finished: Promise<Answer>, hasModel: boolean): void {
  const chosen = choice.value;
  const model = answer.result.reparametrization ? "New model" : "Locally identifiable model";
  const option = (format: Format) => new Option(`${model} as ${FORMAT_NAMES[format] ?? format}`, format);
  choice.replaceChildren(
    new Option("Report (HTML)", "report"),
    new Option("Result (JSON)", "result"),
    ...(hasModel ? FORMATS.map(option) : []),
  );
  for (const each of choice.options) if (each.value === chosen) each.selected = true;
  form.hidden = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    const kind = choice.value as DownloadKind;
    try {
      const file = await runFileJob("write", { answer: kind === "report" ? await finished : answer, question, kind });
      const href = URL.createObjectURL(file.content);
      Object.assign(document.createElement("a"), { href, download: file.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
      showNote(note, file.warnings.length > 0 ? `${file.name}: ${file.warnings.join("; ")}.` : "");
    } catch (error) {
      showNote(note, `Nothing was written: ${(error as Error).message}.`);
    }
  };
}
