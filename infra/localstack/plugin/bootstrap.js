// The Node side of hypercircle_runtime.py: what Lambda's own runtime does for a handler.
import { createWriteStream } from "node:fs";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const replies = createWriteStream("", { fd: Number(process.argv[2]) });
const [file, name] = process.env._HANDLER.split(".");
const handler = (await import(pathToFileURL(`${file}.js`)))[name];

async function invoke(request) {
  const context = {
    awsRequestId: request["invoke-id"],
    invokedFunctionArn: request["invoked-function-arn"],
    functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
    functionVersion: process.env.AWS_LAMBDA_FUNCTION_VERSION,
    memoryLimitInMB: process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
    getRemainingTimeInMillis: () => request.deadline * 1000 - Date.now(),
  };
  try {
    return { isError: false, payload: (await handler(JSON.parse(request.payload), context)) ?? null };
  } catch (error) {
    return { isError: true, payload: { errorType: error.name, errorMessage: error.message } };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  replies.write(`${JSON.stringify(await invoke(JSON.parse(line)))}\n`);
}
process.exit();
