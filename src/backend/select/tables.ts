/**
 * The tables of a bottom-up rewrite system (Proebsting, "Code Generation Techniques"), as
 * `generators/selector` writes them. They are one array of 32-bit words:
 *
 *   count of classes of constants | where the rules start | each class's least word, in two halves, and predicates |
 *   for each operator: left index map, right index map, columns, transitions | the rest
 *
 * A state sums up the cheapest ways to compute a tree. State 0 is that of a missing operand.
 */
import type { Effect, Form } from '../description.ts';
import { OPERATORS, type Operator, predicatesOf } from './operators.ts';

/** What a tree may be reduced to. The first two are the banks. */
export const GOALS = { word: 0, float: 1, flags: 2, address: 3, statement: 4 } as const;
export const GOAL_COUNT = 5;
export const HEADER_WORDS = 2;
export const CLASS_WORDS = 3;
export const OPERATOR_WORDS = 4;

/** A rule is a form, one of its effects, and a bit for each commutative operation whose operands trade places. */
export const NO_RULE = -1;
export const FORM_SHIFT = 10;
export const EFFECT_SHIFT = 8;

export function ruleOf(form: number, effect: number, swaps = 0): number {
  return (form << FORM_SHIFT) | (effect << EFFECT_SHIFT) | swaps;
}

export function effectOf({ effects }: Form, rule: number): Effect {
  return effects[(rule & ((1 << FORM_SHIFT) - 1)) >> EFFECT_SHIFT];
}

/**
 * Constants that no operand tells apart: those from `least` up to the next greater one, for which certain
 * predicates hold. Each class is a leaf operator, numbered after those of `OPERATORS`.
 */
export interface ConstantClass {
  readonly least: bigint;
  /** A bit for each predicate. Classes with one `least` start with that which has none, and a subset comes first. */
  readonly holding: number;
}

export class SelectorTables {
  readonly classCount: number;
  private readonly starts: bigint[] = [];
  private readonly numbers = new Map<Operator, number>(OPERATORS.map((name, number) => [name, number]));
  private readonly operatorsAt: number;
  private predicates: ReturnType<typeof predicatesOf> | undefined;
  private readonly sorted = new Map<bigint, number>();

  constructor(private readonly words: Int32Array, private readonly forms: readonly Form[] = []) {
    this.classCount = words[0];
    this.operatorsAt = HEADER_WORDS + CLASS_WORDS * words[0];
    for (let at = HEADER_WORDS; at < this.operatorsAt; at += CLASS_WORDS) {
      this.starts.push((BigInt(words[at + 1]) << 32n) | BigInt(words[at] >>> 0));
    }
  }

  state(operator: Operator, left: number, right: number): number {
    return this.transition(this.numbers.get(operator) ?? 0, left, right);
  }

  constantState(value: bigint): number {
    return this.transition(OPERATORS.length + this.classOf(value), 0, 0);
  }

  classOf(value: bigint): number {
    let low = 0;
    for (let high = this.starts.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (value < this.starts[middle]) high = middle;
      else low = middle;
    }
    return this.holding(low) === 0 ? low : (this.sorted.get(value) ?? this.sort(value, low));
  }

  rule(state: number, goal: number): number {
    return this.words[this.words[1] + state * GOAL_COUNT + goal];
  }

  private holding(constantClass: number): number {
    return this.words[HEADER_WORDS + CLASS_WORDS * constantClass + 2];
  }

  /** Finds a constant's class among those of its interval, from the last. */
  private sort(value: bigint, last: number): number {
    this.predicates ??= predicatesOf(this.forms);
    const holding = this.predicates.reduce((mask, fits, bit) => (fits(value) ? mask | (1 << bit) : mask), 0);
    let found = last;
    while ((this.holding(found) & ~holding) !== 0) found--;
    this.sorted.set(value, found);
    return found;
  }

  private transition(operator: number, left: number, right: number): number {
    const { words } = this;
    const at = this.operatorsAt + operator * OPERATOR_WORDS;
    return words[words[at + 3] + words[words[at] + left] * words[at + 2] + words[words[at + 1] + right]];
  }
}
