/** The limits that a job ran under. null is none. */
export interface JobLimits {
  readonly timeoutSeconds: number | null;
  readonly memoryMegabytes: number | null;
}

/** An answer stands for good, a stop at a limit until a limit is raised, and a fault is always tried again. */
export function stillStands(ending: "answer" | "limit" | "fault", then: JobLimits, now: JobLimits): boolean {
  if (ending !== "limit") return ending === "answer";
  const isRaised = (limit: keyof JobLimits) => (now[limit] ?? Infinity) > (then[limit] ?? Infinity);
  return !isRaised("timeoutSeconds") && !isRaised("memoryMegabytes");
}
