/** Writes to standard error under NODE_DEBUG=hypercircle. In a browser it does nothing. */
export const debug: (format: string, ...values: unknown[]) => void =
  globalThis.process?.getBuiltinModule("node:util").debuglog("hypercircle") ?? (() => {});
