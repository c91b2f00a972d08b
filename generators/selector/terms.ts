/** The expressions that the search works on. Equal terms are one object, and sums of constants are folded. */
import type { ConstantOperand, Expression, RegisterOperand } from '../../src/backend/description.ts';
import { type Operator, TESTS } from '../../src/backend/select/operators.ts';
import type { Linear } from '../../src/backend/select/recipes.ts';
import { GREATEST_WORD, LEAST_WORD } from '../../src/low/passes/evaluate.ts';

export type Range = Pick<ConstantOperand, 'least' | 'most'>;

type Shape =
  /** An operand of the tile. On a machine without flags, a register may hold the value of a test. */
  | { readonly kind: 'register'; readonly operand: RegisterOperand; readonly isTest: boolean }
  | { readonly kind: 'flags' }
  | ({ readonly kind: 'constant' } & Linear)
  | { readonly kind: 'operation'; readonly operator: Operator; readonly operands: readonly Term[] };

export type Term = Shape & { readonly id: number };

/** What each variable of a law stands for. */
type Substitution = Map<Expression, Term>;

export function isTest(term: Term): boolean {
  if (term.kind === 'operation') return TESTS.has(term.operator);
  return term.kind === 'flags' || (term.kind === 'register' && term.isTest);
}

/** The terms of one tile, whose constant `k`, if it has one, may be any word of `range`. */
export class Terms {
  /** Words of the range from which on some answer would have differed. */
  readonly cuts = new Set<bigint>();
  private readonly known = new Map<string, Term>();

  constructor(readonly range: Range) {}

  /** `testRegister` is the operand that holds the value of a test, if one does. */
  ofTile(tile: Expression, testRegister: Expression | null): Term {
    switch (tile.kind) {
      case 'register':
        return this.intern(tile.field, { kind: 'register', operand: tile, isTest: tile === testRegister });
      case 'constant':
        return tile.least === tile.most ? this.constant(0n, tile.least) : this.constant(1n, 0n);
      case 'operation':
        return this.operation(tile.operators[0], tile.operands.map((each) => this.ofTile(each, testRegister)));
      case 'flags':
      case 'address':
        return this.intern('flags', { kind: 'flags' });
    }
  }

  operation(operator: Operator, operands: readonly Term[]): Term {
    const key = `${operator}(${operands.map(({ id }) => id).join()})`;
    return this.fold(operator, operands) ?? this.intern(key, { kind: 'operation', operator, operands });
  }

  /** Whether an operand admits a constant, whatever `k` is. */
  fits({ scale, offset }: Linear, { least, most, fits }: Range & Partial<ConstantOperand>): boolean {
    const { range } = this;
    if (scale === 0n || range.least === range.most) {
      const value = scale * range.least + offset;
      return value >= least && value <= most && (!fits || fits(value));
    }
    if (fits) return false;
    const [first, last] = scale > 0n ? [least - offset, most - offset] : [offset - most, offset - least];
    for (const cut of [first, last + 1n]) if (cut > range.least && cut <= range.most) this.cuts.add(cut);
    return first <= range.least && range.most <= last;
  }

  /** The right side of a law, if the term is an instance of the left. */
  rewrite(term: Term, left: Expression, right: Expression): Term | null {
    const substitution: Substitution = new Map();
    return this.match(left, term, substitution) ? this.substitute(right, substitution) : null;
  }

  private match(pattern: Expression, term: Term, substitution: Substitution): boolean {
    if (pattern.kind === 'operation') {
      return term.kind === 'operation' && term.operator === pattern.operators[0]
        && pattern.operands.every((each, at) => this.match(each, term.operands[at], substitution));
    }
    if (pattern.kind === 'constant' && (term.kind !== 'constant' || !this.fits(term, pattern))) return false;
    if (pattern.kind === 'flags' && !isTest(term)) return false;
    const bound = substitution.get(pattern) ?? term;
    substitution.set(pattern, term);
    return bound === term;
  }

  private substitute(expression: Expression, substitution: Substitution): Term {
    const term = substitution.get(expression) ?? (expression.kind === 'operation'
      ? this.operation(expression.operators[0], expression.operands.map((each) => this.substitute(each, substitution)))
      : this.ofTile(expression, null));
    substitution.set(expression, term);
    return term;
  }

  private fold(operator: Operator, operands: readonly Term[]): Term | null {
    const [left, right] = operator === 'neg' ? [this.constant(0n, 0n), ...operands] : operands;
    const sign = operator === 'add' ? 1n : operator === 'sub' || operator === 'neg' ? -1n : 0n;
    if (sign === 0n || left.kind !== 'constant' || right.kind !== 'constant') return null;
    const [scale, offset] = [left.scale + sign * right.scale, left.offset + sign * right.offset];
    const isWord = scale * scale <= 1n && this.fits({ scale, offset }, { least: LEAST_WORD, most: GREATEST_WORD });
    return isWord ? this.constant(scale, offset) : null;
  }

  private constant(scale: bigint, offset: bigint): Term {
    return this.intern(`${scale}k+${offset}`, { kind: 'constant', scale, offset });
  }

  private intern(key: string, shape: Shape): Term {
    const term = this.known.get(key) ?? { ...shape, id: this.known.size };
    this.known.set(key, term);
    return term;
  }
}
