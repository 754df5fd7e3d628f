import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { localstackSettings } from "../../batch/cloud/stack-name.ts";

const PACKAGE = "localstack-core[runtime]==4.13.1";
const PATIENCE_MILLISECONDS = 180_000;

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const ROOT = here("../..");
const VENV = join(ROOT, ".localstack/venv");
const PYTHON = join(VENV, "bin/python");

const folderOf = (port: number) => join(ROOT, ".localstack", String(port));
const markerOf = (port: number) => join(folderOf(port), "running");
export const logOf = (port: number) => join(folderOf(port), "log.txt");

/** Shows the command's output only if it fails. */
async function run(command: string, words: readonly string[], env = process.env): Promise<void> {
  const child = spawn(command, words, { cwd: ROOT, env, stdio: ["ignore", "pipe", "pipe"] });
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => output.push(chunk));
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`${[command, ...words].join(" ")} failed:\n${Buffer.concat(output)}`);
}

const pythonCommand = () => process.env.PYTHON || "python3";

/** Why LocalStack cannot run on this machine, or null. */
export async function obstacle(): Promise<string | null> {
  if (process.platform === "win32") return "LocalStack without Docker needs Linux, macOS or WSL";
  const check = "import ensurepip, sys; sys.exit(sys.version_info < (3, 11))";
  return run(pythonCommand(), ["-c", check]).then(
    () => null,
    () => "LocalStack needs Python 3.11 or later with venv, as python3 or named by PYTHON",
  );
}

async function install(onStep: (text: string) => void): Promise<void> {
  const stamp = join(VENV, "installed");
  const wanted = `${PACKAGE}\n${readFileSync(here("constraints.txt"), "utf8")}`;
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  onStep(`installing ${PACKAGE} into .localstack/`);
  await run(pythonCommand(), ["-m", "venv", "--clear", VENV]);
  const quietly = ["--quiet", "--no-compile", "--disable-pip-version-check"];
  await run(PYTHON, ["-m", "pip", "install", ...quietly, "--constraint", here("constraints.txt"), PACKAGE]);
  writeFileSync(stamp, wanted);
}

/** Built from nothing, so that no real credentials, profile or proxy reaches LocalStack or the CDK command. */
function isolatedEnvironment(port: number): NodeJS.ProcessEnv {
  const { endpoint, region, credentials } = localstackSettings(port);
  return {
    PATH: process.env.PATH,
    HYPERCIRCLE_STACK: process.env.HYPERCIRCLE_STACK,
    HOME: folderOf(port),
    TMPDIR: join(folderOf(port), "tmp"),
    AWS_ENDPOINT_URL: endpoint,
    AWS_REGION: region,
    AWS_DEFAULT_REGION: region,
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: "true",
  };
}

function localstackEnvironment(port: number): NodeJS.ProcessEnv {
  const { AWS_ENDPOINT_URL: _endpoint, ...isolated } = isolatedEnvironment(port);
  const closedPort = "http://127.0.0.1:9";
  return {
    ...isolated,
    // Inside any container, LocalStack would otherwise take it for its own.
    OVERRIDE_IN_DOCKER: "0",
    DOCKER_BRIDGE_IP: "127.0.0.1",
    // No DNS server, telemetry, download or call to the vendor.
    DNS_ADDRESS: "0",
    DISABLE_EVENTS: "1",
    SKIP_SSL_CERT_DOWNLOAD: "1",
    API_ENDPOINT: closedPort,
    ANALYTICS_API: closedPort,
    // The URLs that it returns would otherwise need public DNS.
    GATEWAY_LISTEN: `127.0.0.1:${port}`,
    LOCALSTACK_HOST: `127.0.0.1:${port}`,
    SQS_ENDPOINT_STRATEGY: "path",
    FILESYSTEM_ROOT: join(folderOf(port), "root"),
    CONFIG_DIR: join(folderOf(port), "config"),
    XDG_CACHE_HOME: join(folderOf(port), "cache"),
    SERVICES: "s3,sqs,sns,lambda,cloudformation,events,iam,sts,ssm,logs,cloudwatch",
    LAMBDA_EVENT_SOURCE_MAPPING_POLL_INTERVAL_SEC: "0.01",
    LAMBDA_EVENT_SOURCE_MAPPING_MAX_BACKOFF_ON_EMPTY_POLL_SEC: "0.2",
    // Storing them costs as much as serving the queues, and nothing here reads them.
    SQS_DISABLE_CLOUDWATCH_METRICS: "1",
    LAMBDA_RUNTIME_EXECUTOR: "node-process",
    PYTHONPATH: here("plugin"),
    PYTHONUNBUFFERED: "1",
    HYPERCIRCLE_NODE: process.execPath,
  };
}

