import { fstatSync, writeSync } from "node:fs";

/**
 * Standard output or standard error. Opening Node's stream for one takes a tenth as long as analysing a small model.
 * So files and pipes are written to directly, and the stream is for a terminal, or for a pipe that cannot take more.
 */
export class Outlet {
  #stream: NodeJS.WriteStream | undefined;

  constructor(
    private readonly descriptor: number,
    private readonly open: () => NodeJS.WriteStream,
    private readonly onError: (error: NodeJS.ErrnoException) => void,
  ) {}

  get terminal(): NodeJS.WriteStream | undefined {
    return fstatSync(this.descriptor).isCharacterDevice() && this.#opened().isTTY ? this.#stream : undefined;
  }

  /** Settles once this text and all before it are written. It need not be awaited. */
  write(text: string | Uint8Array): Promise<void> {
    const rest = this.#stream || this.terminal ? text : this.#writeDirectly(text);
    return new Promise((written) => (rest === null ? written() : this.#opened().write(rest, () => written())));
  }

  /** Returns what the stream has to write, if anything. */
  #writeDirectly(text: string | Uint8Array): Uint8Array | null {
    const bytes = typeof text === "string" ? Buffer.from(text) : text;
    let done = 0;
    try {
      while (done < bytes.length) done += writeSync(this.descriptor, bytes, done);
    } catch {
      // The stream waits if the pipe is full. It meets any other error again, and reports it.
      return bytes.subarray(done);
    }
    return null;
  }

  #opened(): NodeJS.WriteStream {
    this.#stream ??= this.open().on("error", this.onError);
    return this.#stream;
  }
}
