import { strToU8, zipSync } from "fflate";
import { EXTENSIONS, type Format } from "../../engine/formats/export/formats.ts";
import { newModelOf } from "../../engine/formats/export/new-model.ts";
import { exportModel } from "../../engine/formats/export/write-model.ts";
import type { Result } from "../../engine/result.ts";
import manifest from "../../package.json" with { type: "json" };
import { type ReportParts, reportBody, reportPage } from "../../report/result/page.ts";
import type { Question } from "../question.ts";
import { problemOf } from "./read.ts";

/** Put in by the build. */
declare const MATH_STYLE: string;

/** A result, with all that its report shows. */
export interface Answer extends Omit<ReportParts, "version" | "mathStyle"> {
  readonly result: Result;
}

export interface Download {
  readonly name: string;
  readonly content: Blob;
  readonly warnings: readonly string[];
}

export type DownloadKind = Format | "report" | "result";

const partsOf = (answer: Answer): ReportParts => ({ ...answer, version: manifest.version, mathStyle: MATH_STYLE });

export function renderReport(answer: Answer): string {
  return reportBody(answer.result, partsOf(answer)).markup;
}

export interface DownloadRequest {
  readonly answer: Answer;
  /** A new PEtab problem takes its data and bounds from the one that was asked about. */
  readonly question: Question;
  readonly kind: DownloadKind;
}

export async function writeDownload({ answer, question, kind }: DownloadRequest): Promise<Download> {
  const { result, title } = answer;
  const stem = title.replace(/\.\w+$/, "").replace(/[^\p{L}\p{N}_]+/gu, "-");
  const file = (ending: string, content: BlobPart, warnings: readonly string[] = []) => ({
    name: `${stem}-${ending}`,
    content: new Blob([content], { type: "application/octet-stream" }),
    warnings,
  });
  if (kind === "report") return file("report.html", reportPage(result, partsOf(answer)));
  if (kind === "result") return file("result.json", `${JSON.stringify(result, null, 2)}\n`);
  const offered = newModelOf(result);
  if (!offered) throw new Error("there is no new model");
  const origin = { result, problem: await problemOf(question) };
  const { files, warnings } = await exportModel(offered, kind, `${stem}-new${EXTENSIONS[kind][0]}`, origin);
  if (files.length === 1) return file(`new${EXTENSIONS[kind][0]}`, files[0].text, warnings);
  const archive = zipSync(Object.fromEntries(files.map(({ name, text }) => [name, strToU8(text)])));
  return file(`new-${kind}.zip`, archive as BlobPart, warnings);
}

export const hasModelToExport = (result: Result) => newModelOf(result) !== null;
