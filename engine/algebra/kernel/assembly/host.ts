// What the host provides. Each of these throws there, which unwinds the kernel.

export declare function outOfMemory(): void;
export declare function outOfWork(): void;
export declare function exponentOverflow(): void;
