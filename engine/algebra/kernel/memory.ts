/** A block's size must fit the kernel's 32-bit addresses. */
const ADDRESSABLE_BYTES = 2 ** 32 - 2 ** 17;

let limit = ADDRESSABLE_BYTES;

export class KernelOutOfMemory extends Error {
  constructor() {
    super("the Gröbner kernel ran out of memory");
  }
}

/** Caps the WebAssembly memory of this thread's later computations. Infinity removes the cap. */
export function setKernelMemoryLimit(bytes: number): void {
  limit = Math.min(bytes, ADDRESSABLE_BYTES);
}

export function kernelMemoryLimit(): number {
  return limit;
}
