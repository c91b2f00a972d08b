/** The state of one function's translation, and the conversions between the types of its values. */
import ts from 'typescript';
import type { Builder } from '../../src/low/builder.ts';
import { convert, isConvertible, knownString } from '../../src/low/convert.ts';
import type { Block, Instruction, Library, LowFunction, Variable } from '../../src/low/ir.ts';
import { FAILURE_TAG, NULL_TAG } from '../../src/low/layout.ts';
import type { Declarations, Routine } from './declarations.ts';
import { adapted, type Constant, FAILURE, NULL_CONSTANT } from './folding.ts';
import { type Problems, reject } from './problems.ts';
import {
  BOOLEAN, describe, INTEGER, isAbsence, isAssignable, isRepresentable, lowTypeOf, narrowOf, REAL, representationOf,
  type Type, unionOf,
} from './types.ts';

/** A translated expression. An integer's instruction has the type `derived` if it points into the heap. */
export interface Operand {
  readonly type: Type;
  readonly value: Instruction;
  readonly constant?: Constant;
  /**
   * What was read from memory, before it was narrowed. The checker keeps a narrowing across calls that may
   * change the cell, so tests and conversions to a union start from this.
   */
  readonly stored?: Operand;
}

/** A `const` is its operand. Null marks a local whose declaration was rejected. */
export type Local = Operand | { readonly type: Type; readonly variable: Variable } | null;

export interface JumpTarget {
  readonly labels: readonly string[];
  /** A labelled block takes only a `break` that names it. */
  readonly kind: 'loop' | 'switch' | 'block';
  readonly exit: Block;
  readonly next: Block | null;
}

export interface Context {
  readonly builder: Builder;
  readonly declarations: Declarations;
  readonly problems: Problems;
  readonly routine: Routine;
  /** By declaration; `this` is under the function's own node. */
  readonly locals: Map<ts.Node, Local>;
  readonly targets: JumpTarget[];
  /** The body of an inline generator in SSA form, unless it is itself being translated. */
  inlineBody(routine: Routine): LowFunction | undefined;
}

export const integer = (value: Instruction): Operand => ({ type: INTEGER, value });
export const real = (value: Instruction): Operand => ({ type: REAL, value });
export const boolean = (value: Instruction): Operand => ({ type: BOOLEAN, value });

/** An operand of a type that has no values, or for a place that is never reached. */
export function nothing({ builder }: Context, type: Type): Operand {
  const held = lowTypeOf(type) ?? 'word';
  if (builder.reachable || lowTypeOf(type)) return { type, value: builder.emit('undefined', held, [], null) };
  const value = builder.emit('undefined', held, [], null);
  builder.exit({ op: 'unreachable', args: [] });
  return { type, value };
}

/** The functions that the compiler calls on behalf of a node. */
export function supportFor({ declarations }: Context, node: ts.Node): Pick<Library, 'declaration'> {
  return { declaration: (name) => declarations.support(name, node).declaration };
}

export function materialize({ builder }: Context, constant: Constant): Operand {
  const { type, value } = constant;
  switch (value.kind) {
    case 'null':
    case 'failure':
      return { type, constant, value: builder.pair(value.kind === 'null' ? NULL_TAG : FAILURE_TAG) };
    case 'integer':
      return { type, constant, value: builder.word(value.value) };
    case 'real':
      return { type, constant, value: builder.float(value.value) };
    case 'address':
    case 'object':
      return { type, constant, value: builder.symbol(value.symbol.name, value.kind === 'object' ? 'ref' : 'word') };
    case 'string': {
      const parts = [builder.word(value.length), builder.symbol(value.symbol.name)];
      return { type, constant, value: builder.emit('slice', 'pair', parts, null) };
    }
  }
}

/** Stops following a derived address. Callers do so as late as they can, after any other operand. */
export function plain({ builder }: Context, value: Instruction): Instruction {
  return value.type === 'derived' ? builder.emit('cast', 'word', [value], null) : value;
}

/** A parameter or a result, which from C has only as many good bits as its type says. */
export function received({ builder }: Context, value: Instruction, type: Type, fromC: boolean): Operand {
  if (type.kind === 'string') return { type, value: knownString(builder, value) };
  const narrow = type.kind === 'boolean' ? 'u32' : narrowOf(type);
  if (!fromC || !narrow) return { type, value };
  if (narrow === 'i32') {
    const half = builder.word(32);
    return integer(builder.binary('sar', builder.binary('shl', value, half), half));
  }
  const bits = builder.binary('and', value, builder.word(narrow === 'u8' ? 0xff : 0xffffffff));
  return type.kind === 'boolean' ? boolean(builder.binary('ne', bits, builder.word(0))) : integer(bits);
}

