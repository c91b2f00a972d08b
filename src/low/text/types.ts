/**
 * The names of one function in C--, and the types of its expressions. Operands must agree in width, but a literal
 * takes the width that is wanted, and so may a load, which is then extended with zeros.
 */
import type { ValueType } from '../ir.ts';
import { ruleOf } from '../typing.ts';
import {
  type Application, ARITHMETIC, conversionOf, isLogical, operandsOf, operatorOf, SHIFTS, TESTS,
} from './operators.ts';
import type { Global, Scope } from './scope.ts';
import { BITS64, BITS8, BITS_TYPES, type CellType, FLOAT32, WHOLE } from './spelling.ts';
import { allStatements, type Declared, type Expression, type Heading, type Name, type Statement } from './syntax.ts';

export interface Typing {
  /** Unless it is `fixed`, any wider type of the same kind will do. */
  readonly type: CellType;
  /** With no other guide, a `literal` has 64 bits and a `load` has its own width. */
  readonly rigour: 'literal' | 'load' | 'fixed';
}

export type Local =
  | ({ readonly kind: 'variable' } & Declared)
  /** A label of stack data, or a continuation. */
  | { readonly kind: 'frame' };

const RIGOURS = ['literal', 'load', 'fixed'];
const TRUTH: Typing = { type: BITS8, rigour: 'literal' };

const PRIMITIVE_RESULTS: ReadonlyMap<string, ValueType> = new Map(Object.entries<ValueType>({
  pair: 'pair', slice: 'pair', tag: 'word', callerFrame: 'word', stackData: 'word', object: 'ref', null: 'ref',
}));

export function fixed(type: CellType): Typing {
  return { type, rigour: 'fixed' };
}

export function settled({ type, rigour }: Typing): CellType {
  return rigour === 'literal' ? WHOLE[type.type] : type;
}

/** What two operands are both taken as. If they disagree, translating one of them will say so. */
export function join(left: Typing, right: Typing): Typing {
  if (left.rigour === 'fixed' || left.type.type !== right.type.type) return left;
  if (right.rigour === 'fixed') return right;
  const { rigour } = RIGOURS.indexOf(left.rigour) > RIGOURS.indexOf(right.rigour) ? left : right;
  return { type: left.type.width > right.type.width ? left.type : right.type, rigour };
}

function literal(value: bigint): Typing {
  const holds = ({ width }: CellType) => value >> BigInt(8 * width) === 0n || value >> BigInt(8 * width - 1) === -1n;
  return { type: BITS_TYPES.find(holds) ?? BITS64, rigour: 'literal' };
}

/** A local or a label is visible in the whole function, wherever it is declared. */
export class Types {
  readonly locals = new Map<string, Local>();
  readonly statements: readonly Statement[];
  hasRoots = false;
  private readonly labels = new Set<string>();
  private readonly known = new Map<Expression, Typing>();

  constructor(readonly heading: Heading, readonly body: readonly Statement[], readonly scope: Scope) {
    this.statements = allStatements(body);
    for (const { name, ...declared } of heading.parameters) {
      if (name) this.declare(name, { kind: 'variable', ...declared });
    }
    for (const statement of this.statements) this.hoist(statement);
  }

  private hoist(statement: Statement): void {
    if (statement.kind === 'declare') {
      const { type, root } = statement;
      for (const name of statement.names) this.declare(name, { kind: 'variable', type, root });
    } else if (statement.kind === 'stackdata') {
      for (const datum of statement.data) if (datum.kind === 'label') this.declare(datum.name, { kind: 'frame' });
    } else if (statement.kind === 'continuation') {
      this.declare(statement.name, { kind: 'frame' });
    } else if (statement.kind === 'label') {
      this.declareLabel(statement.name);
    } else if (statement.kind === 'call' && statement.invocation.returnLabel) {
      this.declareLabel(statement.invocation.returnLabel);
    }
  }

  private declare({ name, at }: Name, local: Local): void {
    if (this.locals.has(name)) this.scope.fail(at, `"${name}" is declared twice`);
    this.locals.set(name, local);
    this.hasRoots ||= local.kind === 'variable' && local.root;
  }

  private declareLabel(label: Name): void {
    if (this.labels.has(label.name)) this.scope.fail(label.at, `the label "${label.name}" is defined twice`);
    this.labels.add(label.name);
    this.scope.defineLabel(label, this.heading);
  }

  lookUp(name: Name): Local | Global {
    const local = name.quoted ? undefined : this.locals.get(name.name);
    if (local) return local;
    const value = this.scope.find(name.name) ? undefined : this.scope.labelValue(name.name, this.heading);
    return value ? { kind: 'label', value } : this.scope.lookUp(name, this.locals.keys());
  }

  of(expression: Expression): Typing {
    const typing = this.known.get(expression) ?? this.infer(expression);
    this.known.set(expression, typing);
    return typing;
  }

  /** The type that the operands of an operator share. The count of a shift has its own. */
  shared(operands: readonly Expression[], at: number): Typing {
    if (operands.length === 0) this.scope.fail(at, 'there is no operand');
    return operands.map((each) => this.of(each)).reduce(join);
  }

  private infer(expression: Expression): Typing {
    switch (expression.kind) {
      case 'integer':
        return expression.type ? fixed(expression.type) : literal(expression.value);
      case 'float':
        return expression.type ? fixed(expression.type) : { type: FLOAT32, rigour: 'literal' };
      case 'string':
        return fixed(BITS64);
      case 'memory': {
        const { cell, access } = expression;
        return cell.type !== 'word' ? fixed(cell) : access.signed ? fixed(BITS64) : { type: cell, rigour: 'load' };
      }
      case 'name': {
        const meaning = this.lookUp(expression);
        if (meaning.kind === 'constant') return literal(meaning.value);
        return fixed(meaning.kind === 'variable' || meaning.kind === 'register' ? meaning.type : BITS64);
      }
      default:
        return this.inferApplication(expression);
    }
  }

  private inferApplication(application: Application): Typing {
    const op = operatorOf(application);
    const operands = operandsOf(application);
    const { at } = application;
    if (isLogical(application) || (op && TESTS.has(op))) return TRUTH;
    if (op && !ARITHMETIC.has(op)) return fixed(WHOLE[ruleOf(op)[1]]);
    if (op || application.kind !== 'primitive') {
      const shared = this.shared(op && SHIFTS.has(op) ? operands.slice(0, 1) : operands, at);
      return shared.type === WHOLE.ref ? fixed(WHOLE.derived) : shared;
    }
    const { name, type } = application;
    if (name === 'select') return this.shared(operands.slice(1), at);
    const result = PRIMITIVE_RESULTS.get(name);
    return fixed(type ?? (result && WHOLE[result]) ?? conversionOf(name)?.to
      ?? this.scope.fail(at, `there is no primitive %${name}`));
  }
}
