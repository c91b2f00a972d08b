/** Translates expressions, carrying their machine types from the leaves up. Conditions become branches. */
import ts from 'typescript';
import type { Block, Instruction } from '../../src/low/ir.ts';
import { call, construct } from './calls.ts';
import { withoutWrappers } from './constants.ts';
import {
  boolean, coerce, type Context, integer, join, materialize, narrowed, type Operand, outsideSubset, plain, real,
  reinterpret,
} from './context.ts';
import { booleanOf, integerConstant } from './folding.ts';
import { asText, binary, concatenate, isAnyOf, isOfType, not } from './operators.ts';
import { place, type Place } from './places.ts';
import { reject } from './problems.ts';
import {
  BOOLEAN, describe, INTEGER, isAbsence, membersOf, NULL, OBJECT, presentPart, REAL, STRING, type Type, UNDEFINED,
} from './types.ts';

/** The types for which `typeof` gives each name. */
const TYPEOF: Readonly<Record<string, readonly Type[]>> = {
  string: [STRING], number: [INTEGER, REAL], object: [OBJECT, NULL], undefined: [UNDEFINED],
};

/** `wanted` is a hint that reaches the arms of a choice, so that each converts for itself. */
export function expression(context: Context, wrapped: ts.Expression, wanted?: Type): Operand {
  const node = withoutWrappers(wrapped);
  const constant = context.declarations.constants.valueOf(node);
  if (constant) return materialize(context, constant);
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    return narrowed(context, place(context, node).load(), node);
  }
  if (node.kind === ts.SyntaxKind.ThisKeyword) return place(context, node).load();
  if (ts.isCallExpression(node)) return call(context, node);
  if (ts.isNewExpression(node)) return construct(context, node);
  if (ts.isBinaryExpression(node)) return binaryExpression(context, node, wanted);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return unaryExpression(context, node);
  if (ts.isConditionalExpression(node)) return conditional(context, node, wanted);
  if (ts.isTemplateExpression(node)) return template(context, node);
  if (ts.isAsExpression(node)) {
    const type = context.declarations.checker.writtenType(node.type);
    return reinterpret(context, expression(context, node.expression), type, node);
  }
  if (ts.isNonNullExpression(node)) {
    const operand = expression(context, node.expression);
    return reinterpret(context, operand, presentPart(operand.type), node);
  }
  if (ts.isYieldExpression(node)) reject(node, "'yield' gives no value, so it must be a statement");
  return outsideSubset(node);
}

export function expressionAs(context: Context, node: ts.Expression, type: Type): Operand {
  return coerce(context, expression(context, node, type), type, node);
}

export function wordOf(context: Context, node: ts.Expression): Instruction {
  return plain(context, expressionAs(context, node, INTEGER).value);
}

/** Ends the current block by going to one of two others. */
export function branchOn(context: Context, wrapped: ts.Expression, whenTrue: Block, whenFalse: Block): void {
  const { builder, declarations } = context;
  const node = withoutWrappers(wrapped);
  const known = booleanOf(declarations.constants.valueOf(node));
  const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : '';
  if (known !== undefined) {
    builder.goto(known ? whenTrue : whenFalse);
  } else if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    branchOn(context, node.operand, whenFalse, whenTrue);
  } else if (ts.isBinaryExpression(node) && (operator === '&&' || operator === '||')) {
    const undecided = builder.block();
    branchOn(context, node.left, operator === '&&' ? undecided : whenTrue, operator === '&&' ? whenFalse : undecided);
    builder.enter(undecided);
    branchOn(context, node.right, whenTrue, whenFalse);
  } else if (ts.isCallExpression(node) && declarations.checker.intrinsicName(node) === 'unlikely') {
    const rare = builder.block(true);
    branchOn(context, node.arguments[0], rare, whenFalse);
    builder.enter(rare);
    builder.goto(whenTrue);
  } else {
    builder.branch(expressionAs(context, node, BOOLEAN).value, whenTrue, whenFalse);
  }
}

/** The value of a condition that is made of branches. */
export function truthOf(context: Context, node: ts.Expression): Operand {
  const { builder } = context;
  const [holds, fails] = [builder.block(), builder.block()];
  branchOn(context, node, holds, fails);
  return join(context, [[holds, () => boolean(builder.word(1))], [fails, () => boolean(builder.word(0))]], node);
}

function conditional(context: Context, node: ts.ConditionalExpression, wanted: Type | undefined): Operand {
  const [holds, fails] = [context.builder.block(), context.builder.block()];
  branchOn(context, node.condition, holds, fails);
  const arm = (value: ts.Expression) => (): Operand => expression(context, value, wanted);
  return join(context, [[holds, arm(node.whenTrue)], [fails, arm(node.whenFalse)]], node, wanted);
}

