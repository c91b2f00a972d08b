/** From the syntax tree to steps. */
import type { i64, Value } from '../../machine.ts';
import { computedTarget, directTarget, labelTarget } from '../control.ts';
import { tryKeyword } from '../keywords.ts';
import { parseNumber } from '../numerals.ts';
import { intern } from '../symbols.ts';
import type { Symbol } from '../symbols.ts';
import {
  Assignment, Binary, Call, Concatenation, DirectGoto, Identifier, IntegerLiteral, Keyword, LabelGoto, Match,
  RealLiteral, Selection, StringLiteral, Subscript, Unary,
} from '../syntax/tree.ts';
import type { Expression, Expressions, Goto } from '../syntax/tree.ts';
import {
  evaluateConditional, evaluateCursor, evaluateImmediate, evaluateMatch, evaluateReplacement,
} from './matches.ts';
import {
  evaluateAssignment, evaluateCall, evaluateConcatenation, evaluateDeferral, evaluateDifference, evaluateElement,
  evaluateElementAssignment, evaluateFieldAssignment, evaluateIndirection, evaluateKeyword, evaluateName,
  evaluateNamedKeyword, evaluateNegation, evaluateProduct, evaluateSelection, evaluateSum, evaluateVariable,
  evaluateVariableAssignment, giveDatum, locateCall, locateDeferral, locateElement, locateIndirection, locateKeyword,
  locateNamedKeyword, locateValue, Step, stepPlace, stepValue,
} from './steps.ts';
import type { StepAction } from './steps.ts';

export function stepOf(node: Expression): Step {
  if (node instanceof Identifier) return variableStep(node.name);
  if (node instanceof IntegerLiteral) return constantStep(parseNumber(node.text) as Value);
  if (node instanceof Binary) return binaryStep(node);
  if (node instanceof StringLiteral) return constantStep(node.text);
  if (node instanceof Call) return listStep(evaluateCall, locateCall, intern(node.name), 0, node.operands);
  if (node instanceof Concatenation) return listStep(evaluateConcatenation, locateValue, '', 0, node.parts);
  if (node instanceof Unary) return unaryStep(node.operator, stepOf(node.operand));
  if (node instanceof Assignment) return assignmentStep(node);
  if (node instanceof Subscript) return subscriptStep(node);
  if (node instanceof RealLiteral) return constantStep(realOfNumeral(node.text));
  if (node instanceof Keyword) return keywordStep(node.name);
  if (node instanceof Selection) return listStep(evaluateSelection, locateValue, '', 0, node.choices);
  if (node instanceof Match) return pairStep(evaluateMatch, locateValue, '', node.subject, node.pattern);
  const step = new Step(3, evaluateReplacement, locateValue, '');
  step[0] = stepOf(node.subject);
  step[1] = stepOf(node.pattern);
  step[2] = stepOf(node.value);
  return step;
}

/** One that is too great stays text, and is an error to whatever wants a number. */
function realOfNumeral(text: string): Value {
  const real = parseNumber(text);
  if (real === undefined) return text;
  return real;
}

export function constantStep(value: Value): Step {
  return new Step(0, giveDatum, locateValue, value);
}

function variableStep(name: string): Step {
  return new Step(0, evaluateVariable, giveDatum, intern(name));
}

function singleStep(evaluate: StepAction, locate: StepAction, datum: Value, operand: Step): Step {
  const step = new Step(1, evaluate, locate, datum);
  step[0] = operand;
  return step;
}

function pairStep(evaluate: StepAction, locate: StepAction, datum: Value, left: Expression, right: Expression): Step {
  const step = new Step(2, evaluate, locate, datum);
  step[0] = stepOf(left);
  step[1] = stepOf(right);
  return step;
}

/** The operands before `first` are the caller's to fill in. */
function listStep(evaluate: StepAction, locate: StepAction, datum: Value, first: i64, nodes: Expressions): Step {
  const step = new Step(first + nodes.length, evaluate, locate, datum);
  for (let index = 0; index < nodes.length; index++) step[first + index] = stepOf(nodes[index]);
  return step;
}

function subscriptStep(node: Subscript): Step {
  const step = listStep(evaluateElement, locateElement, '', 1, node.indices);
  step[0] = stepOf(node.base);
  return step;
}

/** An unknown keyword is an error only when it is reached. */
function keywordStep(name: string): Step {
  const keyword = tryKeyword(name);
  if (keyword === undefined) return unaryStep('&', variableStep(name));
  return new Step(0, evaluateKeyword, locateKeyword, keyword);
}

function unaryStep(sign: string, operand: Step): Step {
  const symbol = intern(`1${sign}`);
  if (sign === '$') return singleStep(evaluateIndirection, locateIndirection, symbol, operand);
  if (sign === '*') return singleStep(evaluateDeferral, locateDeferral, symbol, operand);
  if (sign === '.') return singleStep(evaluateName, locateValue, symbol, operand);
  if (sign === '~') return singleStep(evaluateNegation, locateValue, symbol, operand);
  if (sign === '@') return singleStep(evaluateCursor, locateValue, symbol, operand);
  if (sign === '&') return singleStep(evaluateNamedKeyword, locateNamedKeyword, symbol, operand);
  return singleStep(evaluateCall, locateCall, symbol, operand);
}

function binaryStep(node: Binary): Step {
  return pairStep(binaryAction(node.operator), locateCall, intern(`2${node.operator}`), node.left, node.right);
}

function binaryAction(sign: string): StepAction {
  if (sign === '+') return evaluateSum;
  if (sign === '-') return evaluateDifference;
  if (sign === '*') return evaluateProduct;
  if (sign === '.') return evaluateConditional;
  if (sign === '$') return evaluateImmediate;
  return evaluateCall;
}

function assignmentStep(node: Assignment): Step {
  let action: StepAction = evaluateAssignment;
  if (node.target instanceof Identifier) action = evaluateVariableAssignment;
  else if (node.target instanceof Subscript) action = evaluateElementAssignment;
  else if (node.target instanceof Call && node.target.operands.length === 1) action = evaluateFieldAssignment;
  return pairStep(action, locateValue, '', node.target, node.value);
}

/** A step whose value is the code to go to. */
export function gotoStep(target: Goto): Step {
  if (target instanceof LabelGoto) return new Step(0, evaluateLabel, locateValue, intern(target.name));
  if (target instanceof DirectGoto) return singleStep(evaluateDirectGoto, locateValue, '', stepOf(target.code));
  const name = target.name;
  const isIndirect = name instanceof Unary && name.operator === '$';
  if (isIndirect) return singleStep(evaluateIndirectGoto, locateValue, '', stepOf((name as Unary).operand));
  return singleStep(evaluateNamedGoto, locateValue, '', stepOf(name));
}

export function evaluateLabel(step: Step): Value | undefined {
  return labelTarget(step.datum as Symbol);
}

function evaluateDirectGoto(step: Step): Value | undefined {
  const code = stepValue(step[0]);
  return code === undefined ? undefined : directTarget(code);
}

function evaluateIndirectGoto(step: Step): Value | undefined {
  const name = stepValue(step[0]);
  return name === undefined ? undefined : computedTarget(name);
}

function evaluateNamedGoto(step: Step): Value | undefined {
  const name = stepPlace(step[0]);
  return name === undefined ? undefined : computedTarget(name);
}
