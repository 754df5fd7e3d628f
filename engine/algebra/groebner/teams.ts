// Puts threads together on one prime's run. Where one more prime may be enough, that is sooner done than a prime each.

import { boardWords, type Seat, TEAM_SIZE } from "../kernel/board.ts";
import { type SharedRoom, sharingUpTo } from "./parcel.ts";

const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;
/** A teammate that falls further behind than the board reaches has to reduce every batch itself. */
const LEAST_BOARD_BYTES = WORD_BYTES * boardWords(2 ** 18);
const MOST_BOARD_BYTES = WORD_BYTES * boardWords(2 ** 22);

/** For each run, the seats of its threads. A thread has none if it is left over, or if too little memory is shared. */
export function formTeams(threadCount: number, shared: SharedRoom): (Seat | undefined)[][] {
  const wanted = Math.floor(threadCount / TEAM_SIZE);
  const loan = shared.lend(wanted, MOST_BOARD_BYTES);
  const count = loan.bytesEach < LEAST_BOARD_BYTES ? 0 : wanted;
  const newBoard = () => sharingUpTo(loan.bytesEach)(Math.floor(loan.bytesEach / WORD_BYTES));
  const boards = Array.from({ length: count }, newBoard);
  loan.end(boards);
  const teams = boards.map((board) => Array.from({ length: TEAM_SIZE }, (_, index) => ({ board, index })));
  return [...teams, ...Array.from({ length: threadCount - TEAM_SIZE * count }, () => [undefined])];
}
