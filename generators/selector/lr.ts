/**
 * Builds a parser for trees in prefix order from an ambiguous grammar, and proves that it accepts every valid
 * tree (Glanville, "A Machine Independent Algorithm for Code Generation and Its Use in Retargetable Compilers").
 *
 * The states are those of LR(0). A shift wins over a reduction, and a longer or else a cheaper rule over another,
 * so the parser matches as much as it can. It may thereby *block*, with no move on a valid symbol, or *loop*
 * through chain rules. Both show in the states, since each state knows what sort of operand comes next.
 */

export interface PrefixRule {
  readonly result: number;
  /** Each place matches any of its symbols. */
  readonly pattern: readonly (readonly number[])[];
  readonly cost: number;
  readonly action: number;
}

/** The valid trees. Symbols are numbers, and the goals come first. */
export interface Language<Sort extends string> {
  readonly names: readonly string[];
  /** By goal, the sort of the trees that reduce to it. */
  readonly goals: readonly Sort[];
  /** The goals that a parse may ask for. */
  readonly roots: readonly number[];
  /** For each sort, the symbols that can start it, with the sorts of their operands. */
  readonly starts: Readonly<Record<Sort, ReadonlyMap<number, readonly Sort[]>>>;
}

export interface State {
  /** By symbol, an index into the states, or -1. */
  readonly next: Int32Array;
  readonly reduction: PrefixRule | 'accept' | null;
}

export class BlockError extends Error {
  /** `rules` are those that the parser has committed itself to. */
  constructor(message: string, readonly rules: readonly PrefixRule[]) {
    super(message);
  }
}

interface Item<Sort> {
  readonly rule: PrefixRule;
  readonly dot: number;
  /** The sort of the operand at the dot, if there is one. */
  readonly sort: Sort | undefined;
}

interface OpenState extends State {
  /** Indices into the items. Moving the dot adds one. */
  readonly kernel: readonly number[];
  /** The shortest input that leads here. */
  readonly prefix: readonly number[];
}

const NO_STATE = -1;
const ACCEPTING = -1;

/** The state at index `goal` starts a parse for that goal. Rules that match no valid tree are left out. */
export function buildParser<Sort extends string>(language: Language<Sort>, rules: readonly PrefixRule[]): State[] {
  const automaton = new Automaton(language, rules);
  automaton.checkBlocks();
  automaton.checkLoops();
  return automaton.states;
}

class Automaton<Sort extends string> {
  readonly states: OpenState[] = [];
  private readonly items: Item<Sort>[] = [];
  /** By goal, the first items of its rules. */
  private readonly openings: number[][];
  private readonly byKernel = new Map<string, number>();

  constructor(private readonly language: Language<Sort>, rules: readonly PrefixRule[]) {
    const { goals, roots } = language;
    this.openings = goals.map(() => []);
    goals.forEach((sort, goal) => {
      const rule = { result: ACCEPTING, pattern: [[goal]], cost: -Infinity, action: 0 };
      const first = this.addItems(rule, sort);
      if (roots.includes(goal)) this.stateOf([first], []);
      else this.states.push({ next: this.noMoves(), reduction: null, kernel: [], prefix: [] });
    });
    for (const rule of rules) {
      const first = this.addItems(rule, goals[rule.result]);
      if (first !== NO_STATE) this.openings[rule.result].push(first);
    }
    for (const state of this.states) this.addMoves(state);
  }

  /** A state that can reduce always has a move, and after a reduction there is always a state to go to. */
  checkBlocks(): void {
    for (const state of this.states) {
      if (state.reduction !== null || state.kernel.length === 0) continue;
      const symbol = this.lookaheads(state).find((each) => state.next[each] === NO_STATE);
      if (symbol === undefined) continue;
      const after = state.prefix.length === 0 ? '' : ` after "${this.spell(state.prefix)}"`;
      const missing = `${this.spell([symbol])}${after}`;
      const message = `No instruction of the description performs ${missing}, and no law derives it.`;
      throw new BlockError(message, this.rulesOf(state));
    }
  }

