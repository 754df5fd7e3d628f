export function stackName(): string {
  return process.env.HYPERCIRCLE_STACK || "Hypercircle";
}

export function localstackPort(): number {
  return Number(process.env.HYPERCIRCLE_LOCALSTACK_PORT || 4566);
}

/** All that a client needs for LocalStack, so that it never looks for a real account's credentials. */
export function localstackSettings(port = localstackPort()) {
  return {
    endpoint: `http://127.0.0.1:${port}`,
    region: "us-east-1",
    credentials: { accessKeyId: "test", secretAccessKey: "test" },
  };
}
