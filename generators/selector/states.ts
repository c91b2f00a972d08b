/**
 * Builds the states and transitions of a bottom-up rewrite system by the work list of Proebsting's
 * "Code Generation Techniques". Costs within a state are relative, which keeps the states finite,
 * and transitions are indexed by what an operator can see of a state, which keeps them small.
 */
import { CLASS_WORDS, GOAL_COUNT, HEADER_WORDS, NO_RULE, OPERATOR_WORDS } from '../../src/backend/select/tables.ts';
import type { Grammar, Rule } from './grammar.ts';

/** By nonterminal. */
interface State {
  readonly costs: number[];
  readonly actions: number[];
}

/** One operand of one operator. */
class Dimension {
  /** The distinct projections of states onto the nonterminals that matter here. */
  readonly representers: number[][] = [];
  /** By state. */
  readonly indexMap: number[] = [];
  private readonly known = new Map<string, number>();
  private readonly relevant: number[];

  constructor(rules: readonly Rule[], position: number) {
    this.relevant = [...new Set(rules.flatMap(({ operands }) => operands.slice(position, position + 1)))];
  }

  /** Takes in the next state, and tells whether it looks unlike any before it. */
  admit({ costs }: State): boolean {
    const seen = normalized(this.relevant.map((nonterminal) => costs[nonterminal]));
    const key = seen.join();
    const known = this.known.get(key);
    this.indexMap.push(known ?? this.representers.length);
    if (known !== undefined) return false;
    this.known.set(key, this.representers.length);
    const representer: number[] = [];
    this.relevant.forEach((nonterminal, at) => (representer[nonterminal] = seen[at]));
    this.representers.push(representer);
    return true;
  }
}

/** Far more than a description needs whose costs do not drift apart without bound. */
const MOST_STATES = 20_000;
const GREATEST_COST = 400;

function normalized(costs: number[]): number[] {
  const least = Math.min(...costs);
  return least === Infinity ? costs : costs.map((cost) => cost - least);
}

function improve(state: State, { result, action }: Rule, cost: number): boolean {
  if (cost >= state.costs[result]) return false;
  state.costs[result] = cost;
  state.actions[result] = action;
  return true;
}

function applyRules(grammar: Grammar, rules: readonly Rule[], operandCosts: readonly number[][]): State {
  const state = {
    costs: new Array<number>(grammar.nonterminalCount).fill(Infinity),
    actions: new Array<number>(grammar.nonterminalCount).fill(NO_RULE),
  };
  for (const rule of rules) {
    improve(state, rule, rule.operands.reduce((sum, operand, at) => sum + operandCosts[at][operand], rule.cost));
  }
  while (grammar.chains.some((chain) => improve(state, chain, chain.cost + state.costs[chain.operands[0]])));
  return { costs: normalized(state.costs), actions: state.actions.slice(0, GOAL_COUNT) };
}

interface OperatorTable {
  readonly rules: readonly Rule[];
  readonly left: Dimension;
  readonly right: Dimension;
  readonly transitions: number[][];
}

/** Gives the tables in the format that `SelectorTables` reads. */
export function buildTables(grammar: Grammar): Int32Array {
  const states: State[] = [];
  const numbers = new Map<string, number>();
  const intern = (state: State): number => {
    const key = `${state.costs.join()}/${state.actions.join()}`;
    const number = numbers.get(key) ?? states.push(state) - 1;
    numbers.set(key, number);
    const drifts = state.costs.some((cost) => cost > GREATEST_COST && cost < Infinity);
    if (number > MOST_STATES || drifts) throw new Error('The costs of the description diverge.');
    return number;
  };
  const operators = grammar.rules.map((rules): OperatorTable => (
    { rules, left: new Dimension(rules, 0), right: new Dimension(rules, 1), transitions: [] }
  ));

  intern(applyRules(grammar, [], []));
  // The loop also reaches the states that it adds.
  for (const state of states) {
    for (const { rules, left, right, transitions } of operators) {
      if (![left.admit(state), right.admit(state)].includes(true)) continue;
      left.representers.forEach((leftCosts, row) => {
        const cells = (transitions[row] ??= []);
        for (const rightCosts of right.representers.slice(cells.length)) {
          cells.push(intern(applyRules(grammar, rules, [leftCosts, rightCosts])));
        }
      });
    }
  }
  return pack(grammar, states, operators);
}

function pack({ classes }: Grammar, states: readonly State[], operators: readonly OperatorTable[]): Int32Array {
  const start = HEADER_WORDS + CLASS_WORDS * classes.length + OPERATOR_WORDS * operators.length;
  const rest: number[] = [];
  const places = new Map<string, number>();
  const share = (words: readonly number[]): number => {
    const key = words.join();
    const place = places.get(key) ?? start + rest.length;
    if (!places.has(key)) for (const word of words) rest.push(word);
    places.set(key, place);
    return place;
  };
  const head = [
    classes.length,
    share(states.flatMap(({ actions }) => actions)),
    ...classes.flatMap(({ least, holding }) => [Number(BigInt.asIntN(32, least)), Number(least >> 32n), holding]),
    ...operators.flatMap(({ left, right, transitions }) => [
      share(left.indexMap), share(right.indexMap), right.representers.length, share(transitions.flat()),
    ]),
  ];
  return Int32Array.from(head.concat(rest));
}
