/**
 * What the interpreter runs: a tree of steps, each with the functions that give its value and its place. Names are
 * already symbols and numerals are numbers, but a step assumes nothing that the program can change, so it may be kept.
 */
import { isInteger } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { filledValues, Values } from '../../values/arrays.ts';
import { add, multiply, subtract } from '../arithmetic.ts';
import { Expression, nextHiddenSerial } from '../code.ts';
import { storeSelected } from '../compiled.ts';
import { errorsFail, evaluateTentatively } from '../control.ts';
import { callFunction, callLoosely, definitionOf, locateFunction } from '../definitions.ts';
import { element, elementAt, elementSlot, slotAt, slotPlace, storeSlot } from '../elements.ts';
import { LOOSE_ARGUMENTS } from '../entries.ts';
import { keywordNamed, keywordPlace, keywordValue } from '../keywords.ts';
import type { Keyword } from '../keyword-table.ts';
import { selectedIndex } from '../records.ts';
import { concatenate } from '../strings.ts';
import type { Symbol } from '../symbols.ts';
import {
  assignPlace, assignVariable, fetchPlace, fetchVariable, indirect, indirectPlace, nameOfPlace, notAVariable,
} from '../variables.ts';

export type StepAction = (step: Step) => Value | undefined;

/** The operands are its elements. `datum` is a constant, or the symbol of a variable, a function or an operator. */
export class Step {
  [index: number]: Step;
  constructor(
    readonly length: i64,
    readonly evaluate: StepAction,
    readonly locate: StepAction,
    readonly datum: Value,
  ) {}
}

/** @inline */
export function stepValue(step: Step): Value | undefined {
  const evaluate = step.evaluate;
  return evaluate(step);
}

/** As `stepValue`, where a variable or a constant is likely. @inline */
function operandValue(step: Step): Value | undefined {
  if (step.evaluate === evaluateVariable) return fetchVariable(step.datum as Symbol);
  return step.evaluate === giveDatum ? step.datum : stepValue(step);
}

/** @inline */
export function stepPlace(step: Step): Value | undefined {
  const locate = step.locate;
  return locate(step);
}

/** Whether OPSYN has made a function of the step's operator. @inline */
export function isRedefined(step: Step): boolean {
  return (step.datum as Symbol).redefined;
}

function operandValues(step: Step, first: i64): Values | undefined {
  const values = new Values(step.length - first);
  for (let index = first; index < step.length; index++) {
    const value = stepValue(step[index]);
    if (value === undefined) return undefined;
    values[index - first] = value;
  }
  return values;
}

/** The value of a constant, and the place of a variable. */
export function giveDatum(step: Step): Value | undefined {
  return step.datum;
}

export function evaluateVariable(step: Step): Value | undefined {
  return fetchVariable(step.datum as Symbol);
}

export function locateValue(step: Step): Value | undefined {
  if (stepValue(step) === undefined) return undefined;
  notAVariable();
}

export function evaluateCall(step: Step): Value | undefined {
  const symbol = step.datum as Symbol;
  if (step.length > LOOSE_ARGUMENTS) {
    const args = operandValues(step, 0);
    return args === undefined ? undefined : callFunction(symbol, args);
  }
  if (step.length === 0) return callLoosely(symbol, 0, '', '', '');
  const first = operandValue(step[0]);
  if (first === undefined) return undefined;
  if (step.length === 1) return callLoosely(symbol, 1, first, '', '');
  const second = operandValue(step[1]);
  if (second === undefined) return undefined;
  if (step.length === 2) return callLoosely(symbol, 2, first, second, '');
  const third = operandValue(step[2]);
  return third === undefined ? undefined : callLoosely(symbol, LOOSE_ARGUMENTS, first, second, third);
}

export function locateCall(step: Step): Value | undefined {
  const args = operandValues(step, 0);
  if (args === undefined) return undefined;
  return locateFunction(step.datum as Symbol, args);
}

// The commonest operators need no call.

export function evaluateSum(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const left = operandValue(step[0]);
  if (left === undefined) return undefined;
  const right = operandValue(step[1]);
  if (right === undefined) return undefined;
  return add(left, right);
}

export function evaluateDifference(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const left = operandValue(step[0]);
  if (left === undefined) return undefined;
  const right = operandValue(step[1]);
  if (right === undefined) return undefined;
  return subtract(left, right);
}

export function evaluateProduct(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const left = operandValue(step[0]);
  if (left === undefined) return undefined;
  const right = operandValue(step[1]);
  if (right === undefined) return undefined;
  return multiply(left, right);
}

