// The package's public interface. Everything here is a promise to users, so it stays small.
import { analysisResult } from "../batch/analysis-result.ts";
import { compareWithStated } from "../batch/notices.ts";
import { runJob } from "../batch/run-job.ts";
import { InputError } from "../engine/errors.ts";
import { statesMore } from "../engine/formats/notices.ts";
import { readModel } from "../engine/formats/read-model.ts";
import { readOptionsOf } from "../engine/formats/read-options.ts";
import { modelToJson } from "../engine/model/json.ts";
import type { ModelJson } from "../engine/model/types.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import { emptyResult, type Result } from "../engine/result.ts";

export type { ExperimentJson as Experiment } from "../engine/model/types.ts";
export type { Identifiability, Reparametrization, Result, Status, Verdict } from "../engine/result.ts";
export { InputError };

/** A model as plain data. The models inside a result have this form too. */
export interface Model extends ModelJson {
  /** The choices made in reading it. A result repeats them. */
  readonly assumptions?: readonly string[];
  /** Why an answer may not be to the question meant. A result repeats them too. */
  readonly notices?: readonly string[];
}

export interface ParseOptions {
  /** Observe every state, or these expressions, instead of the model's outputs. */
  readonly outputs?: "all" | readonly string[];
  /** More parameters whose values are known. */
  readonly known?: readonly string[];
  /** Put in the nominal values of the parameters that stand in exponents. */
  readonly nominalExponents?: boolean;
  /** Make experiments of the initial values and timed events that the source states. */
  readonly stated?: boolean;
  /** Ignore the source's experiments. */
  readonly generic?: boolean;
  /** Which of a script's models to read. */
  readonly model?: string;
}

export interface Progress {
  /** In words, for display. The wording may change between releases. */
  readonly stage: string;
}

export interface AnalysisOptions {
  /** Stops the work at once. The promise then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called when a stage starts. If it throws, the work stops and the promise rejects with that error. */
  readonly onProgress?: (progress: Progress) => void;
  /** Then the result has the status `timeout`, and holds what was found. */
  readonly timeoutSeconds?: number;
  /** Of the random points and primes. The default is 1. */
  readonly seed?: number;
  /** How many threads compute at once. The default is the number of cores. */
  readonly jobs?: number;
}

export interface IdentifyOptions extends AnalysisOptions {
  /** Stop after the local analysis. */
  readonly local?: boolean;
}

export interface ReparametrizeOptions extends AnalysisOptions {
  /** Stop at a locally identifiable model, which is then the result's `localReparametrization`. */
  readonly local?: boolean;
  readonly method?: "auto" | "witness";
  /** Look for a model with polynomial right sides. */
  readonly polynomial?: boolean;
}

/** For a parsed model whose source states more: the same as stated, with which its verdicts are compared. */
const statedForms = new WeakMap<Model, { unedited: string; stated: ModelJson }>();

/** Reads the content of a model file: equations in any spelling, JSON, SBML or a COMBINE archive. Rejects with an InputError. */
export async function parseModel(source: string | Uint8Array, options: ParseOptions = {}): Promise<Model> {
  if (typeof source !== "string" && !(source instanceof Uint8Array)) {
    throw new TypeError("parseModel takes the content of a model file, as a string or a Uint8Array");
  }
  const outputs = typeof options.outputs === "string" ? options.outputs : options.outputs?.join(", ");
  const reading = readOptionsOf({ ...options, outputs });
  const read = await readModel(source, reading);
  const { assumptions, notices = [] } = read;
  const model = { ...modelToJson(read.model), assumptions, ...(notices.length > 0 && { notices }) };
  if (statesMore(read, reading)) {
    const stated = await readModel(source, { ...reading, stated: true }).catch(unlessRefused);
    if (stated) statedForms.set(model, { unedited: JSON.stringify(model), stated: modelToJson(stated.model) });
  }
  return model;
}

function unlessRefused(error: unknown): null {
  if (error instanceof InputError) return null;
  throw error;
}

/** Which parameters, and which functions of them, the outputs determine. */
export function identify(model: Model, options: IdentifyOptions = {}): Promise<Result> {
  return analyse(model, { goal: options.local ? "local" : "identify", method: "auto", polynomial: false }, options);
}

/** The same, and an equivalent model whose parameters are all globally identifiable. */
export function reparametrize(model: Model, options: ReparametrizeOptions = {}): Promise<Result> {
  const { method = "auto", polynomial = false } = options;
  return analyse(model, { goal: options.local ? "local-model" : "reparam", method, polynomial }, options);
}

async function analyse(
  model: Model,
  what: Pick<AnalysisRequest, "goal" | "method" | "polynomial">,
  { signal, onProgress, timeoutSeconds, seed = 1, jobs }: AnalysisOptions,
): Promise<Result> {
  if (typeof model?.states !== "object") throw new TypeError("expected a model, as `await parseModel(text)` gives it");
  demand(what.method === "auto" || what.method === "witness", 'method must be "auto" or "witness"');
  demand(
    what.goal !== "local-model" || (what.method === "auto" && !what.polynomial),
    "local takes neither method nor polynomial",
  );
  demand(Number.isSafeInteger(seed) && seed >= 0, "seed must be a whole number");
  demand(jobs === undefined || (Number.isInteger(jobs) && jobs >= 1), "jobs must be a positive whole number");
  demand(
    timeoutSeconds === undefined || (Number.isFinite(timeoutSeconds) && timeoutSeconds > 0),
    "timeoutSeconds must be a positive number",
  );
  signal?.throwIfAborted();

  let request: AnalysisRequest;
  try {
    // A caller may have built or edited the model, so it gets the checks that a file gets.
    const { assumptions = [], notices, ...json } = model;
    request = {
      ...what,
      model: modelToJson((await readModel(JSON.stringify(json, null, 2))).model),
      assumptions,
      notices,
      seed,
    };
  } catch (error) {
    if (error instanceof InputError) return emptyResult(error.status, error.message);
    throw error;
  }

  const started = performance.now();
  const form = statedForms.get(model);
  const isUnedited = form !== undefined && form.unedited === JSON.stringify(model);
  const compare = isUnedited ? await compareWithStated(form.stated, seed, { timeoutSeconds, signal }) : null;

  const stop = new AbortController();
  const forward = () => stop.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", forward);
  try {
    const outcome = await runJob<AnalysisRequest, Result>("analysis", request, {
      jobs,
      timeoutSeconds: timeoutSeconds && Math.max(timeoutSeconds - (performance.now() - started) / 1000, 0),
      signal: stop.signal,
      onProgress(stage) {
        try {
          if (!stop.signal.aborted) onProgress?.({ stage });
        } catch (error) {
          stop.abort(error);
        }
      },
    });
    stop.signal.throwIfAborted();
    const result = analysisResult(outcome, request);
    return compare?.(result) ?? result;
  } finally {
    signal?.removeEventListener("abort", forward);
  }
}

function demand(condition: boolean, message: string): void {
  if (!condition) throw new RangeError(message);
}
