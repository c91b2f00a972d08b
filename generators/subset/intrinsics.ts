/** Expands the functions of `runtime/machine.ts`, the methods of strings, and a little of `Math`. */
import type ts from 'typescript';
import { ANYWHERE, newCall } from '../../src/low/builder.ts';
import { loweredSignature } from '../../src/low/generators.ts';
import type { Access, BinaryOperator, Instruction, UnaryOperator } from '../../src/low/ir.ts';
import { RESUME_CODE_OFFSET } from '../../src/low/layout.ts';
import { boolean, type Context, integer, join, nothing, type Operand, plain, real, reinterpret } from './context.ts';
import { expression, expressionAs, truthOf, wordOf } from './expressions.ts';
import { displace, isOfType, sameKind } from './operators.ts';
import { property } from './places.ts';
import { reject } from './problems.ts';
import {
  ANY_PAIR, BOOLEAN, describe, INTEGER, lowTypeOf, NEVER, OBJECT, REAL, signatureOf, STRING, type Type, UNDEFINED,
  unionOf, VOID,
} from './types.ts';

/** A store to raw memory may change a string's bytes, but a store to a field or a variable cannot. */
const STRING_BYTE: Access = { width: 1, signed: false, region: 'string.bytes', immutable: false };

type Expansion = (context: Context, node: ts.CallExpression) => Operand;

/** An intrinsic whose parameters have fixed types. Its integer arguments may still be derived addresses. */
function taking(
  types: readonly Type[], expand: (context: Context, args: Instruction[], node: ts.CallExpression) => Operand,
): Expansion {
  return (context, node) => {
    const args = argumentsOf(node, types.length).map((each, index) => expressionAs(context, each, types[index]).value);
    return expand(context, args, node);
  };
}

/** An intrinsic whose one argument may have several types. */
function takingOne(expand: (context: Context, operand: Operand, node: ts.CallExpression) => Operand): Expansion {
  return (context, node) => expand(context, expression(context, argumentsOf(node, 1)[0]), node);
}

function argumentsOf(node: ts.CallExpression, count: number): readonly ts.Expression[] {
  const given = node.arguments.length;
  if (given !== count) reject(node, `expected ${count} arguments, but there are ${given}`);
  return node.arguments;
}

function unary(op: UnaryOperator, from: Type, type: Type): Expansion {
  return taking([from], (context, [operand]) => ({ type, value: context.builder.unary(op, plain(context, operand)) }));
}

function binary(op: BinaryOperator, type: Type): Expansion {
  return taking([INTEGER, INTEGER], (context, [left, right]) =>
    ({ type, value: context.builder.binary(op, plain(context, left), plain(context, right)) }));
}

function load(width: Access['width'], signed = false): Expansion {
  const access = { ...ANYWHERE, width, signed };
  return taking([INTEGER], ({ builder }, [address]) => integer(builder.load('word', address, access)));
}

function store(width: Access['width']): Expansion {
  return taking([INTEGER, INTEGER], (context, [address, value]) => {
    context.builder.store(address, plain(context, value), { ...ANYWHERE, width });
    return nothing(context, VOID);
  });
}

/** The type argument of a call, as written or as the checker infers it. */
function typeArgument({ declarations: { checker } }: Context, node: ts.CallExpression, kind: Type['kind']): Type {
  const type = node.typeArguments ? checker.writtenType(node.typeArguments[0]) : checker.typeAt(node);
  return type.kind === kind ? type : reject(node, `the type argument cannot be ${describe(type)}`);
}

/** Where an object or the bytes of a string are. */
function addressOf({ builder }: Context, { type, value }: Operand, node: ts.Node): Instruction {
  if (value.type === 'pair') return builder.payload(value, 'derived');
  if (value.type !== 'ref') reject(node, `${describe(type)} has no address`);
  return builder.emit('cast', 'derived', [value], null);
}