export function evaluateConcatenation(step: Step): Value | undefined {
  let result: Value = '';
  for (let index = 0; index < step.length; index++) {
    const part = operandValue(step[index]);
    if (part === undefined) return undefined;
    result = concatenate(result, part);
  }
  return result;
}

function tentativeValue(step: Step): Value | undefined {
  if (!errorsFail()) return stepValue(step);
  return evaluateTentatively(new Expression(0, evaluateDeferred, locateDeferred, step));
}

export function evaluateSelection(step: Step): Value | undefined {
  for (let index = 0; index < step.length; index++) {
    const value = tentativeValue(step[index]);
    if (value !== undefined) return value;
  }
  return undefined;
}

// Subscripts: the base, then the indices.

export function evaluateElement(step: Step): Value | undefined {
  const base = operandValue(step[0]);
  if (base === undefined) return undefined;
  if (step.length === 2) {
    const index = operandValue(step[1]);
    return index === undefined ? undefined : element(base, index);
  }
  const indices = operandValues(step, 1);
  return indices === undefined ? undefined : elementAt(base, indices);
}

function slotOfStep(step: Step, base: Value): i64 | undefined {
  if (step.length === 2) {
    const index = operandValue(step[1]);
    return index === undefined ? undefined : elementSlot(base, index);
  }
  const indices = operandValues(step, 1);
  return indices === undefined ? undefined : slotAt(base, indices);
}

export function locateElement(step: Step): Value | undefined {
  const base = operandValue(step[0]);
  if (base === undefined) return undefined;
  const slot = slotOfStep(step, base);
  return isInteger(slot) ? slotPlace(base, slot) : undefined;
}

// Assignments: the target, then the value.

export function evaluateAssignment(step: Step): Value | undefined {
  const place = stepPlace(step[0]);
  if (place === undefined) return undefined;
  const value = stepValue(step[1]);
  if (value !== undefined) assignPlace(place, value);
  return value;
}

export function evaluateVariableAssignment(step: Step): Value | undefined {
  const value = stepValue(step[1]);
  if (value !== undefined) assignVariable(step[0].datum as Symbol, value);
  return value;
}

/** The target is a call with one argument, which is likely to select a field. */
export function evaluateFieldAssignment(step: Step): Value | undefined {
  const symbol = step[0].datum as Symbol;
  const record = operandValue(step[0][0]);
  if (record === undefined) return undefined;
  const index = selectedIndex(definitionOf(symbol), record);
  const holder = index < 0 ? locateFunction(symbol, filledValues(1, record)) : record;
  if (holder === undefined) return undefined;
  const value = operandValue(step[1]);
  if (value !== undefined) storeSelected(holder, index, value);
  return value;
}

export function evaluateElementAssignment(step: Step): Value | undefined {
  const base = operandValue(step[0][0]);
  if (base === undefined) return undefined;
  const slot = slotOfStep(step[0], base);
  if (!isInteger(slot)) return undefined;
  const value = stepValue(step[1]);
  if (value !== undefined) storeSlot(base, slot, value);
  return value;
}

// Keywords: the datum is the keyword, or else the operand's place names it.

export function evaluateKeyword(step: Step): Value | undefined {
  return keywordValue(step.datum as Keyword);
}

export function locateKeyword(step: Step): Value | undefined {
  return keywordPlace(step.datum as Keyword);
}

export function evaluateNamedKeyword(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const place = locateNamedKeyword(step);
  return place === undefined ? undefined : fetchPlace(place);
}

export function locateNamedKeyword(step: Step): Value | undefined {
  const name = stepPlace(step[0]);
  return name === undefined ? undefined : keywordPlace(keywordNamed(name));
}

// The unary operators that are not functions of their operand's value.

export function evaluateNegation(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  return tentativeValue(step[0]) === undefined ? '' : undefined;
}

export function evaluateName(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const place = stepPlace(step[0]);
  return place === undefined ? undefined : nameOfPlace(place);
}

export function evaluateIndirection(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const name = stepValue(step[0]);
  return name === undefined ? undefined : indirect(name);
}

export function locateIndirection(step: Step): Value | undefined {
  if (isRedefined(step)) return locateCall(step);
  const name = stepValue(step[0]);
  return name === undefined ? undefined : indirectPlace(name);
}

export function evaluateDeferral(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  return new Expression(nextHiddenSerial(), evaluateDeferred, locateDeferred, step[0]);
}

export function locateDeferral(step: Step): Value | undefined {
  return isRedefined(step) ? locateCall(step) : stepPlace(step[0]);
}

function evaluateDeferred(expression: Expression): Value | undefined {
  return stepValue(expression.body as Step);
}

function locateDeferred(expression: Expression): Value | undefined {
  return stepPlace(expression.body as Step);
}
