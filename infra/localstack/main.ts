// npm run localstack:up [-- name=value ...] and npm run localstack:down
import { localstackPort } from "../../batch/cloud/stack-name.ts";
import { down, logOf, up } from "./control.ts";

const [action, ...settings] = process.argv.slice(2);
const port = localstackPort();
try {
  if (action === "up") {
    const context = Object.fromEntries(settings.filter((word) => word !== "-c").map((word) => word.split("=")));
    await up({ port, context, onStep: console.error });
    console.log(`The stack is up: use --backend localstack. LocalStack's log is ${logOf(port)}`);
  } else console.log((await down(port)) ? "LocalStack has ended." : "LocalStack is not running.");
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
