// What the host provides.

// Each of these throws there, which unwinds the kernel.
export declare function outOfMemory(): void;
export declare function outOfWork(): void;
export declare function exponentOverflow(): void;

// A section of a recording: see engine/algebra/kernel/program.ts. The host copies it.
export declare function takeSection(steps: usize, stepWords: i32, placements: usize, placementWords: i32): void;

// The board of a team: see engine/algebra/kernel/board.ts.
export declare function claimBatch(batch: i32): bool;
export declare function postBatch(batch: i32, words: usize, length: i32): void;
export declare function readBatch(batch: i32, words: usize, room: i32): i32;
