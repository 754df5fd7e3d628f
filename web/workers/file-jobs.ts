import { convertToText, namesToChoose, openFiles, outlineOf, previewOf, readQuestion } from "./read.ts";
import { hasModelToExport, renderReport, writeDownload } from "./write.ts";

/** What the page leaves to a worker, since a large model would make it stall. */
export const FILE_JOBS = {
  open: openFiles,
  read: readQuestion,
  names: namesToChoose,
  outline: outlineOf,
  preview: previewOf,
  convert: convertToText,
  render: renderReport,
  exportable: hasModelToExport,
  write: writeDownload,
};
