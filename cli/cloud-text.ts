import type { TaskTrace } from "../batch/cloud/job-record.ts";
import { count } from "./text.ts";

/** How a job in the cloud was split, with a line for each kind of task. */
export function describeCloudTasks(run: string, tasks: readonly TaskTrace[]): string {
  if (tasks.length === 0) return `run ${run} needed no split`;
  const lines = [...new Set(tasks.map(({ kind }) => kind))].map((kind) => {
    const own = tasks.filter((task) => task.kind === kind);
    const invocations = new Set(own.flatMap(({ invocation }) => invocation ?? []));
    const stopped = own.filter(({ invocation }) => invocation === null).length;
    const ended = `${count(own.length - stopped, "task")} in ${count(invocations.size, "invocation")}`;
    return `  ${kind}: ${ended}${stopped > 0 ? `, ${stopped} stopped early` : ""}`;
  });
  return [`run ${run} was split:`, ...lines].join("\n");
}
