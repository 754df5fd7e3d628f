// Starts the page, and connects its controls.
import { answer, markStale, showStatus } from "./answer.ts";
import { listenForChoices } from "./choices.ts";
import { element } from "./dom.ts";
import { listenForFiles } from "./dropped-files.ts";
import { EXAMPLES } from "./examples.ts";
import { engineWorkers, fileWorkers, runFileJob } from "./jobs.ts";
import { ModelPane } from "./model-pane.ts";
import { fromFragment, type TextQuestion, toFragment } from "./question.ts";

const DRAFT_KEY = `hypercircle ${location.pathname}`;
const address = location.href.split("#")[0];
const examples = element<HTMLSelectElement>("examples");
const link = element<HTMLInputElement>("link");

/** Browsers may refuse storage, and then a reload loses the draft. */
function withStorage<Value>(use: (storage: Storage) => Value): Value | null {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

function changed(): void {
  markStale();
  const { draft } = pane;
  if (draft) withStorage((storage) => storage.setItem(DRAFT_KEY, toFragment(draft)));
  examples.value = "";
  link.hidden = true;
  element("copy-link").textContent = "Copy a link";
  // The address must not name a model that is no longer the one shown.
  if (location.hash) history.replaceState(null, "", address);
}

/** On a narrow screen the answer is below the model. */
function revealAnswer(): void {
  element("answer").scrollIntoView();
}

async function analyse({ isAsked = false } = {}): Promise<void> {
  const refusal = await answer(pane.question, pane.title);
  if (refusal && isAsked) pane.goTo(refusal);
}

function open(question: TextQuestion): void {
  pane.showText(question);
  void analyse();
}

const example = (title: string): TextQuestion => ({ title, text: EXAMPLES.get(title) as string, choices: {} });

function openLink(): boolean {
  const { href, hash } = location;
  const linked = fromFragment(hash.slice(1));
  if (linked) open(linked);
  history.replaceState(null, "", href);
  return linked !== null;
}

async function copyLink(): Promise<void> {
  link.value = `${address}#${toFragment(await pane.asText())}`;
  link.hidden = false;
  link.select();
  // Where the clipboard is closed to the page, the selected link is there to be copied.
  await navigator.clipboard?.writeText(link.value).then(
    () => Object.assign(element("copy-link"), { textContent: "Copied" }),
    () => {},
  );
}

const orShowError = (work: Promise<unknown>) => work.catch((error: Error) => pane.showError(error.message));

const pane = new ModelPane(changed);
listenForChoices(() => pane.changed());
listenForFiles((dropped) =>
  orShowError(
    dropped.then(async (files) => {
      const opened = await runFileJob("open", files);
      if ("text" in opened) return open({ ...opened, choices: {} });
      pane.showFiles(opened);
      await analyse();
    }),
  ),
);
examples.append(...[...EXAMPLES.keys()].map((title) => new Option(title)));
examples.addEventListener("change", () => {
  const title = examples.value;
  if (title) open(example(title));
  examples.value = title;
});
element("question").addEventListener("submit", (event) => {
  event.preventDefault();
  void analyse({ isAsked: true });
  revealAnswer();
});
element("copy-link").addEventListener("click", () => orShowError(copyLink()));
element("edit-as-text").addEventListener("click", () => orShowError(pane.editAsText()));
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  element<HTMLFormElement>("question").requestSubmit();
});
addEventListener("hashchange", openLink);

if (location.protocol === "file:") {
  showStatus("Browsers start no workers for a page opened as a file. Serve this folder over HTTP.", "error");
} else {
  // One for a job and two for its first race; one to check the text and one to read it for the job.
  engineWorkers.warmUp(3);
  fileWorkers.warmUp(2);
  const draft = fromFragment(withStorage((storage) => storage.getItem(DRAFT_KEY)) ?? "");
  const [first] = EXAMPLES.keys();
  if (!openLink()) {
    // A draft is not analysed unasked: it may be what made the browser end the tab.
    if (draft && EXAMPLES.get(draft.title) !== draft.text) pane.showText(draft);
    else open(draft ?? example(first));
  }
}