function extreme(onWords: BinaryOperator, onReals: BinaryOperator): Expansion {
  return (context, node) => {
    if (node.arguments.length < 2) argumentsOf(node, 2);
    return node.arguments.map((each) => expression(context, each)).reduce((first, second) => {
      const [{ type, value: x }, { value: y }] = sameKind(context, first, second, node);
      const [left, right] = [plain(context, x), plain(context, y)];
      const wins = context.builder.binary(type.kind === 'real' ? onReals : onWords, left, right);
      return { type, value: context.builder.emit('select', left.type, [wins, left, right], null) };
    });
  };
}

/** Starts or resumes a generator whose suspension is kept in a field. With no parameters, the two calls are alike. */
function stepGenerator(context: Context, node: ts.CallExpression): Operand {
  const { builder } = context;
  const [generator, state] = argumentsOf(node, 2).map((each) => expression(context, each));
  const { type } = generator;
  if (type.kind !== 'function' || !type.generator || type.parameters.length > 0) {
    reject(node.arguments[0], 'this must be a generator with no parameters');
  }
  const field = property(context, state, 'suspension', node.arguments[1]);
  if (lowTypeOf(field.type) !== 'ref' || !field.store) reject(node.arguments[1], "'suspension' must be a mutable ref");
  const suspension = field.load().value;
  const [fresh, suspended] = [builder.block(), builder.block()];
  builder.branch(builder.binary('eq', suspension, builder.zeroRef()), fresh, suspended);
  const resumer = (): Operand => integer(builder.load('word', builder.offset(suspension, RESUME_CODE_OFFSET)));
  const code = join(context, [[fresh, () => integer(generator.value)], [suspended, resumer]], node).value;
  const [result, rest] = builder.callAddress(code, [suspension], newCall(loweredSignature(signatureOf(type)), {}));
  field.store({ type: field.type, value: rest });
  return reinterpret(context, { type: ANY_PAIR, value: result }, unionOf([type.result, UNDEFINED]), node);
}

