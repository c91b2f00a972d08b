/**
 * The templates that select a part of a value. Where only the part's value is wanted, each is one
 * operation. Where its variable is, the kind of the value decides what sort of place that is.
 */
import { INTEGER, integer, type Label, type Operand } from '../../../goal/ir.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { evaluate, expression, operandPlaces, operandValues, resultOf } from './expressions.ts';
import { Join } from './join.ts';
import { merged } from './merging.ts';
import { partOf, type Place, read } from './places.ts';
import { operandTemplate, operatorTemplate, showing } from './reporting.ts';
import type { Result, Spot, Translator, Want } from './translator.ts';

/** The operands of a selection whose variable is wanted: the whole as a place, then all as values. */
function selectionOperands(
  g: Translator,
  node: Expression,
  nodes: readonly Expression[],
  template: string,
  fail: Label,
): { base: Place; values: Operand[]; spot: Spot } {
  const { operands, resume } = operandPlaces(g, nodes, fail, (index) => (index === 0 ? 'variable' : 'value'));
  const spot = { at: node.at, fail: resume };
  const base = merged(g, operands[0], 'copyParts');
  const [whole, ...rest] = [base, ...operands.slice(1)].map((place) => read(g, place, spot));
  const values = [g.copy(whole), ...rest];
  return { base, values, spot: showing(spot, template, values) };
}

function substring(g: Translator, base: Place, offset: Operand, length: Operand, spot: Spot): Place {
  const place = partOf(g, base, offset, length);
  return base.kind === 'value' ? { kind: 'value', operand: read(g, place, spot) } : place;
}

/** `base[index]` */
export function subscript(g: Translator, node: ExpressionOf<'subscript'>, want: Want, fail: Label): Result {
  const template = `{${operandTemplate(g, node.base)}[$v]}`;
  if (want !== 'variable') {
    const { operands, resume } = operandValues(g, [node.base, node.index], node.at, fail);
    return resultOf(g.perform('icon.subscript', operands, showing({ at: node.at, fail: resume }, template, operands)));
  }
  const { base, values, spot } = selectionOperands(g, node, [node.base, node.index], template, fail);
  const results = new Join(g, want, node.at);
  const text = g.test('icon.isNotString', values[0]);
  results.add({
    place: { kind: 'element', container: values[0], key: g.checked('icon.locate', values, spot) },
    resume: spot.fail,
  });
  g.enter(text);
  const offset = g.checked('icon.locateCharacter', values, spot);
  results.add({ place: substring(g, base, offset, integer(1), spot), resume: spot.fail });
  return results.finish();
}

/** `base[left:right]`, `base[left+:right]` and `base[left-:right]`. Only that of a string is a variable. */
export function section(g: Translator, node: ExpressionOf<'section'>, want: Want, fail: Label): Result {
  const nodes = [node.base, node.left, node.right];
  const template = `{${operandTemplate(g, node.base)}[$v:$v]}`;
  if (want !== 'variable') {
    const { operands, resume } = operandValues(g, nodes, node.at, fail);
    const spot = { at: node.at, fail: resume };
    const bounds = withEnd(g, node, operands, spot);
    return resultOf(g.perform('icon.section', bounds, showing(spot, template, bounds)));
  }
  const { base, values, spot: where } = selectionOperands(g, node, nodes, template, fail);
  const bounds = withEnd(g, node, values, where);
  const spot = showing(where, template, bounds);
  const results = new Join(g, want, node.at);
  const text = g.test('icon.isNotString', values[0]);
  results.add(resultOf(g.perform('icon.sectionOfAny', bounds, spot)));
  g.enter(text);
  const offset = g.checked('icon.sectionOffset', bounds, spot);
  results.add({
    place: substring(g, base, offset, g.checked('icon.sectionLength', bounds, spot), spot),
    resume: spot.fail,
  });
  return results.finish();
}

