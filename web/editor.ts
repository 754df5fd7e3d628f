import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Place } from "../engine/errors.ts";

/** For colour alone. What a model means is up to the engine's readers. */
const language = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.match(/^#.*/)) return "comment";
    const startsLine = stream.column() === stream.indentation();
    if (startsLine && stream.match(/^((experiment|at)(?= .*:)|\p{L}[\p{L} ]*:(?!=))/u)) return "keyword";
    if (stream.match(/^@\w+/)) return "keyword";
    if (stream.match(/^\d+\.?\d*(e[-+]?\d+)?/i)) return "number";
    if (stream.match(/^[\p{L}_][\p{L}\p{N}_]*/u)) return stream.eat("'") ? "strong" : null;
    stream.next();
    return null;
  },
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--soft)" },
  { tag: tags.keyword, color: "var(--accent)", fontWeight: "600" },
  { tag: tags.number, color: "light-dark(#9a4a00, #f0b072)" },
  { tag: tags.strong, fontWeight: "600" },
]);

const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "14px", borderRadius: "8px" },
  "&.cm-focused": { outline: "2px solid var(--accent)" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.5" },
  ".cm-content": { padding: "8px 0", caretColor: "var(--ink)" },
  ".cm-gutters": { border: "none", background: "none", color: "var(--soft)", fontSize: "11px", lineHeight: "21px" },
  ".cm-tooltip": { maxWidth: "30rem", background: "var(--card)" },
  ".cm-lintRange-error": { backgroundColor: "#d9634c40" },
});

/** The word or sign at a place. At the end of a line, that is the last one before it. */
function rangeAt(text: Text, place: Place): { from: number; to: number } {
  const line = text.line(Math.min(Math.max(place.line, 1), text.lines));
  const offset = Math.max(0, Math.min(place.column, line.length) - 1);
  const [word] = /^([\p{L}\p{N}_]+|.?)/u.exec(line.text.slice(offset)) as RegExpExecArray;
  return { from: line.from + offset, to: line.from + offset + word.length };
}

/** The model's text. Tab is left to the browser, so that the keyboard can leave the editor. */
export class Editor {
  readonly #view: EditorView;
  readonly #access = new Compartment();

  constructor(parent: HTMLElement, onEdit: () => void, onPasteOverFiles: (text: string) => void) {
    this.#view = new EditorView({
      parent,
      extensions: [
        // Ctrl+Enter is the page's, and a dropped file is opened, not inserted.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
        EditorView.domEventHandlers({
          drop: (event) => event.dataTransfer?.types.includes("Files"),
          paste({ clipboardData }, { state: { readOnly } }) {
            if (readOnly) onPasteOverFiles(clipboardData?.getData("text/plain") ?? "");
            return readOnly;
          },
        }),
        EditorView.contentAttributes.of({ "aria-label": "The model" }),
        EditorView.updateListener.of((update) => update.docChanged && !update.state.readOnly && onEdit()),
        EditorView.lineWrapping,
        this.#access.of([]),
        history(),
        lineNumbers(),
        bracketMatching(),
        placeholder("x' = -k*x\ny = x/V"),
        language,
        syntaxHighlighting(colours),
        theme,
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Ctrl+Z brings back what this replaces. */
  show(text: string, { readOnly = false } = {}): void {
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      scrollIntoView: true,
      annotations: isolateHistory.of("full"),
      effects: this.#access.reconfigure(EditorState.readOnly.of(readOnly)),
    });
  }

  mark(error?: { readonly place: Place; readonly message: string }): void {
    const { state } = this.#view;
    const marks: Diagnostic[] = error
      ? [{ ...rangeAt(state.doc, error.place), severity: "error", message: error.message }]
      : [];
    this.#view.dispatch(setDiagnostics(state, marks));
  }

  /** Puts the cursor at the place, or leaves it where it is. */
  focus(place?: Place): void {
    const anchor = place && rangeAt(this.#view.state.doc, place).from;
    if (anchor !== undefined) this.#view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.#view.focus();
  }
}
