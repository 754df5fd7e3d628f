import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../engine/errors.ts";
import type { Result, Status } from "../../engine/result.ts";
import type { WriteFile } from "../../report/sweep/render.ts";
import { DETAILS_FOLDER } from "../../report/sweep/script.ts";
import type { JobLimits } from "../reuse.ts";
import { parseStored } from "../stored-format.ts";
import type { Plan } from "./plan.ts";

/** A line of RUN/journal.jsonl. It is written after its result, so a sweep that is killed loses nothing it noted. */
export interface JournalLine extends JobLimits {
  readonly id: string;
  readonly key: string;
  readonly status: Status;
  readonly seconds: number;
  readonly reused: boolean;
}

const PLAN = "run.json";
const JOURNAL = "journal.jsonl";

const RUN_FILE =
  /^(results|models|run\.json|journal\.jsonl|summary\.(json|csv)|index\.(html|files)|log\.txt|runner\.pid|cancel)($|[/\\])/;

/** Whether a path in a run folder is one that sweeps write. */
export function isRunFile(path: string): boolean {
  return RUN_FILE.test(path);
}

/** The files of one sweep. */
export class RunFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  file(name: string): string {
    return join(this.path, name);
  }

  /**
   * A sweep overwrites its own files, so it takes no folder in which those names are somebody else's.
   * Returns a function that removes what this call made.
   */
  create(): () => void {
    let firstMade: string | undefined;
    try {
      firstMade = mkdirSync(this.path, { recursive: true });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new InputError(
        "invalid",
        `cannot make the folder ${this.path}: ${code === "EEXIST" ? "it is a file" : message}`,
      );
    }
    if (existsSync(this.file(JOURNAL))) return () => {};
    const taken = readdirSync(this.path).find(isRunFile);
    if (taken)
      throw new InputError("invalid", `${this.path} holds ${taken} but is no run folder; choose another --out`);
    this.write(JOURNAL, "");
    mkdirSync(this.file("results"));
    return () => {
      for (const name of [JOURNAL, "results", "models"]) rmSync(this.file(name), { recursive: true, force: true });
      // Another program may have put files into a parent folder meanwhile.
      for (let path = this.path; firstMade && path.startsWith(firstMade); path = dirname(path)) {
        if (readdirSync(path).length === 0) rmdirSync(path);
      }
    };
  }

  hasPlan(): boolean {
    return existsSync(this.file(PLAN));
  }

  holdsDownloads(): boolean {
    const models = this.file("models");
    return (
      existsSync(models) &&
      readdirSync(models, { recursive: true, withFileTypes: true }).some((entry) => entry.isFile())
    );
  }

  readPlan(): Plan {
    if (!this.hasPlan()) throw new InputError("invalid", `${this.path} is no run folder: it has no ${PLAN}`);
    return parseStored(readFileSync(this.file(PLAN), "utf8"), this.file(PLAN));
  }

  writePlan(plan: Plan): void {
    this.write(PLAN, JSON.stringify(plan));
  }

  /** The last line of each model. One that a crash cut short is passed over. */
  readJournal(): Map<string, JournalLine> {
    const lines = new Map<string, JournalLine>();
    if (!existsSync(this.file(JOURNAL))) return lines;
    for (const text of readFileSync(this.file(JOURNAL), "utf8").split("\n")) {
      const line = parseOrNull<JournalLine>(text);
      if (line) lines.set(line.id, line);
    }
    return lines;
  }

  /** Drops every model but these, with its result. */
  keepOnly(lines: readonly JournalLine[]): void {
    this.write(JOURNAL, lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
    const kept = new Set(lines.map(({ id }) => `${id}.json`));
    mkdirSync(this.file("results"), { recursive: true });
    for (const name of readdirSync(this.file("results"))) {
      if (/\.(json|partial)$/.test(name) && !kept.has(name)) rmSync(this.file(`results/${name}`));
    }
  }

  record(line: JournalLine, result: Result): void {
    this.write(`results/${line.id}.json`, `${JSON.stringify(result, null, 2)}\n`);
    // The leading line end closes a line that a crash left open.
    appendFileSync(this.file(JOURNAL), `\n${JSON.stringify(line)}`);
  }

  /** Null if the file is missing or damaged. */
  readResult(id: string): Result | null {
    const path = this.file(`results/${id}.json`);
    return existsSync(path) ? parseOrNull(readFileSync(path, "utf8")) : null;
  }

  writeReport(render: (writeFile: WriteFile) => string): void {
    rmSync(this.file(DETAILS_FOLDER), { recursive: true, force: true });
    const page = render((name, text) => {
      mkdirSync(this.file(DETAILS_FOLDER), { recursive: true });
      this.write(name, text);
    });
    this.write("index.html", page);
  }

  /** Readers see the old file or the new one, never a part. */
  write(name: string, text: string): void {
    const partial = this.file(`${name}.${process.pid}.partial`);
    writeFileSync(partial, text);
    renameSync(partial, this.file(name));
  }
}

function parseOrNull<Value>(text: string): Value | null {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
