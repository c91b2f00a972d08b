/** The types that each operator takes and gives. The verifier and the text form's parser both ask here. */
import type {
  BinaryOperator, Call, Exit, Instruction, InstructionOf, LowFunction, Op, Type, UnaryOperator, ValueType,
} from './ir.ts';
import { observedBy } from './passes/effects.ts';
import { isUnaryOperator } from './passes/evaluate.ts';

/** The type of the operands, then that of the result. */
type Rule = readonly [ValueType, ValueType];

const WORDS: Rule = ['word', 'word'];
const FLOATS: Rule = ['float', 'float'];
const FROM_FLOAT: Rule = ['float', 'word'];
const TO_FLOAT: Rule = ['word', 'float'];

const UNARY_RULES: Readonly<Record<UnaryOperator, Rule>> = {
  neg: WORDS, not: WORDS, byteSwap: WORDS, leadingZeros: WORDS, trailingZeros: WORDS,
  fneg: FLOATS, fabs: FLOATS, fsqrt: FLOATS, toSingle: FLOATS, fromSingle: FLOATS,
  toFloat: TO_FLOAT, floatFromBits: TO_FLOAT, truncate: FROM_FLOAT, floatBits: FROM_FLOAT,
};

const BINARY_RULES: Readonly<Record<BinaryOperator, Rule>> = {
  add: WORDS, sub: WORDS, mul: WORDS, div: WORDS, rem: WORDS, udiv: WORDS, urem: WORDS,
  mulHigh: WORDS, umulHigh: WORDS,
  and: WORDS, or: WORDS, xor: WORDS, shl: WORDS, shr: WORDS, sar: WORDS,
  eq: WORDS, ne: WORDS, lt: WORDS, le: WORDS, gt: WORDS, ge: WORDS, ult: WORDS, ule: WORDS, ugt: WORDS, uge: WORDS,
  addOverflows: WORDS, subOverflows: WORDS, mulOverflows: WORDS,
  fadd: FLOATS, fsub: FLOATS, fmul: FLOATS, fdiv: FLOATS,
  feq: FROM_FLOAT, fne: FROM_FLOAT, flt: FROM_FLOAT, fle: FROM_FLOAT, fgt: FROM_FLOAT, fge: FROM_FLOAT,
};

export const OPERATOR_NAMES = Object.keys({ ...UNARY_RULES, ...BINARY_RULES }) as (UnaryOperator | BinaryOperator)[];

export function isOperatorName(name: string): name is UnaryOperator | BinaryOperator {
  return Object.hasOwn(UNARY_RULES, name) || Object.hasOwn(BINARY_RULES, name);
}

export function ruleOf(op: UnaryOperator | BinaryOperator): Rule {
  return isUnaryOperator(op) ? UNARY_RULES[op] : BINARY_RULES[op];
}

/** One type, or any of several. */
type Wanted = Type | readonly Type[];

const VALUE: readonly Type[] = ['word', 'float', 'ref', 'pair', 'derived'];
const ADDRESS: readonly Type[] = ['word', 'ref', 'derived'];
const POINTER: readonly Type[] = ['ref', 'derived'];

function accepts(wanted: Wanted, type: Type): boolean {
  return typeof wanted === 'string' ? wanted === type : wanted.includes(type);
}

function describe(wanted: Wanted): string {
  return typeof wanted === 'string' ? wanted : wanted.join(' or ');
}

function operandProblem(op: Op | Exit['op'], args: readonly Instruction[], wanted: readonly Wanted[]): string | null {
  if (args.length !== wanted.length) return `${op} takes ${wanted.length} operands, not ${args.length}`;
  const index = args.findIndex((arg, at) => !accepts(wanted[at], arg.type));
  return index < 0 ? null : `operand ${index + 1} of ${op} is ${args[index].type}, not ${describe(wanted[index])}`;
}

