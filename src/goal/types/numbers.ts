/**
 * What arithmetic gives, in a language whose integers grow without bound and whose strings convert to numbers.
 * Knowing that a result fits in a word is what lets it live in one register, with no tag and no slow path.
 */
import { ANY_INTEGER, ANY_WORD, EMPTY, integers, NO_INTEGER, type Solver, type Type, union } from './lattice.ts';

/** An operand, once it is converted to a number. */
export interface Numeric {
  readonly width: number;
  readonly real: boolean;
  readonly constant: bigint | null;
}

/** No string or structure is longer than two to this power. */
export const SIZE_WIDTH = 48;

/**
 * A step of at most `SMALL_STEP` does not widen an integer past this width, although the bound is then not exact.
 * To overflow a word from here takes two to the 61st steps, which is decades of processor time.
 */
const COUNTER_WIDTH = 59;
const SMALL_STEP = 4n;

const CONVERTIBLE: ReadonlySet<string> = new Set(['string', 'values.Cset', 'unknown']);

export function widthOf(value: bigint): number {
  return Math.min(((value < 0n ? -value : value) - 1n).toString(2).length, ANY_WORD);
}

export function asNumber(solver: Solver, type: Type, constant: bigint | null): Numeric {
  const names = solver.kindsOf(type).map(({ name }) => name);
  if (names.some((name) => CONVERTIBLE.has(name))) return { width: ANY_INTEGER, real: true, constant };
  return { width: type.width, real: names.includes('real'), constant };
}

/** The top width is left as a margin for counters. */
function bounded(width: number): number {
  return width < ANY_WORD ? width : ANY_INTEGER;
}

function isStep({ constant }: Numeric): boolean {
  return constant !== null && -SMALL_STEP <= constant && constant <= SMALL_STEP;
}

function truncated({ width, real }: Numeric): number {
  return real ? ANY_INTEGER : width;
}

type Widths = (left: Numeric, right: Numeric) => number;

/** These give a real if either operand is one. */
const MIXED: Readonly<Record<string, Widths>> = {
  sum(left, right) {
    const widest = Math.max(left.width, right.width);
    return widest === COUNTER_WIDTH && (isStep(left) || isStep(right)) ? widest : bounded(widest + 1);
  },
  product: (left, right) => bounded(left.width + right.width),
  quotient: (left, right) => (right.constant !== null && right.constant > 0n ? left.width : bounded(left.width)),
  remainder: (left, right) => Math.min(left.width, right.width),
  negation: (left) => bounded(left.width),
  power: () => ANY_INTEGER,
  second: (_, right) => right.width,
};

/** These convert their operands to integers. */
const INTEGRAL: Readonly<Record<string, (left: number, right: number) => number>> = {
  widest: Math.max,
  drawn: Math.max,
  between: (left, right) => Math.min(Math.max(left, right), ANY_WORD),
  bitwise: (left, right) =>
    Math.max(left, right) === ANY_INTEGER ? ANY_INTEGER : Math.min(Math.max(left, right) + 1, ANY_WORD),
};

export function isFormula(name: string): boolean {
  return name in MIXED || name in INTEGRAL;
}

export function applyFormula(solver: Solver, name: string, left: Numeric, right: Numeric): Type {
  if ([left, right].some(({ width, real }) => width === NO_INTEGER && !real)) return EMPTY;
  if (name in INTEGRAL) {
    const whole = integers(INTEGRAL[name](truncated(left), truncated(right)));
    // A random number up to zero is a real.
    return name === 'drawn' && !left.constant ? union(whole, solver.every('real')) : whole;
  }
  const whole = left.width === NO_INTEGER || right.width === NO_INTEGER ? EMPTY : integers(MIXED[name](left, right));
  return left.real || right.real ? union(whole, solver.every('real')) : whole;
}
