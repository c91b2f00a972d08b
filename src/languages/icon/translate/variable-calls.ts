/**
 * Indirect calls whose arguments must stay variables, as in `":="(x, 1)`, `p(L, 2) := 0` and `i(x, y) := 0`. A local
 * has no address to pass, so such a call tests its callee, and uses the template of the operator that it is.
 */
import { integer, type Operand, string } from '../../../goal/ir.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { expression, once } from './expressions.ts';
import type { Join } from './join.ts';
import { nameOf, type Place } from './places.ts';
import type { Result, Spot, Translator, Want } from './translator.ts';
import { originsOf } from './tree.ts';

type Call = ExpressionOf<'call'>;

const SELECTIONS: readonly (readonly string[])[] = [[], ['!', '?', '/', '\\'], ['[]'], ['[:]']];
const ASSIGNMENTS = [':=', '<-', ':=:', '<->'] as const;

/** The operators and functions that a call must test for. Most calls have none. */
export function variableTakers(g: Translator, node: Call): string[] {
  const { targets, literals, freeNames } = g.program.survey;
  const { callee, operands: { length } } = node;
  const names = length === 1 && (freeNames.has('name') || literals.has('name')) ? ['name'] : [];
  if (length === 2) names.push(...ASSIGNMENTS.filter((operator) => literals.has(operator)));
  if (targets.has(node)) names.push(...SELECTIONS[length] ?? []);
  if (callee.kind === 'string') return names.filter((name) => name === callee.value);
  const isGlobal = callee.kind === 'name' && !g.locals.has(callee.name);
  const declared = isGlobal ? g.program.symbols.lookUp(callee.name)?.callable : null;
  return declared ? names.filter((name) => name === declared.name) : names;
}

/** Whether the callee may be an integer that selects an argument, and the argument's variable then matters. */
export function selectsVariable(g: Translator, node: Call, want: Want): boolean {
  const isNumber = ({ kind }: Expression) => kind === 'integer' || kind === 'infix' || kind === 'to';
  const isNegative = (callee: Expression) => callee.kind === 'prefix' && callee.operator === '-';
  if (g.program.survey.targets.has(node)) return true;
  return want === 'variable' && originsOf(node.callee).some((callee) => isNumber(callee) || isNegative(callee));
}

/** Adds the results for each such callee, and goes on where the callee is none of them. */
export function callVariableTakers(
  g: Translator, node: Call, callee: Operand, places: readonly Place[], results: Join, spot: Spot,
): void {
  const count = integer(places.length);
  const resolved = g.operate('icon.resolveCallee', [callee, count]);
  for (const name of variableTakers(g, node)) {
    const other = g.test('icon.isPrimitive', resolved, string(name), count);
    results.add(name === 'name' ? named(g, places[0], spot) : operation(g, name, node, places, results, spot));
    g.enter(other);
  }
  if (!selectsVariable(g, node, results.want)) return;
  places.forEach((place, offset) => {
    const other = g.test('icon.selectsArgument', resolved, integer(offset), count);
    results.add({ place, resume: spot.fail });
    g.enter(other);
  });
}

export function named(g: Translator, place: Place, spot: Spot): Result {
  return once(g.copy(nameOf(g, place, spot)), spot.fail);
}

function operation(g: Translator, name: string, { at }: Call, places: readonly Place[], results: Join, spot: Spot) {
  const operands = places.map((place): Expression => {
    const standIn = { kind: 'empty', at } as const;
    g.standIns.set(standIn, place);
    return standIn;
  });
  return expression(g, operatorNode(name, operands), results.want, spot.fail);
}

function operatorNode(name: string, [first, second, third]: readonly Expression[]): Expression {
  const { at } = first;
  const assignment = ASSIGNMENTS.find((operator) => operator === name);
  if (assignment) return { kind: 'assign', at, operator: assignment, left: first, right: second };
  if (name === '[]') return { kind: 'subscript', at, base: first, index: second };
  if (name === '[:]') return { kind: 'section', at, operator: ':', base: first, left: second, right: third };
  return { kind: 'prefix', at, operator: name as ExpressionOf<'prefix'>['operator'], operand: first };
}
