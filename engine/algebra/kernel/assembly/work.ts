import { outOfWork } from "./host";

let spent: i64 = 0;
let allowed: i64 = 0;

export function allowWork(steps: f64): void {
  spent = 0;
  allowed = <i64>steps;
}

/** A step is one term of a row added to the eight lanes, or something that takes about as long. */
export function spend(steps: i64): void {
  spent += steps;
  if (spent > allowed) outOfWork();
}

export function workSpent(): f64 {
  return <f64>spent;
}
