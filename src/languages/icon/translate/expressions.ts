/** Picks the template for each kind of expression, and evaluates lists of operands. */
import type { Outcome } from '../../../goal/builder.ts';
import { type Label, NULL, type Operand, string } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression } from '../ast.ts';
import { assignment, augmented } from './assignment.ts';
import { application, call } from './calls.ts';
import {
  alternation, caseOf, conditional, conjunction, limitation, negation, repeatedAlternation, sequence,
} from './control.ts';
import { creation } from './creation.ts';
import { breakLoop, everyLoop, nextTurn, repeatLoop, untilLoop, whileLoop } from './loops.ts';
import { identifier, integerLiteral, keyword } from './names.ts';
import { infix, listLiteral, prefix, range } from './operators.ts';
import { type Place, plain, read } from './places.ts';
import { failure, returning, suspension } from './results.ts';
import { scanning } from './scanning.ts';
import { field, section, subscript } from './selection.ts';
import type { Result, Translator, Want } from './translator.ts';

export function expression(g: Translator, node: Expression, want: Want, fail: Label): Result {
  const outer = g.near;
  g.near = g.site(node.at);
  const result = template(g, node, want, fail);
  g.near = outer;
  g.program.watch?.(g, node, want, result);
  return result;
}

function template(g: Translator, node: Expression, want: Want, fail: Label): Result {
  switch (node.kind) {
    case 'empty': return { place: g.standIns.get(node) ?? plain(NULL), resume: fail };
    case 'integer': return integerLiteral(g, node, fail);
    case 'real': return once({ kind: 'real', value: node.value }, fail);
    case 'string': return once(string(node.value), fail);
    case 'cset': return once(g.program.symbols.cset(node.value), fail);
    case 'name': return { place: identifier(g, node.name), resume: fail };
    case 'keyword': return keyword(g, node, fail);
    case 'prefix': return prefix(g, node, want, fail);
    case 'infix': return infix(g, node, fail);
    case 'to': return range(g, node, fail);
    case 'list': return listLiteral(g, node, fail);
    case 'create': return creation(g, node, fail);
    case 'assign': return assignment(g, node, fail);
    case 'augment': return augmented(g, node, fail);
    case 'subscript': return subscript(g, node, want, fail);
    case 'section': return section(g, node, want, fail);
    case 'field': return field(g, node, fail);
    case 'call': return call(g, node, want, fail);
    case 'apply': return application(g, node, want, fail);
    case 'scan': return scanning(g, node, want, fail);
    case 'alternation': return alternation(g, node, want, fail);
    case 'repeated': return repeatedAlternation(g, node, want, fail);
    case 'limit': return limitation(g, node, want, fail);
    case 'conjunction': return conjunction(g, node, want, fail);
    case 'sequence': return sequence(g, node, want, fail);
    case 'not': return negation(g, node, fail);
    case 'if': return conditional(g, node, want, fail);
    case 'case': return caseOf(g, node, want, fail);
    case 'while': return whileLoop(g, node, want, fail);
    case 'until': return untilLoop(g, node, want, fail);
    case 'every': return everyLoop(g, node, want, fail);
    case 'repeat': return repeatLoop(g, node, want, fail);
    case 'break': return breakLoop(g, node, fail);
    case 'next': return nextTurn(g, fail);
    case 'return': return returning(g, node, fail);
    case 'suspend': return suspension(g, node, want, fail);
    case 'fail': return failure(g, node.at, fail);
  }
}

/** A result that is a value, after which the expression fails. */
export function once(operand: Operand, fail: Label): Result {
  return { place: plain(operand), resume: fail };
}

export function resultOf({ value, resume }: Outcome): Result {
  return { place: plain(value), resume };
}

/** An expression's value, to be used or copied before anything else runs. */
export function evaluate(g: Translator, node: Expression, fail: Label): Outcome {
  const { place, resume } = expression(g, node, 'value', fail);
  return { value: read(g, place, { at: node.at, fail: resume }), resume };
}

/** Runs an expression for its effect, up to its first result, and goes on whether or not it has one. */
export function bounded(g: Translator, node: Expression): void {
  const after = g.label();
  expression(g, node, 'nothing', after);
  g.arrive(after);
}

export interface Operands<Each> {
  readonly operands: Each[];
  readonly resume: Label;
}

/** Operands from left to right, each resumed when the next fails. One stays a variable if a later one disturbs. */
export function operandPlaces(
  g: Translator, nodes: readonly Expression[], fail: Label, wanted: (index: number) => Want = () => 'value',
): Operands<Place> {
  const lastDisturbing = nodes.findLastIndex((node, index) => index > 0 && g.disturbs(node));
  let resume = fail;
  const operands = nodes.map((node, index) => {
    const want = index < lastDisturbing && wanted(index) === 'value' ? 'variable' : wanted(index);
    const result = expression(g, node, want, resume);
    resume = result.resume;
    return result.place;
  });
  return { operands, resume };
}

/** The values of an operation's operands, read just before it runs. */
export function operandValues(
  g: Translator, nodes: readonly Expression[], at: Position, fail: Label,
): Operands<Operand> {
  const { operands, resume } = operandPlaces(g, nodes, fail);
  return { operands: operands.map((place) => read(g, place, { at, fail: resume })), resume };
}
