import { fromJSONSchema } from "zod";
import { InputError } from "../errors.ts";
import schema from "../result.schema.json" with { type: "json" };
import { LATEST_RESULT_FORMAT, missingOutput, type Result } from "../result.ts";
import { decodeText } from "./decode.ts";

/** A stored result, checked against the published schema. Throws InputError. */
export function readResult(input: Uint8Array | string): Result {
  const text = decodeText(input);
  let document: { format?: unknown } | null;
  try {
    document = JSON.parse(text);
  } catch {
    throw new InputError(
      "invalid",
      "this is not a result, as it is not JSON; write one with reparam MODEL --json > FILE",
    );
  }
  if (typeof document?.format === "number" && document.format > LATEST_RESULT_FORMAT) {
    throw new InputError("unsupported", `the result has format ${document.format}, which needs a later release`);
  }
  const { error } = fromJSONSchema(schema as object as Parameters<typeof fromJSONSchema>[0]).safeParse(document);
  if (error) {
    const [{ path, message }] = error.issues;
    throw new InputError(
      "invalid",
      `this is not a result as --json prints it: ${path.join(".") || "the whole"}: ${message}`,
    );
  }
  // The parsed copy would lack a name such as __proto__.
  const result = document as Result;
  const output = missingOutput(result);
  if (output !== undefined)
    throw new InputError("invalid", `an experiment measures ${output}, which is no output of its model`);
  return result;
}