/** The same value as another type, with no test: what `as` and narrowing do. */
export function reinterpret(context: Context, given: Operand, type: Type, node: ts.Node): Operand {
  const { builder, declarations } = context;
  if (given.type === type) return given;
  if (given.type.kind === 'never') return nothing(context, type);
  if (given.stored && isConvertible(representationOf(given.stored.type), representationOf(type))) {
    return reinterpret(context, given.stored, type, node);
  }
  if (isAbsence(type)) return materialize(context, type.kind === 'null' ? NULL_CONSTANT : FAILURE);
  const constant = given.constant && adapted(given.constant, type);
  const operand = constant && constant !== given.constant ? materialize(context, constant) : given;
  const [from, to] = [representationOf(operand.type), representationOf(type)];
  if (isAbsence(operand.type) && to.kind === 'object') return { type, value: builder.zeroRef() };
  if (isAbsence(operand.type) && to.kind === 'address') return { type, value: builder.word(0) };
  if (!isConvertible(from, to)) reject(node, `${describe(operand.type)} cannot be converted to ${describe(type)}`);
  if (from.kind === to.kind) return { ...operand, type, ...type.kind === 'union' && { constant: undefined } };
  const classTag = (name: string): number => declarations.classTag(name);
  return { type, value: convert(builder, plain(context, operand.value), from, to, classTag) };
}

/** The same value as a type that includes its own. */
export function coerce(context: Context, operand: Operand, type: Type, node: ts.Node): Operand {
  if (!isAssignable(operand.constant ? adapted(operand.constant, type).type : operand.type, type)) {
    reject(node, `expected ${describe(type)}, but this is ${describe(operand.type)}`);
  }
  return reinterpret(context, operand, type, node);
}

/** The operand as the checker has narrowed it at the expression that reads it. */
export function narrowed(context: Context, operand: Operand, node: ts.Expression): Operand {
  const { checker } = context.declarations;
  const type = checker.narrowed(node, operand.type);
  if (type === operand.type) return operand;
  const declaration = checker.declarationOf(node);
  if (declaration && context.locals.has(declaration)) return reinterpret(context, operand, type, node);
  return isAbsence(type) ? operand : { ...reinterpret(context, operand, type, node), stored: operand };
}

/** One of two ways to a value, which starts in its own block. */
export type Arm = readonly [Block, () => Operand];

/** Translates each arm, and joins their values as the wanted type, or else as the union of theirs. */
export function join(context: Context, arms: readonly Arm[], node: ts.Node, wanted?: Type): Operand {
  const { builder } = context;
  const ends = arms.map(([block, translate]) => {
    builder.enter(block);
    return { operand: translate(), block: builder.current };
  }).filter(({ operand }) => operand.type.kind !== 'never');
  const type = wanted ?? joinedType(ends.map(({ operand }) => operand), node);
  const held = lowTypeOf(type);
  const derived = type.kind === 'integer' && ends.every(({ operand }) => operand.value.type === 'derived');
  const variable = held && builder.variable('joined', derived ? 'derived' : held);
  const after = builder.block();
  for (const { operand, block } of ends) {
    builder.enter(block);
    if (variable) assign(context, variable, coerce(context, operand, type, node).value);
    builder.goto(after);
  }
  builder.enter(after);
  return variable ? { type, value: builder.get(variable) } : nothing(context, type);
}

function joinedType(operands: readonly Operand[], node: ts.Node): Type {
  const anyReal = operands.some(({ type }) => type.kind === 'real');
  const type = unionOf(operands.map((each) => (anyReal && each.constant ? adapted(each.constant, REAL) : each).type));
  return isRepresentable(type) ? type : reject(node, `a union cannot hold all of ${describe(type)}`);
}

export function assign({ builder }: Context, variable: Variable, value: Instruction): void {
  builder.set(variable, value.type === variable.type ? value : builder.emit('cast', variable.type, [value], null));
}

/** Names a construct for a message, as in "arrow function". */
export function outsideSubset(node: ts.Node): never {
  const kind = ts.SyntaxKind[node.kind].replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase();
  return reject(node, `this ${kind} is outside the subset`);
}