function isListening(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function waitUntil(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MILLISECONDS; !(await holds()); await sleep(100)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
  }
}

async function launch(port: number, endsWithCaller: boolean): Promise<void> {
  rmSync(folderOf(port), { recursive: true, force: true });
  mkdirSync(join(folderOf(port), "tmp"), { recursive: true });
  const log = openSync(logOf(port), "a");
  writeFileSync(markerOf(port), "");
  const words = [here("launcher.py"), markerOf(port), ...(endsWithCaller ? [String(process.pid)] : [])];
  const child = spawn(PYTHON, words, { env: localstackEnvironment(port), detached: true, stdio: ["ignore", log, log] });
  closeSync(log);
  writeFileSync(markerOf(port), String(child.pid));
  await waitUntil(`LocalStack to start; see ${logOf(port)}`, () => {
    const text = readFileSync(logOf(port), "utf8");
    if (child.exitCode !== null || child.signalCode !== null) throw new Error(`LocalStack did not start:\n${text}`);
    return /^Ready\.$/m.test(text);
  }).finally(() => child.unref());
}

export function processOf(port: number): number {
  return Number(readFileSync(markerOf(port), "utf8"));
}

/** S3 answers every request with 503 until `during` has ended. */
export async function withS3Outage(port: number, during: () => Promise<unknown>): Promise<void> {
  const flag = join(folderOf(port), "s3-outage");
  writeFileSync(flag, "");
  await during().finally(() => rmSync(flag));
}

export interface UpOptions {
  readonly port: number;
  /** The stack's settings, as for `cdk deploy -c`. */
  readonly context?: Readonly<Record<string, string | number>>;
  readonly endsWithCaller?: boolean;
  readonly onStep?: (text: string) => void;
}

/** Installs and starts LocalStack unless it is running, and deploys the stack with the ordinary CDK command. */
export async function up({ port, context = {}, endsWithCaller = false, onStep = () => {} }: UpOptions): Promise<void> {
  const reason = await obstacle();
  if (reason) throw new Error(reason);
  if (!(await isListening(port))) {
    await install(onStep);
    onStep(`starting LocalStack on 127.0.0.1:${port}`);
    await launch(port, endsWithCaller);
  } else if (!existsSync(markerOf(port))) {
    throw new Error(`another program listens on port ${port}; choose one with HYPERCIRCLE_LOCALSTACK_PORT`);
  }
  const assembly = join(folderOf(port), "cdk.out");
  const env = { ...isolatedEnvironment(port), CDK_DISABLE_CLI_TELEMETRY: "true", CDK_DISABLE_VERSION_CHECK: "true" };
  const cdk = (...words: string[]) =>
    run(process.execPath, [join(ROOT, "node_modules/aws-cdk/bin/cdk"), ...words, "--no-notices"], env);
  const settings = Object.entries({ localstack: true, watchdogSeconds: 30, ...context }).flatMap((entry) => [
    "-c",
    entry.join("="),
  ]);
  onStep("cdk synth");
  await cdk("synth", "--quiet", "--output", assembly, ...settings);
  onStep("cdk bootstrap");
  await cdk("bootstrap", "--app", assembly);
  onStep("cdk deploy");
  await cdk("deploy", "--app", assembly, "--require-approval", "never");
}

/** Ends the LocalStack that `up` started, with all that it holds. Its log stays. False if there was none. */
export async function down(port: number): Promise<boolean> {
  if (!existsSync(markerOf(port))) return false;
  rmSync(markerOf(port));
  await waitUntil(`port ${port} to close`, async () => !(await isListening(port)));
  return true;
}
