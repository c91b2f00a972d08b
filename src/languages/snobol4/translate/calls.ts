/**
 * Calls of functions and operators. A site assumes the meaning that the text gives the name, under a guard unless the
 * survey proves it, and otherwise makes the call in the runtime's general way.
 */
import { LOOSE_ARGUMENTS } from '../../../../runtime/snobol4/entries.ts';
import type { Binary, Call, Unary } from '../../../../runtime/snobol4/syntax/tree.ts';
import { INTEGER, integer, type Label, type Operand } from '../../../goal/ir.ts';
import type { Operation } from '../../../low/representation.ts';
import { isVariadic } from '../entries.ts';
import { type Evaluator, isNullString, NULL_STRING } from './evaluator.ts';
import { element, elementPlace, type Place } from './places.ts';
import { calleeOf, partsOf, upperCase } from './syntax.ts';

/** What is wanted of a call. */
export type Purpose = 'value' | 'place';

type Application = Call | Unary | Binary;

/** To these, an omitted argument is zero. */
const COMPARISONS = new Set(['EQ', 'NE', 'LT', 'LE', 'GT', 'GE']);

export function padded(args: readonly Operand[], count: number): Operand[] {
  return Array.from({ length: count }, (_, index) => args[index] ?? NULL_STRING);
}

export function call(e: Evaluator, node: Application, fail: Label): Operand {
  const name = calleeOf(node) ?? '';
  const args = e.values(partsOf(node), fail);
  if (selectsField(e, name, args)) return fieldValue(e, name, args[0], fail);
  if (isItem(e, name, args)) return element(e, args, fail);
  return apply(e, node, args, 'value', fail);
}

export function locateCall(e: Evaluator, node: Application, fail: Label): Place {
  const name = calleeOf(node) ?? '';
  const args = e.values(partsOf(node), fail);
  if (selectsField(e, name, args)) return fieldPlace(e, name, args[0], fail);
  if (isItem(e, name, args)) return elementPlace(e, args, fail);
  return { kind: 'reified', place: apply(e, node, args, 'place', fail) };
}

function apply(e: Evaluator, node: Application, args: readonly Operand[], purpose: Purpose, fail: Label): Operand {
  const { survey, symbols, sequences, builtins } = e.unit;
  const name = calleeOf(node) ?? '';
  const sequence = sequences.of(name, purpose);
  if (sequence) return e.invoke(sequence, padded(args, sequence.parameters.length), fail, name);
  const builtin = builtins.get(upperCase(name));
  const generally = (rare: boolean) => callGenerally(e, name, args, purpose, fail, rare);
  if (!builtin || (purpose === 'place' && !('byName' in builtin.annotations))) return generally(false);
  if (survey.isOriginal(name)) {
    if (survey.unforeseen.all) symbols.seal(name);
    return callBuiltin(e, node, builtin, args, purpose, fail);
  }
  const isNumbered = node.kind === 'call' && (survey.definitions.has(node) || survey.declarations.has(node));
  if (e.once && !isNumbered) return generally(false);
  const result = e.either((redefined) => {
    e.unlessSet(symbols.word(name, 'guardWord'), () => e.g.goto(redefined));
    return callBuiltin(e, node, builtin, args, purpose, fail);
  }, () => generally(true));
  if (builtin.result.kind === 'boolean') e.likelyNull.add(result);
  return result;
}

function callBuiltin(
  e: Evaluator, node: Application, builtin: Operation, args: readonly Operand[], purpose: Purpose, fail: Label,
): Operand {
  if (node.kind === 'call' && defineNumbered(e, node, args)) return NULL_STRING;
  if (builtin.name === 'snobol4.apply' && purpose === 'value' && args.length <= 1 + LOOSE_ARGUMENTS) {
    const [name = NULL_STRING, ...rest] = args;
    return e.operate('applyLoosely', [name, integer(rest.length), ...padded(rest, LOOSE_ARGUMENTS)], fail);
  }
  const isNumeric = COMPARISONS.has(upperCase(calleeOf(node) ?? ''));
  const operands = isVariadic(builtin)
    ? [e.g.construct('values.Values', {}, args)]
    : padded(args, builtin.parameters.length).map((each) => (isNumeric && isNullString(each) ? integer(0) : each));
  const outOfLine = e.once || (e.compact && builtin.result.kind !== 'boolean');
  const result = e.g.operate(builtin.name, operands, { fail, site: e.site, outOfLine });
  if (!('byName' in builtin.annotations)) return result.kind === 'null' ? NULL_STRING : result;
  return e.operate(purpose === 'value' ? 'valueOfResult' : 'placeOfResult', [result], fail);
}

