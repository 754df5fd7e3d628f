import { standardError } from "./output.ts";

/** Quick work shows nothing. */
const QUIET_SECONDS = 1;
const TICK_MILLISECONDS = 250;
/** A log gets a line for each stage, and a sign of life this often. */
const LOG_INTERVAL_SECONDS = 30;
const CLEAR_LINE = "\r\x1b[K";

/** The stage and the time used, on standard error: one line that is redrawn on a terminal, plain lines elsewhere. */
export class ProgressLine {
  hasEnded = false;
  private stage = "starting";
  private shown: { readonly stage: string; readonly seconds: number } | null = null;
  private readonly timer = setInterval(() => this.draw(), TICK_MILLISECONDS).unref();

  show(stage: string): void {
    this.stage = stage;
  }

  end(): void {
    this.hasEnded = true;
    clearInterval(this.timer);
    this.clear();
  }

  /** Makes room for other text. The line comes back below it. */
  clear(): void {
    if (this.shown && standardError.terminal) void standardError.write(CLEAR_LINE);
  }

  private draw(): void {
    const { stage, shown } = this;
    const seconds = process.uptime();
    if (seconds < QUIET_SECONDS) return;
    const line = `[${seconds.toFixed(1)} s] ${stage}`;
    const { terminal } = standardError;
    if (terminal) void standardError.write(CLEAR_LINE + line.slice(0, (terminal.columns || 80) - 1));
    else if (shown?.stage !== stage || seconds > shown.seconds + LOG_INTERVAL_SECONDS)
      void standardError.write(`${line}\n`);
    else return;
    this.shown = { stage, seconds };
  }
}
