import { expect } from "vitest";
import { InputError } from "../../../../engine/errors.ts";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { modelToJson } from "../../../../engine/model/json.ts";

export const read = async (input, options?) => modelToJson((await readModel(input, options)).model);

export const noticesOf = async (input, options?) => (await readModel(input, options)).notices.join("\n");

export const refusal = (input, options?) =>
  readModel(input, options).then(
    () => expect.unreachable("the model was read"),
    (error) => (error instanceof InputError ? `${error.status}: ${error.message}` : Promise.reject(error)),
  );
