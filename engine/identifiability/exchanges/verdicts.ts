import type { Result, Verdict } from "../../result.ts";

export const EXCHANGED = "each exchange takes solutions to solutions with the same outputs";

/** The result with the verdict `local` for each locally identifiable name that one of its exchanges moves. */
export function withExchangeVerdicts(result: Result): Result {
  const { identifiability, exchanges = [], claims = { exact: [], probabilistic: [] } } = result;
  if (!identifiability || exchanges.length === 0) return result;
  const settled = (part: "parameters" | "states") => {
    const isMoved = (name: string) => exchanges.some((exchange) => Object.hasOwn(exchange[part], name));
    const settle = (name: string, verdict: Verdict) =>
      verdict === "at-least-local" && isMoved(name) ? "local" : verdict;
    return Object.fromEntries(
      Object.entries(identifiability[part]).map(([name, verdict]) => [name, settle(name, verdict)]),
    );
  };
  return {
    ...result,
    identifiability: { ...identifiability, parameters: settled("parameters"), states: settled("states") },
    claims: { ...claims, exact: [...new Set([...claims.exact, EXCHANGED])] },
  };
}
