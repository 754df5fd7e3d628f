import { playSchedules } from "../test/batch/cloud/simulation/schedule.ts";
import { cpuSeconds, startTable } from "./measure.ts";

const REPORT_EVERY = 5000;

/** Plays seeded fault schedules, and throws at the first that loses, repeats or spoils anything. */
export async function schedulesTable(count: number, first: number): Promise<void> {
  const schedulesWith = new Map<string, number>();
  const last = first + count - 1;
  for (let from = first; from <= last; from += REPORT_EVERY) {
    const to = Math.min(from + REPORT_EVERY - 1, last);
    await playSchedules(from, to, schedulesWith);
    console.error(`seeds ${first} to ${to} passed, in ${cpuSeconds().toFixed(0)} CPU seconds`);
  }
  const printRow = startTable(["event", "schedules"]);
  for (const row of [...schedulesWith].sort()) printRow(row);
}