  /** Chain rules leave the state beneath them as it is, so a loop is a cycle among one state's moves on goals. */
  checkLoops(): void {
    const { goals } = this.language;
    const stalls = this.states.map((state) => {
      const { reduction, next } = state;
      if (reduction === null || reduction === 'accept' || reduction.pattern.length > 1) return null;
      return { to: reduction.result, on: this.lookaheads(state).filter((symbol) => next[symbol] === NO_STATE) };
    });
    for (const { next, prefix } of this.states) {
      goals.forEach((_, start) => {
        const chain = [start];
        let symbols = stalls[next[start]]?.on ?? [];
        for (let stall = stalls[next[start]]; stall; stall = stalls[next[stall.to]]) {
          const { on, to } = stall;
          if ((symbols = symbols.filter((symbol) => on.includes(symbol))).length === 0) return;
          if (chain.includes(to)) {
            const message = `Selection loops through "${this.spell(chain)}" after "${this.spell(prefix)}".`;
            throw new BlockError(message, chain.flatMap((goal) => this.rulesOf(this.states[next[goal]])));
          }
          chain.push(to);
        }
      });
    }
  }

  private rulesOf({ kernel }: OpenState): PrefixRule[] {
    return kernel.map((item) => this.items[item].rule);
  }

  /** The items of a kernel are suffixes of one stack, so those that are unfinished await the same operand. */
  private lookaheads({ kernel }: OpenState): number[] {
    const { starts, names } = this.language;
    const sorts = new Set(kernel.flatMap((item) => this.items[item].sort ?? []));
    return sorts.size === 0 ? [...names.keys()] : [...sorts].flatMap((sort) => [...starts[sort].keys()]);
  }

  private addItems(given: PrefixRule, sort: Sort): number {
    const { starts, goals } = this.language;
    const pending = [sort];
    const sorts: Sort[] = [];
    const pattern: (readonly number[])[] = [];
    for (const symbols of given.pattern) {
      const wanted = pending.pop() ?? sort;
      const valid = symbols.filter((symbol) => symbol < goals.length || starts[wanted].has(symbol));
      if (valid.length === 0) return NO_STATE;
      sorts.push(wanted);
      pattern.push(valid);
      pending.push(...(starts[wanted].get(valid[0]) ?? []).toReversed());
    }
    const rule = { ...given, pattern };
    const first = this.items.length;
    for (let dot = 0; dot <= pattern.length; dot++) this.items.push({ rule, dot, sort: sorts.at(dot) });
    return first;
  }

  private stateOf(kernel: number[], prefix: readonly number[]): number {
    const key = kernel.sort((a, b) => a - b).join();
    const known = this.byKernel.get(key);
    if (known !== undefined) return known;
    const [best] = kernel.map((item) => this.items[item]).filter(({ sort }) => sort === undefined)
      .sort((a, b) => b.dot - a.dot || a.rule.cost - b.rule.cost);
    const reduction = !best ? null : best.rule.result === ACCEPTING ? 'accept' : best.rule;
    this.byKernel.set(key, this.states.length);
    return this.states.push({ next: this.noMoves(), reduction, kernel, prefix }) - 1;
  }

  private addMoves({ kernel, next, prefix }: OpenState): void {
    const closure = [...kernel];
    const opened = new Set<number>();
    const moves: number[][] = [];
    for (const item of closure) {
      const { rule, dot } = this.items[item];
      for (const symbol of rule.pattern[dot] ?? []) {
        (moves[symbol] ??= []).push(item + 1);
        if (symbol >= this.openings.length || opened.has(symbol)) continue;
        opened.add(symbol);
        closure.push(...this.openings[symbol]);
      }
    }
    moves.forEach((moved, symbol) => (next[symbol] = this.stateOf(moved, [...prefix, symbol])));
  }

  private noMoves(): Int32Array {
    return new Int32Array(this.language.names.length).fill(NO_STATE);
  }

  private spell(symbols: readonly number[]): string {
    return symbols.map((symbol) => this.language.names[symbol]).join(' ');
  }
}
