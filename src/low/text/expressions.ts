/** Translates the expressions of one function in C-- to low IR, and checks their types. */
import type { Builder } from '../builder.ts';
import type { Block, Instruction, Variable } from '../ir.ts';
import { isUnaryOperator } from '../passes/evaluate.ts';
import { instructionProblem, isOperatorName } from '../typing.ts';
import type { Scope } from './scope.ts';
import { INFIX_OPERATORS } from './spelling.ts';
import type { Expression, Name } from './syntax.ts';

type Of<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

const INFIX = new Map(INFIX_OPERATORS.map(({ text, op }) => [text, op]));

export class Expressions {
  readonly locals = new Map<string, Variable>();

  constructor(private readonly builder: Builder, private readonly scope: Scope) {}

  local({ name, quoted }: Name): Variable | undefined {
    return quoted ? undefined : this.locals.get(name);
  }

  checked(instruction: Instruction, at: number): Instruction {
    const problem = instructionProblem(instruction, this.builder.target);
    return problem ? this.scope.fail(at, problem) : instruction;
  }

  value(expression: Expression): Instruction {
    return this.checked(this.translate(expression), expression.at);
  }

  /** Ends the current block by a test, in which `&&`, `||` and `!` are jumps. */
  test(condition: Expression, whenTrue: Block, whenFalse: Block): void {
    const { builder } = this;
    if (condition.kind === 'prefix' && condition.operator === '!') {
      this.test(condition.operand, whenFalse, whenTrue);
    } else if (condition.kind === 'infix' && !INFIX.has(condition.operator)) {
      const second = builder.block(builder.current.cold);
      if (condition.operator === '&&') this.test(condition.left, second, whenFalse);
      else this.test(condition.left, whenTrue, second);
      builder.enter(second);
      this.test(condition.right, whenTrue, whenFalse);
    } else {
      const value = this.value(condition);
      if (value.type !== 'word') this.scope.fail(condition.at, `a condition is a word, not ${value.type}`);
      builder.branch(value, whenTrue, whenFalse);
    }
  }

  private translate(expression: Expression): Instruction {
    const { builder, scope } = this;
    switch (expression.kind) {
      case 'integer':
        return builder.word(scope.integer(expression));
      case 'float':
        return builder.float(expression.value);
      case 'name': {
        const variable = this.local(expression);
        return variable ? builder.get(variable) : builder.emit('symbol', 'word', [], scope.address(expression));
      }
      case 'memory':
        return builder.load(expression.type, this.value(expression.address), expression.access);
      case 'prefix':
        return this.prefix(expression);
      case 'infix':
        return this.infix(expression);
      case 'primitive':
        return this.primitive(expression);
    }
  }

  private prefix({ operator, operand }: Of<'prefix'>): Instruction {
    const value = this.value(operand);
    if (operator === '!') return this.builder.binary('eq', value, this.builder.word(0));
    return this.builder.unary(operator === '~' ? 'not' : value.type === 'float' ? 'fneg' : 'neg', value);
  }

  /** Between floats, an operator may leave out its `f`. */
  private infix(expression: Of<'infix'>): Instruction {
    const op = INFIX.get(expression.operator);
    if (!op) return this.truthValue(expression);
    const left = this.value(expression.left);
    const floating = left.type === 'float' ? INFIX.get(`${expression.operator}f`) : undefined;
    return this.builder.binary(floating ?? op, left, this.value(expression.right));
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

  private primitive({ name, type, args, at }: Of<'primitive'>): Instruction {
    const { builder, scope } = this;
    const typed = name === 'cast' || name === 'payload' || name === 'undefined';
    if (typed !== (type !== undefined)) scope.fail(at, `%${name} takes ${typed ? 'a type first' : 'no type'}`);
    const only = () => (args.length === 1 ? args[0] : scope.fail(at, `%${name} takes one operand`));
    if (name === 'object') return builder.emit('symbol', 'ref', [], scope.address(only()));
    if (name === 'stackData') return builder.emit(name, 'word', [], Number(scope.integer(only())));
    const values = args.map((arg) => this.value(arg));
    if (isOperatorName(name)) {
      const count = isUnaryOperator(name) ? 1 : 2;
      if (values.length !== count) scope.fail(at, `%${name} takes ${count === 1 ? 'one operand' : 'two operands'}`);
      return isUnaryOperator(name) ? builder.unary(name, values[0]) : builder.binary(name, values[0], values[1]);
    }
    switch (name) {
      case 'cast':
      case 'payload':
      case 'undefined':
        return builder.emit(name, type ?? 'none', values, null);
      case 'pair':
      case 'slice':
        return builder.emit(name, 'pair', values, null);
      case 'tag':
      case 'callerFrame':
        return builder.emit(name, 'word', values, null);
      case 'select':
        return builder.emit(name, values[1]?.type ?? 'word', values, null);
      case 'null':
        return builder.emit('constant', 'ref', values, 0n);
      default:
        return scope.fail(at, `there is no primitive %${name}`);
    }
  }
}