const INTRINSICS: Readonly<Record<string, Expansion>> = {
  isInteger: takingOne((context, operand, node) => isOfType(context, operand, INTEGER, node)),
  isReal: takingOne((context, operand, node) => isOfType(context, operand, REAL, node)),
  tagOf: taking([ANY_PAIR], ({ builder }, [pair]) => integer(builder.tag(pair))),
  payloadOf: taking([ANY_PAIR], ({ builder }, [pair]) => integer(builder.payload(pair, 'word'))),
  retag: taking([INTEGER, OBJECT], ({ builder }, [tag, target]) =>
    ({ type: OBJECT, value: builder.emit('pair', 'pair', [tag, builder.payload(target, 'ref')], null) })),
  payloadAs: taking([ANY_PAIR], (context, [pair], node) =>
    ({ type: typeArgument(context, node, 'instance'), value: context.builder.payload(pair, 'ref') })),

  addOverflows: binary('addOverflows', BOOLEAN),
  subtractOverflows: binary('subOverflows', BOOLEAN),
  multiplyOverflows: binary('mulOverflows', BOOLEAN),
  below: binary('ult', BOOLEAN),
  unsignedDivide: binary('udiv', INTEGER),
  unsignedRemainder: binary('urem', INTEGER),
  multiplyHigh: binary('umulHigh', INTEGER),
  leadingZeros: unary('leadingZeros', INTEGER, INTEGER),
  trailingZeros: unary('trailingZeros', INTEGER, INTEGER),
  byteSwap: unary('byteSwap', INTEGER, INTEGER),

  toFloat: unary('toFloat', INTEGER, REAL),
  truncate: unary('truncate', REAL, INTEGER),
  floatBits: unary('floatBits', REAL, INTEGER),
  floatFromBits: unary('floatFromBits', INTEGER, REAL),
  squareRoot: unary('fsqrt', REAL, REAL),
  magnitude: unary('fabs', REAL, REAL),

  load8: load(1),
  load16: load(2),
  load32: load(4),
  loadSigned32: load(4, true),
  load64: load(8),
  loadValue: taking([INTEGER], ({ builder }, [address]) =>
    ({ type: ANY_PAIR, value: builder.load('pair', address, ANYWHERE) })),
  store8: store(1),
  store16: store(2),
  store32: store(4),
  store64: store(8),
  addressOf: takingOne((context, operand, node) => integer(addressOf(context, operand, node))),
  elementsOf: takingOne((context, { type, value }, node) => {
    const elements = type.kind === 'instance' ? context.declarations.classOf(type).layout.elements : null;
    if (!elements) reject(node, `${describe(type)} has no elements`);
    return integer(context.builder.offset(value, elements.offset));
  }),
  stringAt: taking([INTEGER, INTEGER], (context, [address, length]) => {
    const { builder } = context;
    const bytes = address.type === 'derived' ? address : builder.emit('cast', 'derived', [address], null);
    return { type: STRING, value: builder.emit('slice', 'pair', [plain(context, length), bytes], null) };
  }),
  objectAt: taking([INTEGER], (context, [address], node) =>
    ({ type: typeArgument(context, node, 'instance'), value: context.builder.emit('cast', 'ref', [address], null) })),
  codeAt: taking([INTEGER], (context, [address], node) =>
    ({ type: typeArgument(context, node, 'function'), value: plain(context, address) })),
  addressOfCode: takingOne((_, { type, value }, node) =>
    type.kind === 'function' ? integer(value) : reject(node, `${describe(type)} is not a function`)),
  reserve: (_, node) => reject(node, "'reserve' can only initialize a module variable"),
  stackBytes: ({ builder, declarations, routine }, node) => {
    if (routine.type.generator) reject(node, "a generator cannot use 'stackBytes', since its frame does not last");
    const bytes = declarations.constants.integer(argumentsOf(node, 1)[0]);
    return integer(builder.emit('stackData', 'word', [], Number(bytes)));
  },
  callerFrame: taking([], ({ builder }) => integer(builder.emit('callerFrame', 'word', [], null))),

  stepGenerator,
  bitOf: taking([BOOLEAN], (_context, [condition]) => integer(condition)),
  unlikely: truthOf,
  unreachable: taking([], (context) => {
    context.builder.exit({ op: 'unreachable', args: [] });
    return nothing(context, NEVER);
  }),

  'Math.min': extreme('lt', 'flt'),
  'Math.max': extreme('gt', 'fgt'),
  'Math.sqrt': unary('fsqrt', REAL, REAL),
  'Math.abs': takingOne((context, operand, node) => {
    const { builder } = context;
    if (operand.type.kind === 'real') return real(builder.unary('fabs', operand.value));
    if (operand.type.kind !== 'integer') reject(node, `${describe(operand.type)} is not a number`);
    const value = plain(context, operand.value);
    const negative = builder.binary('lt', value, builder.word(0));
    return integer(builder.emit('select', 'word', [negative, builder.unary('neg', value), value], null));
  }),
  'Number.isNaN': taking([REAL], ({ builder }, [value]) => boolean(builder.binary('fne', value, value))),
  'Number.isFinite': taking([REAL], ({ builder }, [value]) =>
    boolean(builder.binary('flt', builder.unary('fabs', value), builder.float(Infinity)))),
};

export function intrinsic(context: Context, name: string, node: ts.CallExpression): Operand {
  return name in INTRINSICS ? INTRINSICS[name](context, node) : reject(node, `'${name}' is outside the subset`);
}

export function substring(context: Context, text: Instruction, from: Instruction, length: Instruction): Operand {
  const start = displace(context, context.builder.payload(text, 'derived'), from);
  return { type: STRING, value: context.builder.emit('slice', 'pair', [length, start], null) };
}

export function stringMethod(context: Context, text: Instruction, name: ts.Node, node: ts.CallExpression): Operand {
  const { builder } = context;
  if (name.getText() === 'charCodeAt') {
    const index = wordOf(context, argumentsOf(node, 1)[0]);
    return integer(builder.load('word', displace(context, builder.payload(text, 'derived'), index), STRING_BYTE));
  }
  if (name.getText() !== 'slice') reject(name, `a string has no method '${name.getText()}' in the subset`);
  const bounds = argumentsOf(node, node.arguments.length === 1 ? 1 : 2).map((each) => wordOf(context, each));
  if (bounds.some(({ op, detail }) => op === 'constant' && detail < 0n)) reject(node, 'an index cannot be negative');
  const [from, to = builder.tag(text)] = bounds;
  return substring(context, text, from, builder.binary('sub', to, from));
}
