// The project's own format: equations, declarations and experiment blocks.
import { FIRES_AT_START } from "../../model/lines.ts";
import { invalidAt, quoted } from "../../model/parse.ts";
import type { Token } from "../../model/tokens.ts";
import { listed } from "../notices.ts";
import {
  ASCII_ARROWS,
  isArrow,
  RATE_LAWS,
  type Reaction,
  reactionEquations,
  readAntimonyReaction,
  readCatalystReactions,
} from "./reactions.ts";
import { findOutside, joinSigns, logicalLines, splitOutside } from "./script.ts";
import {
  type Block,
  type Equation,
  emptyBlock,
  formulaAt,
  type Source,
  type Trigger,
  type TypedSwitch,
  texts,
} from "./source.ts";
import { headingLength, readEquation, readNames, splitAtCommas, splitStatements } from "./statements.ts";
import { hasComparison, readSwitch } from "./switches.ts";

/** A line such as `at 12: x = 0`. */
interface Headed {
  readonly keyword: Token;
  /** What stands between the keyword and the colon. */
  readonly argument: readonly Token[];
  readonly body: readonly Token[];
}

const DECLARATIONS = [
  ["inputs", /^inputs?$/i],
  ["known", /^knowns?$/i],
  ["cancelled", /^cancelled$/i],
  ["unknownInputs", /^unknown[ _]?inputs?$/i],
] as const;
const BLOCK_KEYWORDS = ["observe", "steady", "rest", "start", "at"];

export function readPlain(tokens: readonly Token[]): Source {
  const { reactions, others } = takeReactions(joinSigns(tokens, ASCII_ARROWS));
  const reader = new PlainReader();
  const statements = splitStatements(others);
  for (const [index, statement] of statements.entries()) reader.read(statement, statements[index + 1]?.[0]);
  if (reactions.length === 0) return { ...reader, equations: withSpelledOutRates(reader.equations) };

  const late = reactions.find(({ place }) => place.line >= (reader.blocks[0]?.name.line ?? Infinity));
  if (late) throw invalidAt(late.place, "reactions hold for all experiments; move this above the first one");
  const { equations, assumptions } = reactionEquations(reactions);
  const species = new Set(equations.filter(({ kind }) => kind === "rate").map(({ name }) => name.text));
  // Beside reactions, `A = 5` is an initial value, as in Antimony.
  const typed = reader.equations.map(
    (equation): Equation =>
      equation.kind === "plain" && species.has(equation.name.text) ? { ...equation, kind: "initial" } : equation,
  );
  const notices = constantRates(reactions, typed);
  return { ...reader, equations: [...equations, ...typed], functions: RATE_LAWS, assumptions, notices };
}

/** Parts the reactions from the other statements, whose commas and semicolons mean something else. */
function takeReactions(tokens: readonly Token[]): { reactions: Reaction[]; others: readonly Token[] } {
  if (!tokens.some(isArrow)) return { reactions: [], others: tokens };
  const reactions: Reaction[][] = [];
  const others: Token[][] = [];
  for (const line of logicalLines(tokens)) {
    const parts = splitOutside(line, ";");
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      const comma = findOutside(part, ({ text }) => text === ",");
      if (!part.some(isArrow)) others.push([...part, { ...part[0], kind: "sign", text: ";" }]);
      else if (comma >= 0 && comma < part.findIndex(isArrow)) reactions.push(readCatalystReactions(part));
      else reactions.push([readAntimonyReaction(part, parts[++index] ?? [])]);
    }
  }
  return { reactions: reactions.flat(), others: others.flat() };
}

/** `A -> B; k` looks like mass action, but what follows the semicolon is the whole rate. */
function constantRates(reactions: readonly Reaction[], equations: readonly Equation[]): string[] {
  const varying = new Set(equations.filter(({ kind }) => kind !== "plain").map(({ name }) => name.text));
  for (const { reactants, products } of reactions)
    for (const { species } of [...reactants, ...products]) varying.add(species.text);
  const lines = reactions
    .filter(({ isMassAction, reactants }) => !isMassAction && reactants.some(({ isFixed }) => !isFixed))
    .filter(({ rate }) => !rate.some(({ text }) => varying.has(text)))
    .map(({ place }) => String(place.line));
  if (lines.length === 0) return [];
  return [`The rate on line ${listed(lines)} does not depend on the reactants. For mass action, write "k, A --> B".`];
}

class PlainReader implements Source {
  readonly equations: Equation[] = [];
  readonly blocks: Block[] = [];
  readonly switches: TypedSwitch[] = [];
  readonly triggers: Trigger[] = [];
  readonly inputs: Token[] = [];
  readonly unknownInputs: Token[] = [];
  readonly known: Token[] = [];
  readonly cancelled: Token[] = [];

  /** `next` is the first token of the next statement. */
  read(statement: readonly Token[], next?: Token): void {
    const block = this.blocks.at(-1);
    const length = headingLength(statement);
    if (length === 0) {
      if (block) addEquation(block, readEquation(statement));
      else this.equations.push(readEquation(statement));
      return;
    }
    const line = { keyword: statement[0], argument: statement.slice(1, length), body: statement.slice(length + 1) };
    const heading = texts(statement.slice(0, length)).join(" ");
    const list = DECLARATIONS.find(([, pattern]) => pattern.test(heading))?.[0];
    const keyword = line.keyword.text.toLowerCase();
    if (list) for (const name of readNames(line.body)) this[list].push(name);
    else if (keyword === "experiment") this.openBlock(line);
    else if (block && BLOCK_KEYWORDS.includes(keyword)) addLine(block, line, next);
    else if (!block && keyword === "switch") this.addSwitch(line);
    else if (!block && keyword === "when") this.addTrigger(line, next);
    else throw unknownHeading(line.keyword, block !== undefined);
  }