/** A DEFINE or DATA that the survey has read tells the guard word which one it was. */
function defineNumbered(e: Evaluator, node: Call, args: readonly Operand[]): boolean {
  const { survey, sequences } = e.unit;
  const definition = survey.definitions.get(node);
  const declaration = survey.declarations.get(node);
  if (definition) e.operate('defineNumbered', [...padded(args, 2), integer(definition.number)]);
  if (declaration) {
    e.g.move(sequences.shapeOf(declaration), e.operate('declareNumbered', [args[0], integer(declaration.number)]));
  }
  return definition !== undefined || declaration !== undefined;
}

/** `rare` says that a guard has failed, so the call can be laid out of the way. */
export function callGenerally(
  e: Evaluator, name: string, args: readonly Operand[], purpose: Purpose, fail: Label, rare = false,
): Operand {
  const index = e.unit.symbols.index(name);
  e.unit.survey.lookedUp.add(name);
  const [loosely, most] = rare ? ['snobol4.callUnforeseen', 2] : ['snobol4.callListed', LOOSE_ARGUMENTS];
  if (purpose === 'value' && args.length <= most) {
    return e.invoke(loosely, [index, integer(args.length), ...padded(args, most)], fail, name);
  }
  const operands = [index, e.g.construct('values.Values', {}, args)];
  const result = e.invoke(rare ? 'snobol4.invokeUnforeseen' : 'snobol4.invokeListed', operands, fail, name);
  return e.operate(purpose === 'value' ? 'valueOfResult' : 'placeOfResult', [result], fail);
}

function isItem({ unit: { survey, symbols } }: Evaluator, name: string, args: readonly Operand[]): boolean {
  if (name !== survey.fold('ITEM') || args.length < 2 || !survey.isOriginal(name)) return false;
  if (survey.unforeseen.all) symbols.seal(name);
  return true;
}

function selectsField(e: Evaluator, name: string, args: readonly Operand[]): boolean {
  return args.length === 1 && e.unit.survey.declarationsOf(name).some(({ fields }) => fields.includes(name));
}

/** Whether a call that selects no field is an error. */
function isOnlyField({ unit: { survey, builtins } }: Evaluator, name: string): boolean {
  return !survey.unforeseen.has(name) && survey.definitionsOf(name).length === 0 && !builtins.has(upperCase(name))
    && survey.declarationsOf(name).every((declaration) => declaration.name !== name);
}

function fieldValue(e: Evaluator, name: string, record: Operand, fail: Label): Operand {
  if (isOnlyField(e, name)) return e.fetch(fieldPlace(e, name, record, fail), fail);
  return e.either(
    (other) => e.operate('fieldValue', [record, e.operate('fieldIndex', [record, e.unit.symbols.field(name)], other)]),
    () => callGenerally(e, name, [record], 'value', fail, true),
  );
}

function fieldPlace(e: Evaluator, name: string, argument: Operand, fail: Label): Place {
  const { g, unit: { symbols, survey, sequences } } = e;
  const find = (other: Label) => e.operate('fieldIndex', [argument, symbols.field(name)], other);
  if (isOnlyField(e, name)) {
    const [type, ...others] = survey.declarationsOf(name);
    const likely = [sequences.shapeOf(type), integer(type.fields.indexOf(name))];
    const index = others.length === 0
      ? e.operate('expectedField', [argument, ...likely, symbols.index(name)])
      : find(g.aside(() => e.operate('noSuchField', [symbols.index(name)])));
    return { kind: 'field', record: argument, index };
  }
  const index = g.variable('index', INTEGER);
  const record = e.either((other) => {
    g.move(index, find(other));
    return argument;
  }, () => {
    g.move(index, integer(-1));
    return callGenerally(e, name, [argument], 'place', fail, true);
  });
  return { kind: 'selected', record, index };
}
