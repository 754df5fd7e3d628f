// What a model's data determine, and what they would after a change: for generic experiments, and for stated ones.
import type { Random } from "../../algebra/arithmetic/random.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { InputError } from "../../errors.ts";
import { symbol, ZERO } from "../../model/expression.ts";
import { mapValues } from "../../model/rational-model.ts";
import type { Experiment, Model } from "../../model/types.ts";
import { analyseExperiments, ranksOf } from "../experiments/analyse.ts";
import { planExperiments } from "../experiments/plan.ts";
import { analyseLocally } from "../local/analyse.ts";
import { atGenericPoint } from "../local/starts.ts";
import { Tangents } from "../local/tangent.ts";
import { termAssumptions } from "../local/terms/assumptions.ts";

/** Each costs an analysis with one more experiment for every state. */
const MAX_REPEATS_COMPARED = 4;

/** Something that can be done for each of some states. Doing it for more never teaches less. */
export interface Change {
  readonly candidates: readonly string[];
  /** In the question's names. A rank that is `enough` need not be confirmed. */
  determinedWith(states: readonly string[], enough?: number): RowSpace;
}

export interface Question {
  readonly names: readonly string[];
  readonly determined: RowSpace;
  readonly notIdentifiable: readonly string[];
  readonly open?: readonly string[];
  readonly assumptions: readonly string[];
  readonly observing: Change;
  /** Repeating an experiment from other initial values. */
  starting?(): Change & { readonly experiment: string };
}

export function questionOf(model: Model, random: Random): Question {
  if (model.regimes) {
    throw new InputError("unsupported", "suggest takes no model with switches or events on a state; use identify");
  }
  return model.experiments ? statedQuestion(model, model.experiments, random) : genericQuestion(model, random);
}

const outputFor = (state: string) => `#${state}`;

function withOutputs(model: Model, states: readonly string[]): Model {
  return {
    ...model,
    outputs: new Map([...model.outputs, ...states.map((name) => [outputFor(name), symbol(name)] as const)]),
  };
}

function genericQuestion(model: Model, random: Random): Question {
  const local = analyseLocally(model, random);
  const failing = (verdicts: ReadonlyMap<string, boolean>) =>
    [...verdicts.keys()].filter((name) => !verdicts.get(name));
  const determinedWith = (states: readonly string[], enough?: number) => {
    const observed = withOutputs(model, states);
    const tangents = new Tangents(observed);
    const once = () =>
      atGenericPoint(observed, random, (field, nextStart) => tangents.repeat(field, nextStart).identifiable);
    const first = once();
    // A search makes many trials, each at a prime of its own. What it starts from is confirmed at a second one.
    if (enough !== undefined || first.rank === first.width) return first;
    return moreGeneric(first, once());
  };
  return {
    names: [...local.parameters.keys()],
    determined: determinedWith([]),
    notIdentifiable: failing(local.parameters),
    assumptions: ["initial values and inputs are generic", ...termAssumptions(model)],
    // An observable state's series is a function of what is measured already.
    observing: { candidates: failing(local.states), determinedWith },
  };
}

/** An unlucky prime lowers the rank, or makes an entry vanish. */
function moreGeneric(a: RowSpace, b: RowSpace): RowSpace {
  const entries = (space: RowSpace) => space.reducedRows().flat().filter(Boolean).length;
  return (a.rank - b.rank || entries(a) - entries(b)) >= 0 ? a : b;
}

/** The spaces are lower bounds, so a suggestion always works, though with `open` parameters less may do. */
function statedQuestion(model: Model, experiments: ReadonlyMap<string, Experiment>, random: Random): Question {
  const { parameters, assumptions, orders } = analyseExperiments(model, random);
  const names = [...parameters.keys()];
  const having = (verdict: string) => names.filter((name) => parameters.get(name) === verdict);
  const determinedIn = (changed: Model, enough?: number) => {
    const spaces = ranksOf(changed, planExperiments(changed, random), random, enough).map((ranks) => {
      const columns = names.map((name) => ranks.names.indexOf(name));
      const space = new RowSpace(ranks.determined.field, names.length);
      for (const row of ranks.determined.reducedRows()) space.add(columns.map((column) => row[column] ?? 0));
      return space;
    });
    return spaces.reduce(moreGeneric);
  };
  const candidates = [...model.states.keys()].filter((name) => name !== "t");

  const observing = (states: readonly string[], enough?: number) => {
    const more = states.map(outputFor);
    const measured = (experiment: Experiment) =>
      experiment.observe.length === 0 && experiment.steady
        ? { ...experiment, steady: [...experiment.steady, ...more] }
        : { ...experiment, observe: [...experiment.observe, ...more] };
    return determinedIn({ ...withOutputs(model, states), experiments: mapValues(experiments, measured) }, enough);
  };

  const repeating = (experiment: string) => ({
    experiment,
    candidates,
    determinedWith(states: readonly string[], enough?: number) {
      const original = experiments.get(experiment) as Experiment;
      const known = states.map((state) => `#other start of ${state}`);
      // As an event at the start, the value also holds after a rest.
      const repeats = states.map((state, index) => {
        const event = { at: original.start ?? ZERO, set: new Map([[state, symbol(known[index])]]) };
        return [`${experiment} from another ${state}`, { ...original, events: [event, ...original.events] }] as const;
      });
      return determinedIn(
        { ...model, known: [...model.known, ...known], experiments: new Map([...experiments, ...repeats]) },
        enough,
      );
    },
  });
  const starting = () => {
    const longest = [...experiments.keys()].sort((a, b) => (orders.get(b) ?? 0) - (orders.get(a) ?? 0));
    const changes = longest.slice(0, MAX_REPEATS_COMPARED).map(repeating);
    const ranks = changes.map((change) => (changes.length > 1 ? change.determinedWith(candidates, 0).rank : 0));
    return changes[ranks.indexOf(Math.max(...ranks))];
  };
  return {
    names,
    determined: determinedIn(model),
    notIdentifiable: having("non"),
    open: having("open"),
    assumptions: ["the experiments are as stated", ...assumptions],
    observing: { candidates, determinedWith: observing },
    starting,
  };
}