  private openBlock(line: Headed): void {
    this.blocks.push(emptyBlock(experimentName(line)));
    for (const part of splitStatements(line.body)) {
      if (/^experiment$/i.test(part[0].text)) throw invalidAt(part[0], "give each experiment a line of its own");
      this.read(part);
    }
  }

  private addSwitch({ keyword, argument, body }: Headed): void {
    const [name] = argument;
    if (argument.length !== 1 || name.kind !== "name") throw invalidAt(keyword, 'write "switch NAME: x < 1"');
    this.switches.push({ name, meaning: readSwitch(name, body) });
  }

  /** A test that is written in place gets a switch of its own. */
  private addTrigger(line: Headed, next?: Token): void {
    const [condition = [], ...others] = splitAtCommas(line.argument);
    const firesAtStart = texts(others.flat()).join(" ") === FIRES_AT_START;
    if (others.length > 0 && !firesAtStart) throw invalidAt(others[0][0], `expected ":" or "${FIRES_AT_START}"`);
    const name = { ...line.keyword, text: `when_${this.triggers.length + 1}` };
    const isTest = hasComparison(condition);
    if (isTest) this.switches.push({ name, meaning: readSwitch(name, condition) });
    const trigger = formulaAt(line.keyword, isTest ? [name] : condition);
    this.triggers.push({ trigger, set: assignments(line, next), firesAtStart });
  }
}

function unknownHeading(keyword: Token, isInBlock: boolean): Error {
  const word = keyword.text.toLowerCase();
  if (BLOCK_KEYWORDS.includes(word)) {
    return invalidAt(keyword, `${quoted(keyword)} belongs to an experiment; put "experiment NAME:" above it`);
  }
  if (isInBlock) {
    const lines = '"observe:", "steady:", "rest:", "start:" and "at TIME:"';
    return invalidAt(keyword, `an experiment has the lines ${lines}, but not ${quoted(keyword)}`);
  }
  const hint = /^outputs?$/.test(word) ? "write each output as y = ..." : 'put "#" before a comment';
  const declarations = '"inputs:", "unknown inputs:", "known:" and "experiment NAME:"';
  return invalidAt(keyword, `only ${declarations} are declarations, not ${quoted(keyword)}; ${hint}`);
}

function experimentName({ keyword, argument }: Headed): Token {
  const text = argument.map((token, index) => (index > 0 && token.spaced ? " " : "") + token.text).join("");
  if (/^[\p{L}\p{N}\p{M}_]+$/u.test(text)) return { ...argument[0], text };
  throw invalidAt(argument[0] ?? keyword, 'name the experiment in letters, digits and "_", as in "experiment oral:"');
}

function addEquation(block: Block, equation: Equation): void {
  if (equation.kind === "initial") block.initial.push(equation);
  else if (equation.kind === "plain") block.set.push(equation);
  else throw invalidAt(equation.name, "rates and definitions hold for all experiments; move this above the first one");
}

function addLine(block: Block, line: Headed, next?: Token): void {
  const { keyword, argument, body } = line;
  const word = keyword.text.toLowerCase();
  if (word === "at") {
    if (argument.length === 0) throw invalidAt(keyword, 'the time is missing; write "at 12: x = x + D"');
    block.events.push({ at: formulaAt(keyword, argument), set: assignments(line, next) });
    return;
  }
  if (argument.length > 0) throw invalidAt(argument[0], `expected ":" after ${quoted(keyword)}`);
  if (Object.hasOwn(block, word)) {
    throw invalidAt(keyword, `the experiment ${block.name.text} has a second "${word}:"; join the two lines`);
  }
  if (word === "rest") block.rest = { keyword, set: assignments(line, next) };
  else if (word === "start") block.start = formulaAt(keyword, body);
  else block[word as "observe" | "steady"] = readNames(body);
}

/** What follows the line would be read as a setting of the whole experiment, so a layout that suggests more is refused. */
function assignments({ keyword, argument, body }: Headed, next?: Token): Equation[] {
  const seemsToGoOn = next && (next.line === body.at(-1)?.line || (body.length === 0 && next.column > keyword.column));
  if (seemsToGoOn || (body.length === 0 && argument.length > 0)) {
    throw invalidAt(keyword, `write the assignments of ${quoted(keyword)} on its line, with commas between them`);
  }
  return splitAtCommas(body).map((part) => {
    const equation = readEquation(part);
    if (equation.kind === "plain") return equation;
    throw invalidAt(equation.name, `after ${quoted(keyword)}, write ${equation.name.text} = ...`);
  });
}

/** `dxdt = ...`, as Python and MATLAB code has it, is a rate in a file that has no other kind. */
function withSpelledOutRates(equations: Equation[]): Equation[] {
  if (equations.some(({ kind }) => kind === "rate")) return equations;
  return equations.map((equation) => {
    const state = equation.kind === "plain" && /^d([\p{L}_].*?)_?dt$/u.exec(equation.name.text)?.[1];
    return state ? { ...equation, kind: "rate", name: { ...equation.name, text: state } } : equation;
  });
}
