// Files that the user drops on the page or picks in a dialog.
import { element } from "./dom.ts";
import type { Files } from "./question.ts";

async function filesUnder(entry: FileSystemEntry): Promise<[string, File][]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [[entry.fullPath.slice(1), file]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: [string, File][][] = [];
  for (;;) {
    // A reader gives a folder's entries in batches, and then an empty one.
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.filter(({ name }) => !name.startsWith(".")).map(filesUnder))));
  }
}

const named = (file: File): [string, File] => [file.webkitRelativePath || file.name, file];

async function droppedFiles({ items }: DataTransfer): Promise<Files> {
  const lists = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesUnder(entry);
    return file ? [named(file)] : [];
  });
  return new Map((await Promise.all(lists)).flat());
}

export function listenForFiles(open: (files: Promise<Files>) => void): void {
  for (const [button, id] of [
    ["open-files", "file-picker"],
    ["open-folder", "folder-picker"],
  ]) {
    const picker = element<HTMLInputElement>(id);
    element(button).addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      if (picker.files?.length) open(Promise.resolve(new Map([...picker.files].map(named))));
      // Otherwise picking the same file again would be no change.
      picker.value = "";
    });
  }
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      element("question").classList.toggle("dragging", type === "dragover");
      if (type === "drop") open(droppedFiles(event.dataTransfer));
    });
  }
}
