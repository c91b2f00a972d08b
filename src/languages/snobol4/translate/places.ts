/**
 * What can be assigned to, as the compiler knows it. Reading and assigning a place compile to direct code, and only
 * `.X` and its like make the runtime's object for one.
 */
import { KEYWORDS, STORED } from '../../../../runtime/snobol4/keyword-table.ts';
import type { Expression, Unary } from '../../../../runtime/snobol4/syntax/tree.ts';
import { type Label, type Operand, string } from '../../../goal/ir.ts';
import { locateCall } from './calls.ts';
import { type Evaluator, NULL_STRING } from './evaluator.ts';
import { partsOf, upperCase } from './syntax.ts';

export type Place =
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'keyword'; readonly keyword: Operand; readonly name: string }
  | { readonly kind: 'element'; readonly base: Operand; readonly slot: Operand }
  | { readonly kind: 'field'; readonly record: Operand; readonly index: Operand }
  /** A field, unless the index is negative: then the function was redefined, and `record` is the place it gave. */
  | { readonly kind: 'selected'; readonly record: Operand; readonly index: Operand }
  /** A `Symbol` or a `Name`. */
  | { readonly kind: 'reified'; readonly place: Operand };

export const CONSTANT_KEYWORDS = new Map([
  ['UCASE', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'],
  ['LCASE', 'abcdefghijklmnopqrstuvwxyz'],
  ['DIGITS', '0123456789'],
  ['ALPHABET', String.fromCharCode(...new Array(256).keys())],
]);

// For one subscript, for two, and for any number.
const VALUE_OPERATIONS = ['element', 'matrixElement', 'elementAt'];
const SLOT_OPERATIONS = ['elementSlot', 'matrixSlot', 'slotAt'];

/** Whether the node can have a place. */
export function isPlace(node: Expression): boolean {
  if (node.kind === 'unary') return !'~?.+-@'.includes(node.operator);
  if (node.kind === 'binary') return '&@#%~?'.includes(node.operator);
  return ['identifier', 'keyword', 'subscript', 'call'].includes(node.kind);
}

export function place(e: Evaluator, node: Expression, fail: Label): Place {
  switch (node.kind) {
    case 'identifier':
      return { kind: 'variable', name: node.name };
    case 'keyword':
      return keyword(e, upperCase(node.name));
    case 'subscript':
      return elementPlace(e, e.values(partsOf(node), fail), fail);
    case 'call':
      return locateCall(e, node, fail);
    case 'unary':
      return isPlace(node) ? unaryPlace(e, node, fail) : noPlace(e, node, fail);
    case 'binary':
      return isPlace(node) ? locateCall(e, node, fail) : noPlace(e, node, fail);
    default:
      return noPlace(e, node, fail);
  }
}

function unaryPlace(e: Evaluator, node: Unary, fail: Label): Place {
  const { operator, operand } = node;
  if (operator === '&') {
    return { kind: 'keyword', keyword: e.operate('keywordNamed', [reify(e, place(e, operand, fail))]), name: '' };
  }
  if (!'$*'.includes(operator) || e.unit.survey.unforeseen.lists(`1${operator}`)) return locateCall(e, node, fail);
  if (operator === '*') return place(e, operand, fail);
  return { kind: 'reified', place: e.operate('indirectPlace', [e.value(operand, fail)]) };
}

function noPlace(e: Evaluator, node: Expression, fail: Label): Place {
  e.value(node, fail);
  e.operate('notAVariable', []);
  return { kind: 'reified', place: NULL_STRING };
}

function keyword(e: Evaluator, name: string): Place {
  const known = KEYWORDS.some((each) => each.name === name);
  const symbol = `snobol4.${name}_KEYWORD`;
  const object = { kind: 'object', name: symbol, className: 'snobol4.Keyword', contents: null } as const;
  return { kind: 'keyword', keyword: known ? object : e.operate('keywordNamed', [string(name)]), name };
}

export function elementPlace(e: Evaluator, [base, ...indices]: readonly Operand[], fail: Label): Place {
  return { kind: 'element', base, slot: subscript(e, SLOT_OPERATIONS, base, indices, fail) };
}

export function element(e: Evaluator, [base, ...indices]: readonly Operand[], fail: Label): Operand {
  return subscript(e, VALUE_OPERATIONS, base, indices, fail);
}

function subscript(e: Evaluator, operations: string[], base: Operand, indices: Operand[], fail: Label): Operand {
  if (indices.length <= 2) return e.operateLarge(operations[indices.length - 1], [base, ...indices], fail);
  return e.operate(operations[2], [base, e.g.construct('values.Values', {}, indices)], fail);
}

export function fetch(e: Evaluator, from: Place, fail: Label): Operand {
  switch (from.kind) {
    case 'variable':
      return fetchVariable(e, from.name, fail);
    case 'keyword': {
      const text = CONSTANT_KEYWORDS.get(from.name);
      if (text !== undefined) return string(text);
      return e.operate(isStored(from.name) ? 'storedKeyword' : 'keywordValue', [from.keyword]);
    }
    case 'element':
      return e.operate('slotValue', [from.base, from.slot]);
    case 'field':
      return e.operate('fieldValue', [from.record, from.index]);
    case 'selected':
      return e.operate('fetchSelected', [from.record, from.index], fail);
    case 'reified':
      return e.operate('fetchPlace', [from.place], fail);
  }
}

function isStored(name: string): boolean {
  return KEYWORDS.some((each) => each.name === name && each.kind === STORED);
}

export function assign(e: Evaluator, to: Place, value: Operand): void {
  // Only a name that is not spelled out can put a trace or an association on an element or a field.
  const watched = e.unit.survey.outputs.all;
  switch (to.kind) {
    case 'variable':
      return assignVariable(e, to.name, value);
    case 'keyword':
      return void e.operate('assignKeyword', [to.keyword, value]);
    case 'element':
      return void e.operateLarge(watched ? 'storeSlot' : 'setSlot', [to.base, to.slot, value]);
    case 'field':
      return void e.operate(watched ? 'storeField' : 'setField', [to.record, to.index, value]);
    case 'selected':
      return void e.operate('storeSelected', [to.record, to.index, value]);
    case 'reified':
      return void e.operate('assignPlace', [to.place, value]);
  }
}

export function reify(e: Evaluator, of: Place): Operand {
  switch (of.kind) {
    case 'variable':
      return e.operate('symbolAt', [e.unit.symbols.index(of.name)]);
    case 'keyword':
      return e.operate('keywordPlace', [of.keyword]);
    case 'element':
      return e.operate('slotPlace', [of.base, of.slot]);
    case 'field':
      return e.operate('fieldPlace', [of.record, of.index]);
    case 'selected':
      return e.operate('selectedPlace', [of.record, of.index]);
    case 'reified':
      return of.place;
  }
}

/** A variable that the text associates goes straight to the runtime. One that merely might be has its word tested. */
function fetchVariable(e: Evaluator, name: string, fail: Label): Operand {
  const { g, unit: { symbols, survey: { inputs } } } = e;
  if (inputs.lists(name) || (inputs.all && e.once)) return e.operate('fetchListed', [symbols.index(name)], fail);
  if (inputs.all) {
    e.unlessSet(symbols.word(name, 'hookWord'), (usual) => {
      e.operate('readHooks', [symbols.index(name)], fail);
      g.goto(usual);
    });
  }
  return g.copy(e.cell(name));
}

function assignVariable(e: Evaluator, name: string, value: Operand): void {
  const { g, unit: { symbols, survey: { outputs } } } = e;
  if (outputs.lists(name) || (outputs.all && e.once)) {
    e.operate('assignListed', [symbols.index(name), value]);
    return;
  }
  g.move(e.cell(name), value);
  if (!outputs.all) return;
  e.unlessSet(symbols.word(name, 'hookWord'), (usual) => {
    e.operate('writeHooks', [symbols.index(name)]);
    g.goto(usual);
  });
}
