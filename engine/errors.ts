export interface Place {
  readonly line: number;
  readonly column: number;
  /** Given where a model is several files. */
  readonly file?: string;
}

/** Input that is refused. The message gives the place, the cause and, where there is one, the mend. */
export class InputError extends Error {
  readonly status: "invalid" | "unsupported";
  /** The cause and the mend, without the place. */
  readonly detail: string;
  readonly place: Place | undefined;
  /** The file or the option that is at fault, where the message names one. */
  readonly origin: string | undefined;

  constructor(status: "invalid" | "unsupported", detail: string, place?: Place, origin = place?.file) {
    const where = [origin, place && `line ${place.line}, column ${place.column}`].filter(Boolean).join(", ");
    super(where ? `${where}: ${detail}` : detail);
    this.name = "InputError";
    this.status = status;
    this.detail = detail;
    // A token or an XML element may serve as the place, and must not travel with the error.
    this.place = place && { line: place.line, column: place.column, ...(origin !== undefined && { file: origin }) };
    this.origin = origin;
  }

  /** The same refusal with this place, unless it has one. */
  at(place: Place): InputError {
    return this.place ? this : new InputError(this.status, this.detail, place);
  }

  /** The same refusal as one of this file or option, unless it names another. */
  from(origin: string): InputError {
    return this.origin === undefined ? new InputError(this.status, this.detail, this.place, origin) : this;
  }
}

/** A search used up the work that its caller allowed. Work is counted, never timed, so that replays agree. */
export class WorkLimitExceeded extends Error {
  constructor(what: string) {
    super(`${what} needs more work than it was allowed`);
    this.name = "WorkLimitExceeded";
  }
}
