/** The global names of one file of C--, and the expressions whose values are known without running it. */
import type { Faults } from '../../source/faults.ts';
import { suggestion } from '../../source/nearest.ts';
import type { Source } from '../../source/source.ts';
import type { BinaryOperator, Data, LowFunction, SymbolAddress } from '../ir.ts';
import { evaluateWords, isWordOperator, signed } from '../passes/evaluate.ts';
import { type CellType, INFIX_OPERATORS } from './spelling.ts';
import type { Expression, Heading, Name } from './syntax.ts';
import { fail } from './tokens.ts';

export const INFIX: ReadonlyMap<string, BinaryOperator> = new Map(INFIX_OPERATORS.map(({ text, op }) => [text, op]));

/** A function's result. One that only literals give suits a target of any width. */
export interface Result {
  readonly type: CellType;
  readonly fixed: boolean;
  /** It comes of 32-bit loads alone. */
  readonly half?: boolean;
}

export interface Callee {
  readonly heading: Heading;
  /** Null if nothing tells, as when the function leaves only by a computed `jump` or by `cut to`. */
  results(): readonly Result[] | null;
}

export type Global =
  /** Code or data. That of a label is known once its section is laid out. */
  | { readonly kind: 'address'; symbol: SymbolAddress | null; readonly callee?: Callee }
  | { readonly kind: 'register'; readonly symbol: string; readonly type: CellType }
  | { readonly kind: 'constant'; readonly value: bigint }
  /** The value of a code label is a number, by which `goto` chooses among its targets. */
  | { readonly kind: 'label'; readonly value: bigint };

/** What the files of a program share. */
export interface Assembly {
  readonly functions: LowFunction[];
  readonly data: Data[];
  /** The program walks its stack, so each of its calls must be known for one. */
  readonly walks: boolean;
  labelCount: number;
  /** The errors of the declarations and statements that were passed over. */
  readonly faults: Faults;
}

/** A number, perhaps added to an address. */
interface Constant {
  readonly base?: string;
  readonly offset: bigint;
}

export class Scope {
  private readonly globals = new Map<string, Global>();
  /** By their names, which different functions may share. */
  private readonly labels = new Map<string, Map<Heading, bigint | null>>();

  constructor(readonly source: Source, readonly assembly: Assembly) {}

  fail(at: number, message: string): never {
    return fail(this.source, at, message);
  }

  define({ name, at }: Name, global: Global): void {
    const earlier = this.globals.get(name);
    if (earlier && earlier !== global) this.fail(at, `"${name}" is declared twice`);
    this.globals.set(name, global);
  }

  find(name: string): Global | undefined {
    return this.globals.get(name);
  }

  knows(name: string): boolean {
    return this.globals.has(name) || this.labels.has(name);
  }

  defineLabel({ name }: Name, owner: Heading): void {
    this.labels.set(name, (this.labels.get(name) ?? new Map()).set(owner, null));
  }

  /** A label is numbered when it is first asked for, so those of one table have a dense range. */
  labelValue(name: string, owner: Heading): bigint | undefined {
    const owners = this.labels.get(name);
    if (owners?.get(owner) === null) owners.set(owner, BigInt(++this.assembly.labelCount));
    return owners?.get(owner) ?? undefined;
  }

  /** `locals` serve only to find what a misspelt name should be. */
  lookUp({ name, at }: Name, locals: Iterable<string> = []): Global {
    const global = this.globals.get(name);
    if (global) return global;
    const [owner, another] = this.labels.get(name)?.keys() ?? [];
    if (another) this.fail(at, `several functions have a label "${name}"`);
    const value = owner && this.labelValue(name, owner);
    if (value) return { kind: 'label', value };
    return this.fail(at, `"${name}" is not declared${suggestion(name, [...locals, ...this.globals.keys()])}`);
  }

  /** A string in an expression is constant, and ends with a zero byte. */
  string(text: string): string {
    const name = `cmm.string.${this.assembly.data.length}`;
    const bytes = Uint8Array.from(`${text}\0`, (character) => character.charCodeAt(0));
    this.assembly.data.push({ name, section: 'constant', items: [{ kind: 'bytes', bytes }] });
    return name;
  }

  integer(expression: Expression): bigint {
    const { base, offset } = this.constant(expression);
    return base === undefined ? offset : this.fail(expression.at, 'expected a constant integer, not an address');
  }

  /** As a signed number of the type's width, which it must fit as signed or as unsigned. */
  fitted(value: bigint, { width }: CellType, at: number): bigint {
    const bits = 8 * width;
    const fits = BigInt.asIntN(bits, value) === value || BigInt.asUintN(bits, value) === value;
    return fits ? BigInt.asIntN(bits, value) : this.fail(at, `this integer does not fit in ${bits} bits`);
  }

  address(expression: Expression): SymbolAddress {
    const { base, offset } = this.constant(expression);
    return { name: base ?? this.fail(expression.at, 'expected a constant address'), offset: Number(offset) };
  }

  constant(expression: Expression): Constant {
    const refuse = () => this.fail(expression.at, 'expected a constant');
    switch (expression.kind) {
      case 'integer': {
        const { value, at } = expression;
        if (value >= 1n << 64n || value < -(1n << 63n)) this.fail(at, 'this integer does not fit in 64 bits');
        return { offset: signed(value) };
      }
      case 'string':
        return { base: this.string(expression.text), offset: 0n };
      case 'name': {
        const global = this.lookUp(expression);
        if (global.kind === 'constant' || global.kind === 'label') return { offset: global.value };
        const symbol = (global.kind === 'address' && global.symbol) || refuse();
        return { base: symbol.name, offset: BigInt(symbol.offset) };
      }
      case 'prefix': {
        const value = this.integer(expression.operand);
        return { offset: { '-': signed(-value), '~': ~value }[expression.operator] ?? refuse() };
      }
      case 'infix':
        return combine(INFIX.get(expression.operator), this.constant(expression.left), this.constant(expression.right))
          ?? refuse();
      default:
        return refuse();
    }
  }
}

function combine(op: BinaryOperator | undefined, left: Constant, right: Constant): Constant | undefined {
  const offset = op && isWordOperator(op) ? evaluateWords(op, left.offset, right.offset) : undefined;
  if (offset === undefined) return undefined;
  if (left.base === right.base && (left.base === undefined || op === 'sub')) return { offset };
  if (op === 'add' && left.base === undefined) return { base: right.base, offset };
  return (op === 'add' || op === 'sub') && right.base === undefined ? { base: left.base, offset } : undefined;
}
