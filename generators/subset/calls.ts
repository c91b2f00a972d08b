/** Calls of functions, methods and generators, and `new`. */
import ts from 'typescript';
import { newCall } from '../../src/low/builder.ts';
import { callGenerator } from '../../src/low/generators.ts';
import type { Block, Instruction } from '../../src/low/ir.ts';
import { emitNew } from '../../src/low/objects.ts';
import { withoutWrappers } from './constants.ts';
import {
  type Context, narrowed, nothing, type Operand, plain, received, reinterpret, supportFor,
} from './context.ts';
import type { Routine } from './declarations.ts';
import { expression, expressionAs } from './expressions.ts';
import { intrinsic, stringMethod } from './intrinsics.ts';
import { property } from './places.ts';
import { reject } from './problems.ts';
import { isFunctionNode } from './sources.ts';
import { ANY_PAIR, describe, type FunctionType, signatureOf, type Type } from './types.ts';

/** A known function, or the address of any. */
type Callee = Routine | { readonly type: FunctionType; readonly address: Instruction };

interface Invocation {
  readonly callee: Callee;
  readonly args: readonly Operand[];
}

/** Evaluates the arguments in order. A default value is evaluated by the caller, and sees the earlier arguments. */
function evaluateArguments(
  context: Context, node: ts.CallExpression | ts.NewExpression, types: readonly Type[],
  parameters: readonly ts.ParameterDeclaration[],
): Operand[] {
  const given = node.arguments ?? [];
  const wrongCount = (): never => reject(node, `expected ${types.length} arguments, but there are ${given.length}`);
  if (given.length > types.length) wrongCount();
  const args = given.map((argument, index) => expressionAs(context, argument, types[index]));
  while (args.length < types.length) {
    const locals = new Map(args.map((argument, index) => [parameters[index], argument]));
    const initializer = parameters[args.length]?.initializer ?? wrongCount();
    args.push(expressionAs({ ...context, locals }, initializer, types[args.length]));
  }
  return args;
}

function invokeRoutine(context: Context, node: ts.CallExpression, callee: Routine, receiver: Operand[]): Invocation {
  const types = callee.type.parameters.slice(receiver.length);
  return { callee, args: [...receiver, ...evaluateArguments(context, node, types, callee.node.parameters)] };
}

function invokeValue(context: Context, node: ts.CallExpression, { type, value }: Operand): Invocation {
  if (type.kind !== 'function') reject(node.expression, `${describe(type)} cannot be called`);
  return { callee: { type, address: value }, args: evaluateArguments(context, node, type.parameters, []) };
}

/** Evaluates the callee and the arguments. An intrinsic needs no call, so its result comes back instead. */
function prepareCall(context: Context, node: ts.CallExpression): Invocation | Operand {
  const { declarations } = context;
  if (ts.isOptionalChain(node)) reject(node, "'?.' is outside the subset");
  const name = declarations.checker.intrinsicName(node);
  if (name) return intrinsic(context, name, node);
  const target = withoutWrappers(node.expression);
  const declaration = declarations.checker.declarationOf(target);
  if (declaration && isFunctionNode(declaration)) {
    return invokeRoutine(context, node, declarations.routine(declaration), []);
  }
  if (declaration || !ts.isPropertyAccessExpression(target)) {
    return invokeValue(context, node, expression(context, target));
  }

  const owner = expression(context, target.expression);
  if (owner.type.kind === 'string') return stringMethod(context, owner.value, target.name, node);
  const members: readonly ts.ClassElement[] = owner.type.kind === 'instance' ? owner.type.declaration.members : [];
  const method = members.filter(ts.isMethodDeclaration).find((each) => each.name.getText() === target.name.text);
  if (method) return invokeRoutine(context, node, declarations.routine(method), [owner]);
  const field = property(context, owner, target.name.text, target.name);
  return invokeValue(context, node, narrowed(context, field.load(), target));
}

export function emitCall(context: Context, callee: Callee, operands: readonly Operand[]): Operand {
  const { builder } = context;
  const { result, convention } = callee.type;
  const args = operands.map(({ value }) => plain(context, value));
  const traits = { noReturn: result.kind === 'never', cold: result.kind === 'never', noCollect: convention === 'c' };
  const [value] = 'address' in callee
    ? builder.callAddress(callee.address, args, newCall(signatureOf(callee.type), traits))
    : builder.call(callee.declaration, args);
  return value ? received(context, value, result, convention === 'c') : nothing(context, result);
}

export function call(context: Context, node: ts.CallExpression): Operand {
  const prepared = prepareCall(context, node);
  if (!('callee' in prepared)) return prepared;
  if (prepared.callee.type.generator) reject(node, 'a generator can be called only by for…of or yield*');
  return emitCall(context, prepared.callee, prepared.args);
}

/** How a loop goes through some values: it is entered at the first, and a jump to `next` brings another. */
export interface Iteration {
  readonly current: Operand;
  readonly next: Block;
}

/** Starts the generator that a call names, and leaves for `done` at its end. Any other call just gives its result. */
export function startGenerator(context: Context, node: ts.CallExpression, done: Block): Iteration | Operand {
  const { builder } = context;
  const prepared = prepareCall(context, node);
  if (!('callee' in prepared)) return prepared;
  const { callee } = prepared;
  if (!callee.type.generator) return emitCall(context, callee, prepared.args);
  const [result, succeed, next] = [builder.variable('result', 'pair'), builder.block(), builder.block()];
  callGenerator(builder, {
    callee: 'address' in callee ? callee.address : context.inlineBody(callee) ?? callee.declaration,
    args: prepared.args.map(({ value }) => plain(context, value)),
    site: 0, catches: false, result, succeed, fail: done, resume: next,
  });
  builder.enter(succeed);
  const pair = { type: ANY_PAIR, value: builder.get(result) };
  return { current: reinterpret(context, pair, callee.type.result, node), next };
}

/** Every field's value is ready before the object is allocated, so the collector never sees it unfilled. */
export function construct(context: Context, node: ts.NewExpression): Operand {
  const type = context.declarations.checker.namedClass(node.expression);
  const { layout, fields } = context.declarations.classOf(type);
  const parameters = fields.map((field) => field.node).filter(ts.isParameter);
  const types = fields.map((field) => field.type);
  const args = evaluateArguments(context, node, types.slice(0, parameters.length), parameters);
  const operands = fields.map(({ node: field }, index) =>
    args[index] ?? expressionAs(context, field.initializer ?? reject(field, 'this needs a value'), types[index]));
  const values = Object.fromEntries(fields.map(({ name }, index) => [name, plain(context, operands[index].value)]));
  return { type, value: emitNew(context.builder, layout, values, supportFor(context, node)) };
}
