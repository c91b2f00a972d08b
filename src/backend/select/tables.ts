/**
 * The tables of a bottom-up rewrite system (Proebsting, "Code Generation Techniques"), as
 * `generators/selector` writes them. They are one array of 32-bit words:
 *
 *   count of intervals | where the rules start | each interval's least word, in two halves |
 *   for each operator: left index map, right index map, columns, transitions | the rest
 *
 * A state sums up the cheapest ways to compute a tree. State 0 is that of a missing operand.
 */
import { OPERATORS, type Operator } from './operators.ts';

/** What a tree may be reduced to. The first two are the banks. */
export const GOALS = { word: 0, float: 1, flags: 2, address: 3, statement: 4 } as const;
export const GOAL_COUNT = 5;
export const HEADER_WORDS = 2;
export const OPERATOR_WORDS = 4;

/** A rule is a form, one of its effects, and a bit for each commutative operation whose operands trade places. */
export const NO_RULE = -1;
export const FORM_SHIFT = 10;
export const EFFECT_SHIFT = 8;

export class SelectorTables {
  readonly intervals: bigint[] = [];
  private readonly numbers = new Map<Operator, number>(OPERATORS.map((name, number) => [name, number]));
  private readonly operatorsAt: number;

  constructor(private readonly words: Int32Array) {
    this.operatorsAt = HEADER_WORDS + 2 * words[0];
    for (let at = HEADER_WORDS; at < this.operatorsAt; at += 2) {
      this.intervals.push((BigInt(words[at + 1]) << 32n) | BigInt(words[at] >>> 0));
    }
  }

  state(operator: Operator, left: number, right: number): number {
    return this.transition(this.numbers.get(operator) ?? 0, left, right);
  }

  constantState(value: bigint): number {
    return this.transition(OPERATORS.length + this.intervalOf(value), 0, 0);
  }

  intervalOf(value: bigint): number {
    let low = 0;
    for (let high = this.intervals.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (value < this.intervals[middle]) high = middle;
      else low = middle;
    }
    return low;
  }

  rule(state: number, goal: number): number {
    return this.words[this.words[1] + state * GOAL_COUNT + goal];
  }

  private transition(operator: number, left: number, right: number): number {
    const { words } = this;
    const at = this.operatorsAt + operator * OPERATOR_WORDS;
    return words[words[at + 3] + words[words[at] + left] * words[at + 2] + words[words[at + 1] + right]];
  }
}