function withEnd(g: Translator, { operator }: ExpressionOf<'section'>, operands: Operand[], spot: Spot): Operand[] {
  if (operator === ':') return operands;
  const [whole, from, count] = operands;
  const { name } = g.program.library.operator(operator[0], 2);
  return [whole, from, g.checked(name, [from, count], showing(spot, operatorTemplate(operator[0], 2), [from, count]))];
}

/** `base.field`. If just one kind of record has the field, its index is a constant. */
export function field(g: Translator, node: ExpressionOf<'field'>, fail: Label): Result {
  const { symbols } = g.program;
  const { value, resume } = evaluate(g, node.base, fail);
  const record = g.copy(value);
  const owners = symbols.recordsWith(node.field);
  const shown = owners.some(({ name }) => symbols.isLinked(name.name)) ? node.field : 'field';
  const spot = showing({ at: node.at, fail: resume }, `{$v . ${shown}}`, [record]);
  if (owners.length !== 1) {
    const index = g.checked('icon.fieldIndex', [record, integer(symbols.fieldNumber(node.field))], spot);
    return { place: { kind: 'field', record, index, field: node.field }, resume };
  }
  g.checked('icon.requireShape', [record, symbols.shapeOf(owners[0])], spot);
  const index = integer(owners[0].fields.findIndex(({ name }) => name === node.field));
  return { place: { kind: 'field', record, index, field: node.field }, resume };
}

/** `!operand`. The characters of a variable's string come from whatever string it holds at each turn. */
export function elements(g: Translator, node: ExpressionOf<'prefix'>, want: Want, fail: Label): Result {
  const { place, resume } = expression(g, node.operand, 'variable', fail);
  const base = merged(g, place, 'copyParts');
  const spot = { at: node.at, fail: resume };
  const whole = g.copy(read(g, base, spot));
  const results = new Join(g, want, node.at);

  const notString = g.test('icon.isString', whole);
  const offset = g.copy(integer(-1), INTEGER);
  const nextCharacter = g.here();
  const text = g.checked('icon.toText', [read(g, base, spot)], spot);
  g.move(offset, g.operate('icon.nextOffset', [text, offset], { fail: resume }));
  const character: Place =
    want === 'variable' && base.kind !== 'value'
      ? substring(g, base, offset, integer(1), spot)
      : { kind: 'value', operand: g.operate('icon.characterAt', [text, offset]) };
  results.add({ place: character, resume: nextCharacter });
  g.enter(notString);

  if (want === 'variable') {
    const notStructure = g.test('icon.isStructure', whole);
    const keys = g.perform('icon.elementKeys', [whole], spot);
    results.add({ place: { kind: 'element', container: whole, key: keys.value }, resume: keys.resume });
    g.enter(notStructure);
  }
  const shown = showing(spot, `{!${operandTemplate(g, node.operand)}}`, [whole]);
  results.add(resultOf(g.perform(want === 'variable' ? 'icon.anyElements' : 'icon.elements', [whole], shown)));
  return results.finish();
}

/** `?operand` */
export function randomElement(g: Translator, node: ExpressionOf<'prefix'>, want: Want, fail: Label): Result {
  const template = `{?${operandTemplate(g, node.operand)}}`;
  if (want !== 'variable') {
    const { value, resume } = evaluate(g, node.operand, fail);
    const spot = showing({ at: node.at, fail: resume }, template, [value]);
    return resultOf(g.perform('icon.randomElement', [value], spot));
  }
  const { base, values, spot } = selectionOperands(g, node, [node.operand], template, fail);
  const results = new Join(g, want, node.at);
  const notStructure = g.test('icon.isStructure', values[0]);
  const key = g.checked('icon.randomKey', values, spot);
  results.add({ place: { kind: 'element', container: values[0], key }, resume: spot.fail });
  g.enter(notStructure);
  const notString = g.test('icon.isString', values[0]);
  const offset = g.checked('icon.randomOffset', values, spot);
  results.add({ place: substring(g, base, offset, integer(1), spot), resume: spot.fail });
  g.enter(notString);
  results.add(resultOf(g.perform('icon.randomElement', values, spot)));
  return results.finish();
}
