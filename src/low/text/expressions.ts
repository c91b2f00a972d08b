/** Translates the expressions of one function in C-- to low IR, and checks their types. */
import { ANYWHERE, type Builder } from '../builder.ts';
import type { Access, Block, Instruction, Variable } from '../ir.ts';
import { isUnaryOperator, toSingle } from '../passes/evaluate.ts';
import { instructionProblem, ruleOf } from '../typing.ts';
import {
  type Application, ARITHMETIC, CHECKED, type Conversion, conversionOf, FLOATING, isLogical, MODULAR, operandsOf,
  type Operator, operatorOf, SHIFTS, TESTS, UNSIGNED,
} from './operators.ts';
import type { Scope } from './scope.ts';
import { BITS64, type CellType, FLOAT32, WHOLE } from './spelling.ts';
import type { Expression, ExpressionOf, Memory, Name } from './syntax.ts';
import { settled, type Types } from './types.ts';
import { fromDouble, isNarrow, loadCell, signExtend, toDouble, zeroExtend } from './widths.ts';

/** A global register is a word of static memory that nothing else can reach. */
export function registerAccess(symbol: string): Access {
  return { ...ANYWHERE, region: symbol };
}

export class Expressions {
  /** A `gc_root` is a variable of type `ref`. A label in the frame is a variable that is set once. */
  readonly variables = new Map<string, Variable>();
  private readonly scope: Scope;

  constructor(readonly builder: Builder, readonly types: Types) {
    this.scope = types.scope;
    for (const [name, local] of types.locals) {
      const type = local.kind === 'frame' ? 'word' : local.root ? 'ref' : local.type.type;
      this.variables.set(name, builder.variable(name, type));
    }
  }

  checked(instruction: Instruction, at: number): Instruction {
    const problem = instructionProblem(instruction, this.builder.target);
    return problem ? this.scope.fail(at, problem) : instruction;
  }

  /** The value as a type. Unless it must be `extended`, only the type's own bits are right. */
  as(type: CellType, expression: Expression, extended = true): Instruction {
    const found = this.types.of(expression);
    const widens = found.rigour !== 'fixed' && found.type.type === type.type;
    if (widens && found.rigour === 'literal' && found.type.width > type.width) {
      this.scope.fail(expression.at, `this integer does not fit in ${8 * type.width} bits`);
    }
    if (found.type !== type && !(widens && found.type.width < type.width)) {
      const name = found.rigour === 'literal' && found.type.type === 'word' ? 'an integer' : settled(found).name;
      this.scope.fail(expression.at, `expected ${type.name}, found ${name}`);
    }
    return this.checked(this.translate(expression, type, extended), expression.at);
  }

  /** The type of an expression that may have any: all 64 bits, unless it is fixed at fewer. */
  widest(expression: Expression): CellType {
    const { type, rigour } = this.types.of(expression);
    return rigour === 'fixed' ? type : WHOLE[type.type];
  }

  value(expression: Expression): Instruction {
    return this.as(this.widest(expression), expression);
  }

  /** An integer of any width. */
  integer(expression: Expression): Instruction {
    const type = settled(this.types.of(expression));
    return this.as(type.type === 'word' ? type : BITS64, expression);
  }

  address(expression: Expression): Instruction {
    const { type } = this.types.of(expression);
    return this.as(type === WHOLE.ref || type === WHOLE.derived ? type : BITS64, expression);
  }

  /** Ends the current block by a test, in which `&&`, `||` and `!` are jumps. */
  test(condition: Expression, whenTrue: Block, whenFalse: Block): void {
    const { builder } = this;
    if (condition.kind === 'prefix' && isLogical(condition)) {
      this.test(condition.operand, whenFalse, whenTrue);
    } else if (condition.kind === 'infix' && isLogical(condition)) {
      const second = builder.block(builder.current.cold);
      if (condition.operator === '&&') this.test(condition.left, second, whenFalse);
      else this.test(condition.left, whenTrue, second);
      builder.enter(second);
      this.test(condition.right, whenTrue, whenFalse);
    } else if (condition.kind === 'primitive' && isLogical(condition)) {
      const rare = builder.block(true);
      const likely = condition.name === 'likely';
      this.test(this.operands(condition, 1)[0], likely ? whenTrue : rare, likely ? rare : whenFalse);
      builder.enter(rare);
      builder.goto(likely ? whenFalse : whenTrue);
    } else {
      builder.branch(this.integer(condition), whenTrue, whenFalse);
    }
  }

  private translate(expression: Expression, type: CellType, extended: boolean): Instruction {
    const { builder, scope } = this;
    switch (expression.kind) {
      case 'integer':
        return builder.word(scope.fitted(expression.value, type, expression.at));
      case 'float':
        return builder.float(type === FLOAT32 ? toSingle(expression.value) : expression.value);
      case 'string':
        return builder.symbol(scope.string(expression.text));
      case 'name':
        return this.named(expression, type);
      case 'memory':
        return this.load(expression, expression.access.signed || (isNarrow(type) && type === expression.cell));
      default: {
        if (isLogical(expression)) return this.truthValue(expression);
        const op = operatorOf(expression);
        if (!op && expression.kind === 'primitive') return this.primitive(expression, type);
        return this.apply(op!, expression, type, extended);
      }
    }
  }

  private named(name: Name, type: CellType): Instruction {
    const { builder, scope } = this;
    const meaning = this.types.lookUp(name);
    switch (meaning.kind) {
      case 'variable':
      case 'frame': {
        const value = builder.get(this.variables.get(name.name)!);
        return value.type === type.type ? value : builder.emit('cast', type.type, [value], null);
      }
      case 'register':
        return builder.load(type.type, builder.symbol(meaning.symbol), registerAccess(meaning.symbol));
      case 'address':
        return builder.emit('symbol', 'word', [], scope.address(name));
      case 'constant':
      case 'label':
        return builder.word(scope.fitted(meaning.value, type, name.at));
    }
  }

