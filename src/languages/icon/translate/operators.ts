/** The templates of the operators: evaluate the operands, read their variables, and run one operation. */
import { integer, type Label, NULL, type Operand } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { evaluate, expression, once, operandValues, resultOf } from './expressions.ts';
import { newArray, newList } from './invocation.ts';
import { plain, read } from './places.ts';
import { operatorTemplate, showing } from './reporting.ts';
import { elements, randomElement } from './selection.ts';
import type { Result, Spot, Translator, Want } from './translator.ts';
import { childrenOf } from './tree.ts';

/** A list with more computed elements than this is made in parts. */
const MOST_HELD_ELEMENTS = 128;
const PART_ELEMENTS = 32;

function operation(g: Translator, symbol: string, nodes: readonly Expression[], at: Position, fail: Label): Result {
  const { operands, resume } = operandValues(g, nodes, at, fail);
  return applyOperator(g, symbol, operands, { at, fail: resume });
}

export function applyOperator(g: Translator, symbol: string, operands: readonly Operand[], where: Spot): Result {
  if (symbol === '@' && operands.length === 1) return applyOperator(g, symbol, [NULL, ...operands], where);
  const spot = showing(where, operatorTemplate(symbol, operands.length), operands);
  const { name } = g.program.library.operator(symbol, operands.length);
  if (symbol !== '@') return resultOf(g.perform(name, operands, spot));
  g.trace('Activation', spot.at, operands);
  // An activation has one result, however often a switch interrupts it.
  return { place: { kind: 'reference', operand: g.performSwitching(name, operands, spot).value }, resume: spot.fail };
}

export function infix(g: Translator, { operator, left, right, at }: ExpressionOf<'infix'>, fail: Label): Result {
  return operation(g, operator, [left, right], at, fail);
}

export function range(g: Translator, { from, limit, step, at }: ExpressionOf<'to'>, fail: Label): Result {
  return operation(g, '...', [from, limit, step ?? { kind: 'integer', value: 1n, at }], at, fail);
}

export function prefix(g: Translator, node: ExpressionOf<'prefix'>, want: Want, fail: Label): Result {
  switch (node.operator) {
    case '!':
      return elements(g, node, want, fail);
    case '?':
      return randomElement(g, node, want, fail);
    case '/':
    case '\\':
      return nullTest(g, node, want, fail);
    case '.': {
      const { value, resume } = evaluate(g, node.operand, fail);
      return once(g.copy(value), resume);
    }
    default:
      return operation(g, node.operator, [node.operand], node.at, fail);
  }
}

/** `/operand` and `\operand`: the operand's own variable, if it is null or if it is not. */
function nullTest(g: Translator, { operator, operand, at }: ExpressionOf<'prefix'>, want: Want, fail: Label): Result {
  const { place, resume } = expression(g, operand, want === 'variable' ? want : 'value', fail);
  const value = read(g, place, { at, fail: resume });
  g.operate(operator === '/' ? 'icon.isNull' : 'icon.isNotNull', [value], { fail: resume });
  return { place: want === 'variable' ? place : plain(value), resume };
}

export function listLiteral(g: Translator, node: ExpressionOf<'list'>, fail: Label): Result {
  const computed = node.operands.filter((operand) => childrenOf(operand).length > 0);
  if (computed.length > MOST_HELD_ELEMENTS && !node.operands.some((operand) => g.disturbs(operand))) {
    return listInParts(g, node, fail);
  }
  const { operands, resume } = operandValues(g, node.operands, node.at, fail);
  return once(newList(g, operands), resume);
}

/** Code grows with the values that are live at each call, so these are put away as they come. None can be resumed. */
function listInParts(g: Translator, { operands: nodes, at }: ExpressionOf<'list'>, fail: Label): Result {
  const storage = g.operate('icon.storageOfLiteral', [integer(nodes.length)]);
  for (let first = 0; first < nodes.length; first += PART_ELEMENTS) {
    const { operands } = operandValues(g, nodes.slice(first, first + PART_ELEMENTS), at, fail);
    g.operate('icon.fillLiteral', [storage, integer(first), newArray(g, operands)]);
  }
  return once(g.operate('values.listOf', [storage]), fail);
}
