// What to tell a user whose file states more than the analysis used.
import type { ReadModel } from "../model/types.ts";
import type { Result, Verdict } from "../result.ts";
import type { ReadOptions } from "./read-options.ts";

/** More names would bury the advice. */
const MOST_NAMES = 12;

export function listed(names: readonly string[]): string {
  if (names.length <= MOST_NAMES) return names.join(", ");
  return `${names.slice(0, MOST_NAMES).join(", ")} and ${names.length - MOST_NAMES} more`;
}

/** Whether the file states something that the user neither asked for nor declined. */
export function statesMore({ unused }: ReadModel, { generic }: ReadOptions): boolean {
  return unused !== undefined && !generic;
}

export function statedNotices(read: ReadModel, options: ReadOptions): string[] {
  if (options.stated && !read.model.experiments) {
    return ["The file states no initial values, so --stated changes nothing. To state one, write x(0) = ..."];
  }
  if (!statesMore(read, options)) return [];
  const cause = `The file states ${read.unused}, but this answer is for generic initial values.`;
  return [`${cause} Pass --stated to analyse what it states, or --generic if you mean this question.`];
}

/** A conversion gives no answer, so it words the notice about `stated` in its own way. */
export function conversionNotices(read: ReadModel, options: ReadOptions): string[] {
  const notices = read.notices ?? [];
  if (!statesMore(read, options)) return [...notices];
  const [aboutAnswer] = statedNotices(read, options);
  const own = `The file states ${read.unused}. Pass --stated to write them as experiments.`;
  return notices.map((notice) => (notice === aboutAnswer ? own : notice));
}

/** The result with a notice of the local verdicts that differ in `stated`, the local analysis of the same file as stated. */
export function withVerdictChanges(generic: Result, stated: Result): Result {
  if (!generic.identifiability || !stated.identifiability) return generic;
  const before = new Map(Object.entries(generic.identifiability.parameters));
  const after = Object.entries(stated.identifiability.parameters);
  const isDetermined = (verdict?: Verdict) => verdict !== undefined && verdict !== "non" && verdict !== "open";
  const names = (test: (was: Verdict | undefined, is: Verdict) => boolean) =>
    after.filter(([name, verdict]) => test(before.get(name), verdict)).map(([name]) => name);
  const groups = [
    [names((was, is) => was === "non" && isDetermined(is)), "would be at least locally identifiable"],
    [names((was, is) => isDetermined(was) && is === "non"), "would not be identifiable"],
    [names((was, is) => isDetermined(was) && is === "open"), "might not be identifiable"],
    [names((was, is) => was === "non" && is === "open"), "might be identifiable"],
  ] as const;
  const changes = groups.filter(([group]) => group.length > 0).map(([group, change]) => `${listed(group)} ${change}`);
  const notice = `With --stated, ${changes.join("; ") || "none of these parameters would change its local verdict"}.`;
  return { ...generic, notices: [...(generic.notices ?? []), notice] };
}
