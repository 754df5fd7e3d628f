export interface Place {
  readonly line: number;
  readonly column: number;
  /** Given where a model is several files. */
  readonly file?: string;
}

/** Input that is refused. The message gives the place, the cause and, where there is one, the mend. */
export class InputError extends Error {
  readonly status: "invalid" | "unsupported";
  readonly place: Place | undefined;

  constructor(status: "invalid" | "unsupported", cause: string, place?: Place) {
    const file = place?.file === undefined ? "" : `${place.file}, `;
    super(place ? `${file}line ${place.line}, column ${place.column}: ${cause}` : cause);
    this.name = "InputError";
    this.status = status;
    this.place = place;
  }
}

/** A search used up the work that its caller allowed. Work is counted, never timed, so that replays agree. */
export class WorkLimitExceeded extends Error {
  constructor(what: string) {
    super(`${what} needs more work than it was allowed`);
    this.name = "WorkLimitExceeded";
  }
}