  private load({ cell, address, access }: Memory, signed: boolean): Instruction {
    return loadCell(this.builder, cell, this.address(address), { ...access, signed });
  }

  private operands(application: Application, count: number): readonly Expression[] {
    const operands = operandsOf(application);
    if (operands.length === count) return operands;
    return this.scope.fail(application.at, `this primitive takes ${count} ${count === 1 ? 'operand' : 'operands'}`);
  }

  private emit(op: Operator, [left, right]: readonly Instruction[], at: number): Instruction {
    return this.checked(isUnaryOperator(op) ? this.builder.unary(op, left) : this.builder.binary(op, left, right), at);
  }

  private apply(op: Operator, application: Application, result: CellType, extended: boolean): Instruction {
    const { builder } = this;
    const { at } = application;
    const operands = this.operands(application, isUnaryOperator(op) ? 1 : 2);
    const [kind] = ruleOf(op);
    if (!TESTS.has(op) && !ARITHMETIC.has(op)) {
      return this.emit(op, operands.map((each) => this.as(WHOLE[kind], each)), at);
    }
    const type = TESTS.has(op) ? settled(this.types.shared(operands, at)) : result;
    if (type.type === 'word') {
      if (kind === 'float') this.scope.fail(at, 'this operator takes floats');
      return this.applyToIntegers(op, operands, type, extended, at);
    }
    if (type.type !== 'float') return this.emit(op, operands.map((each) => this.value(each)), at);
    const floating = kind === 'float' ? op : FLOATING[op] ?? this.scope.fail(at, 'this operator takes integers');
    const value = this.emit(floating, operands.map((each) => toDouble(builder, this.as(type, each), type)), at);
    return TESTS.has(op) ? value : fromDouble(builder, value, type);
  }

  private applyToIntegers(
    op: Operator, operands: readonly Expression[], type: CellType, extended: boolean, at: number,
  ): Instruction {
    const { builder } = this;
    const values = operands.map((operand, index) => {
      if (index === 1 && SHIFTS.has(op)) return this.integer(operand);
      return UNSIGNED.has(op) ? this.unsigned(operand, type) : this.as(type, operand, !MODULAR.has(op));
    });
    const exact = isNarrow(type) && CHECKED[op] && this.emit(CHECKED[op], values, at);
    if (exact) return builder.binary('ne', exact, signExtend(builder, exact, type));
    const value = this.emit(op, values, at);
    const isExtended = TESTS.has(op) || op === 'sar' || op === 'rem';
    return extended && !isExtended ? signExtend(builder, value, type) : value;
  }

  private unsigned(operand: Expression, type: CellType): Instruction {
    if (operand.kind === 'memory' && operand.cell === type && !operand.access.signed) return this.load(operand, false);
    return zeroExtend(this.builder, this.as(type, operand, false), type);
  }

  private truthValue(condition: Expression): Instruction {
    const { builder } = this;
    const truth = builder.variable('truth', 'word');
    const [holds, join] = [builder.block(builder.current.cold), builder.block(builder.current.cold)];
    builder.set(truth, builder.word(0));
    this.test(condition, holds, join);
    builder.enter(holds);
    builder.set(truth, builder.word(1));
    builder.goto(join);
    builder.enter(join);
    return builder.get(truth);
  }

  private convert({ kind, from, to }: Conversion, operand: Expression, at: number): Instruction {
    const { builder } = this;
    const own = kind === 'lobits' ? this.widest(operand) : settled(this.types.of(operand));
    const adapts = (kind === 'zx' || kind === 'sx') && this.types.of(operand).rigour === 'literal';
    const type = own.type !== from ? WHOLE[from] : adapts ? to : own;
    if (kind === 'lobits' ? type.width < to.width : kind.endsWith('x') && type.width > to.width) {
      this.scope.fail(at, `%${kind} cannot make ${type.name} into ${to.name}`);
    }
    if (kind === 'zx' && type !== to) return this.unsigned(operand, type);
    const value = toDouble(builder, this.as(type, operand, kind !== 'lobits'), type);
    if (kind === 'f2f') return fromDouble(builder, value, to);
    if (kind === 'i2f') return fromDouble(builder, builder.unary('toFloat', value), to);
    if (kind === 'f2i') return signExtend(builder, builder.unary('truncate', value), to);
    return kind === 'lobits' ? signExtend(builder, value, to) : value;
  }

  private primitive(primitive: ExpressionOf<'primitive'>, type: CellType): Instruction {
    const { builder, scope } = this;
    const { name, args, at } = primitive;
    const only = () => this.operands(primitive, 1)[0];
    const values = () => args.map((arg) => this.value(arg));
    switch (name) {
      case 'object':
        return builder.emit('symbol', 'ref', [], scope.address(only()));
      case 'stackData':
        return builder.emit(name, 'word', [], Number(BigInt.asUintN(30, scope.integer(only()))));
      case 'null':
        return builder.emit('constant', 'ref', values(), 0n);
      case 'select': {
        const [condition, ...arms] = this.operands(primitive, 3);
        return builder.emit(name, type.type, [this.integer(condition), ...arms.map((arm) => this.as(type, arm))], null);
      }
      case 'cast':
      case 'payload':
      case 'undefined':
      case 'pair':
      case 'slice':
      case 'tag':
      case 'callerFrame':
        return type.width === 8 ? builder.emit(name, type.type, values(), null) : scope.fail(at, 'this type is narrow');
      default:
        return this.convert(conversionOf(name)!, only(), at);
    }
  }
}
