/** What can be read or assigned: locals, module variables, fields, accessors and elements. */
import ts from 'typescript';
import type { Instruction } from '../../src/low/ir.ts';
import { accessOf, elementAddress, loadCell, storeCell } from '../../src/low/objects.ts';
import type { Cell } from '../../src/low/representation.ts';
import { emitCall } from './calls.ts';
import { wordCell } from './classes.ts';
import { arrayCell, withoutWrappers } from './constants.ts';
import { assign, type Context, integer, type Operand, outsideSubset, plain, supportFor } from './context.ts';
import { isModuleVariable, type VariableNode } from './declarations.ts';
import { expression, wordOf } from './expressions.ts';
import { substring } from './intrinsics.ts';
import { reject, Rejection } from './problems.ts';
import { describe, type InstanceType, INTEGER, type Type } from './types.ts';

/** Its parts are evaluated already. An address is formed only at each use, since objects move. */
export interface Place {
  readonly type: Type;
  load(): Operand;
  /** Absent if the place is read-only. The operand has the place's type. */
  readonly store?: (operand: Operand) => void;
}

function fixed(operand: Operand): Place {
  return { type: operand.type, load: () => operand };
}

export function place(context: Context, wrapped: ts.Expression): Place {
  const node = withoutWrappers(wrapped);
  const declaration = node.kind === ts.SyntaxKind.ThisKeyword
    ? ts.findAncestor(node, (each) => ts.isClassElement(each) || ts.isFunctionDeclaration(each))
    : context.declarations.checker.declarationOf(node);
  if (declaration) return declared(context, declaration, node);
  if (ts.isIdentifier(node)) reject(node, `cannot find '${node.text}'`);
  if (ts.isOptionalChain(node)) reject(node, "'?.' is outside the subset");
  if (ts.isPropertyAccessExpression(node)) {
    return property(context, expression(context, node.expression), node.name.text, node.name);
  }
  return ts.isElementAccessExpression(node) ? element(context, node) : outsideSubset(node);
}

function declared(context: Context, declaration: ts.Node, node: ts.Node): Place {
  if (isModuleVariable(declaration)) return moduleVariable(context, declaration);
  const local = context.locals.get(declaration);
  if (local === null) throw new Rejection(null);
  if (!local) reject(node, `'${node.getText()}' is not a value that the subset can use here`);
  if (!('variable' in local)) return fixed(local);
  const { type, variable } = local;
  return {
    type,
    load: () => ({ type, value: context.builder.get(variable) }),
    store: ({ value }) => assign(context, variable, value),
  };
}

function moduleVariable(context: Context, node: VariableNode): Place {
  const { builder } = context;
  const { symbol, type, cell } = context.declarations.variable(node);
  const store = ({ value }: Operand): void =>
    builder.store(builder.symbol(symbol), plain(context, value), accessOf(cell));
  return {
    type,
    load: () => ({ type, value: loadCell(builder, builder.symbol(symbol), cell) }),
    store: cell.immutable ? undefined : store,
  };
}

function cellIn(
  context: Context, holder: Operand, type: Type, cell: Cell, address: () => Instruction, node: ts.Node,
): Place {
  const { builder } = context;
  const store = ({ value }: Operand): void =>
    storeCell(builder, holder.value, address(), cell, plain(context, value), supportFor(context, node));
  const load = (): Operand => ({ type, value: loadCell(builder, address(), cell) });
  return cell.immutable ? { type, load } : { type, load, store };
}

export function arrayLength({ builder }: Context, { value, constant }: Operand): Instruction {
  if (constant?.elements) return builder.word(constant.elements.length);
  return loadCell(builder, value, wordCell(INTEGER, 0, 'constant.length', true));
}

export function property(context: Context, owner: Operand, name: string, node: ts.Node): Place {
  const { builder, declarations } = context;
  if (name === 'length' && owner.type.kind === 'string') return fixed(integer(builder.tag(owner.value)));
  if (name === 'length' && owner.type.kind === 'array') return fixed(integer(arrayLength(context, owner)));
  if (owner.type.kind !== 'instance') reject(node, `${describe(owner.type)} has no property '${name}' in the subset`);
  const { layout, fields } = declarations.classOf(owner.type);
  const field = fields.find((each) => each.name === name);
  if (!field) return accessor(context, owner, owner.type, name, node);
  const cell = layout.fields[name];
  return cellIn(context, owner, field.type, cell, () => builder.offset(owner.value, cell.offset), node);
}

function accessor(context: Context, owner: Operand, instance: InstanceType, name: string, node: ts.Node): Place {
  const members = instance.declaration.members.filter((member) => member.name?.getText() === name);
  const [getter, setter] = [members.find(ts.isGetAccessor), members.find(ts.isSetAccessor)]
    .map((member) => member && context.declarations.routine(member));
  const missing = (): never => reject(node, `${describe(instance)} has no field or getter '${name}'`);
  return {
    type: setter?.type.parameters[1] ?? getter?.type.result ?? missing(),
    load: () => emitCall(context, getter ?? missing(), [owner]),
    store: setter && ((operand) => emitCall(context, setter, [owner, operand])),
  };
}

/** An element of an object or of a constant array. */
export function elementAt(context: Context, owner: Operand, index: Instruction, node: ts.Node): Place {
  const { builder, declarations } = context;
  const found = owner.type.kind === 'instance' ? declarations.classOf(owner.type) : undefined;
  const type = owner.type.kind === 'array' ? owner.type.element : found?.element;
  if (!type) reject(node, `${describe(owner.type)} has no elements`);
  const cell = found?.layout.elements ?? arrayCell(type);
  return cellIn(context, owner, type, cell, () => elementAddress(builder, owner.value, cell, index), node);
}

function element(context: Context, node: ts.ElementAccessExpression): Place {
  const owner = expression(context, node.expression);
  const index = wordOf(context, node.argumentExpression);
  if (owner.type.kind === 'string') return fixed(substring(context, owner.value, index, context.builder.word(1)));
  return elementAt(context, owner, index, node);
}