function callOperands({ signature }: Call): Wanted[] {
  return ['word', ...signature.parameters];
}

/** Once pairs are split, the observed values are their halves. */
function observedTypes(call: InstructionOf<'call'>): Wanted[] {
  const observed = call.detail.site === 0 ? [] : observedBy(call.detail, call.args);
  return observed.map((_, index) => (observed[0].type === 'pair' ? 'pair' : index % 2 === 0 ? 'word' : 'ref'));
}

function sameTypes(left: readonly Type[], right: readonly Type[]): boolean {
  return left.length === right.length && left.every((type, index) => type === right[index]);
}

/** The result that an instruction must have, then its operands. */
function shapeOf(instruction: Instruction, owner: LowFunction): [Wanted, ...Wanted[]] {
  const { type, args } = instruction;
  const first = args[0]?.type;
  switch (instruction.op) {
    case 'constant':
    case 'symbol':
      return [['word', 'ref']];
    case 'floatConstant':
      return ['float'];
    case 'undefined':
      return [VALUE];
    case 'parameter':
      return [owner.signature.parameters[instruction.detail] ?? 'none'];
    case 'phi':
      return [VALUE, ...args.map(() => type)];
    case 'get':
      return [instruction.detail.type];
    case 'set':
      return ['none', instruction.detail.type];
    case 'select':
      return [VALUE, 'word', type, type];
    case 'cast':
      return [ADDRESS, ADDRESS];
    case 'pair':
      return ['pair', 'word', ['word', 'float', 'ref']];
    case 'slice':
      return ['pair', 'word', ADDRESS];
    case 'tag':
      return ['word', 'pair'];
    case 'payload':
      return [['word', 'float', 'ref', 'derived'], 'pair'];
    case 'load':
      return [VALUE, ADDRESS];
    case 'store':
      return ['none', ADDRESS, VALUE];
    case 'call':
      return ['tuple', ...callOperands(instruction.detail), ...observedTypes(instruction)];
    case 'result':
      return [args[0]?.op === 'call' ? args[0].detail.signature.results[instruction.detail] ?? 'none' : VALUE, 'tuple'];
    case 'stackData':
    case 'callerFrame':
      return ['word'];
    default: {
      const { op } = instruction;
      if (isUnaryOperator(op)) return [UNARY_RULES[op][1], UNARY_RULES[op][0]];
      if (op === 'add' && accepts(POINTER, first)) return ['derived', first, 'word'];
      if ((op === 'eq' || op === 'ne') && accepts(POINTER, first)) return ['word', first, first];
      const [operand, result] = BINARY_RULES[op];
      return [result, operand, operand];
    }
  }
}

/** What is wrong with the types of an instruction, if anything. */
export function instructionProblem(instruction: Instruction, owner: LowFunction): string | null {
  const { op, type, args } = instruction;
  const [result, ...operands] = shapeOf(instruction, owner);
  if (!accepts(result, type)) return `${op} gives ${describe(result)}, not ${type}`;
  return operandProblem(op, args, operands);
}

/** What is wrong with the types of an exit, if anything. */
export function exitProblem(exit: Exit, { signature, generator }: LowFunction): string | null {
  switch (exit.op) {
    case 'goto':
    case 'unreachable':
      return operandProblem(exit.op, exit.args, []);
    case 'branch':
    case 'switch':
      return operandProblem(exit.op, exit.args, ['word']);
    case 'return':
      return operandProblem(exit.op, exit.args, signature.results);
    case 'yield':
      return generator ? operandProblem(exit.op, exit.args, ['pair']) : 'only a generator may yield';
    case 'jump':
      if (exit.call.traits.noReturn || sameTypes(exit.call.signature.results, signature.results)) {
        return operandProblem(exit.op, exit.args, callOperands(exit.call));
      }
      return `the callee of a jump gives (${exit.call.signature.results.join(', ')}), unlike its caller`;
  }
}