/** `left ?? otherwise()` */
function coalesce(context: Context, left: Operand, otherwise: () => Operand, node: ts.Node, wanted?: Type): Operand {
  const { builder } = context;
  const [absent, present] = [builder.block(), builder.block()];
  const absences = membersOf((left.stored ?? left).type).filter(isAbsence);
  builder.branch(isAnyOf(context, left, absences, node).value, absent, present);
  const kept = (): Operand => reinterpret(context, left, presentPart(left.type), node);
  return isAbsence(left.type)
    ? join(context, [[absent, otherwise]], node, wanted)
    : join(context, [[present, kept], [absent, otherwise]], node, wanted);
}

export function hasTypeName(context: Context, operand: Operand, name: ts.Expression): Operand {
  const types = TYPEOF[context.declarations.constants.valueOf(name)?.text ?? ''];
  return isAnyOf(context, operand, types ?? reject(name, "expected 'string', 'number', 'object' or 'undefined'"), name);
}

function binaryExpression(context: Context, node: ts.BinaryExpression, wanted: Type | undefined): Operand {
  const { left, right, operatorToken } = node;
  const operator = operatorToken.getText();
  if (operatorToken.kind >= ts.SyntaxKind.FirstAssignment && operatorToken.kind <= ts.SyntaxKind.LastAssignment) {
    return assignment(context, node, operator.slice(0, -1));
  }
  if (operator === '&&' || operator === '||') return truthOf(context, node);
  if (ts.isTypeOfExpression(left) && (operator === '===' || operator === '!==')) {
    const test = hasTypeName(context, expression(context, left.expression), right);
    return operator === '===' ? test : not(context, test);
  }
  const first = expression(context, left);
  switch (operator) {
    case ',':
      return expression(context, right, wanted);
    case '??':
      return coalesce(context, first, () => expression(context, right, wanted), node, wanted);
    case 'instanceof':
      return isOfType(context, first, context.declarations.checker.namedClass(right), node);
    default:
      return binary(context, operator, first, expression(context, right), operatorToken);
  }
}

function store(context: Context, target: Place, operand: Operand, node: ts.Expression): Operand {
  if (!target.store) reject(node, `'${node.getText()}' cannot be assigned`);
  target.store(coerce(context, operand, target.type, node));
  return operand;
}

/** `operator` is empty for a plain assignment. */
function assignment(context: Context, { left, right, operatorToken }: ts.BinaryExpression, operator: string): Operand {
  const { builder } = context;
  const target = place(context, left);
  const assignRight = (): Operand => {
    const operand = expression(context, right, target.type);
    const converted = coerce(context, operand, target.type, right);
    store(context, target, converted, left);
    return target.type.kind === 'union' ? operand : converted;
  };
  if (operator === '') return assignRight();
  if (operator === '??') return coalesce(context, target.load(), assignRight, left);
  const old = narrowed(context, target.load(), left);
  if (operator !== '&&' && operator !== '||') {
    return store(context, target, binary(context, operator, old, expression(context, right), operatorToken), left);
  }
  const [changed, kept] = [builder.block(), builder.block()];
  const { value } = coerce(context, old, BOOLEAN, left);
  builder.branch(value, operator === '&&' ? changed : kept, operator === '&&' ? kept : changed);
  return join(context, [[changed, assignRight], [kept, () => old]], left);
}

function unaryExpression(context: Context, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Operand {
  const { builder } = context;
  switch (node.operator) {
    case ts.SyntaxKind.PlusPlusToken:
    case ts.SyntaxKind.MinusMinusToken: {
      const target = place(context, node.operand);
      const old = narrowed(context, target.load(), node.operand);
      const step = materialize(context, integerConstant(node.operator === ts.SyntaxKind.PlusPlusToken ? 1 : -1));
      const stepped = store(context, target, binary(context, '+', old, step, node), node.operand);
      return ts.isPrefixUnaryExpression(node) ? stepped : old;
    }
    case ts.SyntaxKind.ExclamationToken:
      return not(context, expressionAs(context, node.operand, BOOLEAN));
    case ts.SyntaxKind.TildeToken:
      return integer(builder.unary('not', wordOf(context, node.operand)));
    case ts.SyntaxKind.MinusToken: {
      const { type, value } = expression(context, node.operand);
      if (type.kind === 'real') return real(builder.unary('fneg', value));
      if (type.kind !== 'integer') reject(node, `${describe(type)} cannot be negated`);
      return integer(builder.unary('neg', plain(context, value)));
    }
    case ts.SyntaxKind.PlusToken:
      return reject(node, 'the unary + is outside the subset');
  }
}

/** All the parts are evaluated before any is joined, so that each join can extend the newest string. */
function template(context: Context, node: ts.TemplateExpression): Operand {
  const literal = (part: ts.TemplateLiteralLikeNode): Operand[] =>
    part.text === '' ? [] : [materialize(context, context.declarations.constants.string(part.text, part))];
  const parts = [
    ...literal(node.head),
    ...node.templateSpans.flatMap((span) => [
      asText(context, expression(context, span.expression), span.expression), ...literal(span.literal),
    ]),
  ];
  return parts.reduce((left, right) => concatenate(context, left, right, node));
}
