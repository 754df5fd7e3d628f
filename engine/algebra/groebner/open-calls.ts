/** Calls to an executor that a job has made, and whose results it takes later. */
export class OpenCalls<Result> {
  private readonly calls: Promise<Result>[] = [];

  get count(): number {
    return this.calls.length;
  }

  add(call: Promise<Result>): void {
    // Taking the call throws its error, if the job gets that far.
    call.catch(() => {});
    this.calls.push(call);
  }

  /** The first to end. There must be one. */
  async takeFirst(): Promise<Result> {
    const index = await Promise.race(this.calls.map((call, place) => call.then(() => place)));
    return this.calls.splice(index, 1)[0];
  }

  takeAll(): Promise<Result[]> {
    return Promise.all(this.calls.splice(0));
  }
}
