// A Julia script for StructuralIdentifiability.jl, SIAN.jl, ModelingToolkit or Catalyst.
import { unsupportedAt } from "../../../model/parse.ts";
import { type Token, tokenize } from "../../../model/tokens.ts";
import { listed } from "../../notices.ts";
import { readPlain } from "../plain.ts";
import { blanked, chooseModel, labelsOf } from "../script.ts";
import { type Equation, type Source, texts } from "../source.ts";
import { discreteTime } from "../statements.ts";
import { Interpreter, type Question } from "./interpreter.ts";
import { sourceOf } from "./model.ts";
import { JULIA_STATED } from "./ode-macro.ts";
import { juliaTokens } from "./syntax.ts";
import { DISCRETE, NOT_ORDINARY } from "./vocabulary.ts";

export function readJulia(text: string, option?: string): Source {
  const tokens = juliaTokens(text);
  refuseOtherKinds(tokens);
  const interpreter = new Interpreter();
  interpreter.runAll(tokens);
  if (interpreter.questions.length === 0) {
    const ways = "@ODEmodel, ODESystem, System, @mtkmodel or @reaction_network";
    throw unsupportedAt(tokens[0], `this Julia script defines no model with ${ways}`);
  }
  const { question, notices } = chooseQuestion(interpreter.questions, option);
  if (question.model.failure) throw question.model.failure;
  const model = interpreter.completed(question);
  const source = sourceOf(model);
  const stated = statedPart(text);
  return {
    ...stated,
    ...source,
    equations: stated ? [...withClockAsT(source.equations), ...stated.equations] : source.equations,
    notices: [...notices, ...interpreter.noticesAbout(model), ...(source.notices ?? [])],
  };
}

function refuseOtherKinds(tokens: readonly Token[]): void {
  for (const [index, token] of tokens.entries()) {
    if (DISCRETE.has(token.text) && tokens[index + 1].text === "(") throw discreteTime(token);
    if (NOT_ORDINARY.has(token.text)) {
      throw unsupportedAt(token, "only ordinary differential equations are read; leave out the noise or the space");
    }
  }
}

/** Our own exports keep in a string what `@ODEmodel` cannot say. */
function statedPart(text: string): Source | undefined {
  const opening = new RegExp(`^${JULIA_STATED} = """`, "m").exec(text);
  if (!opening) return undefined;
  const start = opening.index + opening[0].length;
  const [lines] = text.slice(start).split('"""', 1);
  return readPlain(tokenize(blanked(text.slice(0, start)) + lines.replace(/#.*/g, "")));
}

/** `@ODEmodel` reserves t, so our exports give it time as a state t_1 with the rate 1. */
function withClockAsT(equations: readonly Equation[]): readonly Equation[] {
  const isClock = ({ kind, name, right }: Equation) =>
    kind === "rate" && name.text === "t_1" && texts(right).join("") === "1";
  if (!equations.some(isClock)) return equations;
  const renamed = (token: Token) => (token.text === "t_1" ? { ...token, text: "t" } : token);
  return equations.map((equation) => ({
    ...equation,
    name: renamed(equation.name),
    right: equation.right.map(renamed),
  }));
}

/** By default, the script's first analysis; or the last form of its one model, if it analyses none. */
function chooseQuestion(questions: readonly Question[], option?: string): { question: Question; notices: string[] } {
  const lastOfEach = (list: readonly Question[]) => [
    ...new Map(list.map((each) => [each.model.origin, each])).values(),
  ];
  const analysed = questions.filter(({ analysis }) => analysis !== undefined);
  const latest = lastOfEach(questions);
  if (option !== undefined)
    return { question: chooseModel([...analysed, ...latest, ...questions], option), notices: [] };
  const question = chooseModel(analysed.length > 0 ? lastOfEach(analysed.toReversed()).reverse() : latest, undefined);
  const others = [
    ...analysed.filter(({ analysis }) => analysis !== question.analysis),
    ...latest.filter(({ model }) => model.origin !== question.model.origin),
  ];
  const labels = listed(labelsOf([question, ...others]).slice(1));
  const mend = `choose one with --model, by its name or its line (${labels})`;
  const notice = `This answers line ${question.place.line}. The script has other models or analyses: ${mend}.`;
  return { question, notices: others.length > 0 ? [notice] : [] };
}
