import type { PrimeField } from "./prime-field.ts";

export const [ADD, SUBTRACT, MULTIPLY, INVERT, INTEGER, INPUT, CALL, CALL_RESULT] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Work that is not recorded but done again at each point. It gives at least `count` results, or null at an unlucky one. */
export type Subroutine = (field: PrimeField, inputs: number[], count: number) => ArrayLike<number> | null;

/** The subroutines in use take from some ten to some thousand operations for each of their inputs. */
const COST_OF_CALL_INPUT = 100;

export interface Call {
  readonly inputs: readonly number[];
  readonly subroutine: Subroutine;
}

export interface TapeRecord {
  /** Three numbers for each slot: the operation and its operands. Those of CALL_RESULT are the call's slot and an index. */
  readonly steps: readonly number[];
  readonly integers: readonly bigint[];
  readonly calls: readonly Call[];
}

/** The steps of a tape that lead to some of its slots. */
export class TapeProgram {
  private readonly steps: Int32Array;
  private readonly outputs: Int32Array;
  private readonly integers: readonly bigint[];
  private readonly calls: (Call & { count: number })[] = [];
  private readonly values: Int32Array;
  /** The first steps need no input, so they are run once for each prime. */
  private readonly constantCount: number;
  private primeOfConstants = 0;

  constructor(record: TapeRecord, wanted: readonly number[]) {
    const { constants, others } = neededSlots(record, wanted);
    const slots = constants.concat(others);
    const steps = new Int32Array(3 * slots.length);
    const movedTo = new Int32Array(record.steps.length / 3);
    for (let next = 0; next < slots.length; next++) {
      const slot = slots[next];
      const operation = record.steps[3 * slot];
      let a = record.steps[3 * slot + 1];
      let b = record.steps[3 * slot + 2];
      if (operation <= INVERT) {
        a = movedTo[a];
        b = movedTo[b];
      } else if (operation === CALL) {
        const { inputs, subroutine } = record.calls[a];
        a = this.calls.push({ inputs: inputs.map((input) => movedTo[input]), subroutine, count: 0 }) - 1;
      } else if (operation === CALL_RESULT) {
        this.calls[steps[3 * movedTo[a] + 1]].count = b + 1;
      }
      steps[3 * next] = operation;
      steps[3 * next + 1] = a;
      steps[3 * next + 2] = b;
      movedTo[slot] = next;
    }
    this.steps = steps;
    this.outputs = Int32Array.from(wanted, (slot) => movedTo[slot]);
    this.integers = record.integers;
    this.values = new Int32Array(slots.length);
    this.constantCount = constants.length;
  }

  /** A rough count of the operations in one run. */
  get cost(): number {
    const callInputs = this.calls.reduce((sum, { inputs }) => sum + inputs.length, 0);
    return this.values.length - this.constantCount + COST_OF_CALL_INPUT * callInputs;
  }

  /** The wanted values, or null at an unlucky point. */
  run(field: PrimeField, inputs: ArrayLike<number>): Int32Array | null {
    const { steps, values, outputs, integers } = this;
    const first = this.primeOfConstants === field.prime ? this.constantCount : 0;
    this.primeOfConstants = 0;
    // A call's results follow it at once.
    let results: ArrayLike<number> | null = null;
    for (let slot = first; slot < values.length; slot++) {
      const operation = steps[3 * slot];
      const a = steps[3 * slot + 1];
      const b = steps[3 * slot + 2];
      if (operation === MULTIPLY) values[slot] = field.mul(values[a], values[b]);
      else if (operation === ADD) values[slot] = field.add(values[a], values[b]);
      else if (operation === SUBTRACT) values[slot] = field.sub(values[a], values[b]);
      else if (operation === INPUT) values[slot] = inputs[a];
      else if (operation === INTEGER) values[slot] = field.fromInteger(integers[a]);
      else if (operation === CALL_RESULT) values[slot] = (results as ArrayLike<number>)[b];
      else if (operation === CALL) {
        results = this.call(field, a);
        if (!results) return null;
      } else if (values[a] === 0) return null;
      else values[slot] = field.inv(values[a]);
    }
    this.primeOfConstants = field.prime;
    const found = new Int32Array(outputs.length);
    for (let index = 0; index < found.length; index++) found[index] = values[outputs[index]];
    return found;
  }

  private call(field: PrimeField, index: number): ArrayLike<number> | null {
    const { inputs, subroutine, count } = this.calls[index];
    const given = inputs.map((slot) => this.values[slot]);
    return subroutine(field, given, count);
  }
}

/** In their order, and apart by whether they depend on an input or a call. */
function neededSlots({ steps, calls }: TapeRecord, wanted: readonly number[]) {
  const isNeeded = new Uint8Array(steps.length / 3);
  for (const slot of wanted) isNeeded[slot] = 1;
  for (let slot = isNeeded.length - 1; slot >= 0; slot--) {
    if (!isNeeded[slot]) continue;
    const operation = steps[3 * slot];
    const a = steps[3 * slot + 1];
    if (operation <= INVERT || operation === CALL_RESULT) isNeeded[a] = 1;
    if (operation < INVERT) isNeeded[steps[3 * slot + 2]] = 1;
    if (operation === CALL) for (const input of calls[a].inputs) isNeeded[input] = 1;
  }
  const constants: number[] = [];
  const others: number[] = [];
  const isConstant = new Uint8Array(isNeeded.length);
  for (let slot = 0; slot < isNeeded.length; slot++) {
    if (!isNeeded[slot]) continue;
    const operation = steps[3 * slot];
    if (operation === INTEGER) isConstant[slot] = 1;
    else if (operation === INVERT) isConstant[slot] = isConstant[steps[3 * slot + 1]];
    else if (operation < INVERT) isConstant[slot] = isConstant[steps[3 * slot + 1]] & isConstant[steps[3 * slot + 2]];
    (isConstant[slot] ? constants : others).push(slot);
  }
  return { constants, others };
}
