/** Identifiers, keywords and integer literals. */
import { integer, type Label, NULL, string } from '../../../goal/ir.ts';
import { textToBytes } from '../../../source/encoding.ts';
import type { ExpressionOf } from '../ast.ts';
import { once, resultOf } from './expressions.ts';
import { type Place, plain } from './places.ts';
import type { Result, Translator } from './translator.ts';

function characters(first: number, last: number): string {
  return String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, index) => first + index));
}

const CSET_KEYWORDS: ReadonlyMap<string, string> = new Map([
  ['ascii', characters(0, 127)],
  ['cset', characters(0, 255)],
  ['digits', characters(48, 57)],
  ['lcase', characters(97, 122)],
  ['letters', characters(65, 90) + characters(97, 122)],
  ['ucase', characters(65, 90)],
]);

export function identifier(g: Translator, name: string): Place {
  const { symbols } = g.program;
  const global = g.locals.has(name) ? undefined : symbols.lookUp(name);
  if (global?.callable && !global.variable) return plain(symbols.valueOf(global.callable));
  const variable = global?.variable ?? g.locals.get(name);
  if (!variable) throw new Error(`${name} has no variable`);
  return { kind: 'named', variable, name };
}

export function keyword(g: Translator, { name, at }: ExpressionOf<'keyword'>, fail: Label): Result {
  const { library, symbols } = g.program;
  const members = CSET_KEYWORDS.get(name);
  if (members) return once(symbols.cset(members), fail);
  if (name === 'null') return once(NULL, fail);
  if (name === 'line') return once(integer(at.line), fail);
  if (name === 'file') return once(string(textToBytes(at.file)), fail);
  if (library.find('assigns', name)) return { place: { kind: 'keyword', name }, resume: fail };
  const operation = library.find('keyword', name);
  if (operation) return resultOf(g.perform(operation.name, [], { at, fail }));
  // That leaves `&fail`, and the keywords of graphics, which fail where there are no windows.
  g.goto(fail);
  return once(NULL, fail);
}

export function integerLiteral(g: Translator, { value, at }: ExpressionOf<'integer'>, fail: Label): Result {
  if (value === BigInt.asIntN(64, value)) return once(integer(value), fail);
  return once(g.checked('icon.largeLiteral', [string(String(value))], { at, fail }), fail);
}
