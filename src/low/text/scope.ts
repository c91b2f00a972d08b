/** The global names of a text in C--, and the expressions whose values are known without running it. */
import type { Source } from '../../source/source.ts';
import type { Declaration, SymbolAddress } from '../ir.ts';
import type { Expression, Name } from './syntax.ts';
import { fail } from './tokens.ts';

export class Scope {
  /** Data, and an import with no heading, have no declaration. */
  private readonly globals = new Map<string, Declaration | null>();

  constructor(private readonly source: Source) {}

  fail(at: number, message: string): never {
    return fail(this.source, at, message);
  }

  define({ name, at }: Name, declaration: Declaration | null): void {
    if (this.globals.has(name)) this.fail(at, `"${name}" is declared twice`);
    this.globals.set(name, declaration);
  }

  declaration({ name, at }: Name): Declaration | null {
    const found = this.globals.get(name);
    return found === undefined ? this.fail(at, `"${name}" is not declared`) : found;
  }

  integer(expression: Expression): bigint {
    if (expression.kind !== 'integer') this.fail(expression.at, 'expected an integer literal');
    const { value, at } = expression;
    if (value >= 1n << 64n || value < -(1n << 63n)) this.fail(at, 'this integer does not fit in 64 bits');
    return BigInt.asIntN(64, value);
  }

  /** A global name, perhaps plus or minus a literal. */
  address(expression: Expression): SymbolAddress {
    if (expression.kind === 'name') {
      this.declaration(expression);
      return { name: expression.name, offset: 0 };
    }
    if (expression.kind !== 'infix' || (expression.operator !== '+' && expression.operator !== '-')) {
      return this.fail(expression.at, 'expected a constant address');
    }
    const { name, offset } = this.address(expression.left);
    const step = Number(this.integer(expression.right));
    return { name, offset: expression.operator === '+' ? offset + step : offset - step };
  }
}
