/** The templates of the loops. A loop fails when it ends by itself, and has results only through `break`. */
import { type Label, NULL } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { expression, once } from './expressions.ts';
import { Join } from './join.ts';
import { leaveScanning } from './scanning.ts';
import type { Loop, Result, Translator, Want } from './translator.ts';

/** Writes a loop whose `next` starts as its top. `control` leaves the builder where the body starts. */
export function loop(
  g: Translator, { at, body }: { readonly at: Position; readonly body: Expression | null }, want: Want, fail: Label,
  control: (state: Loop) => void,
): Result {
  const top = g.label();
  const state: Loop = { exits: new Join(g, want, at), fail, next: top, scanDepth: g.scans.length };
  g.arrive(top);
  g.loops.push(state);
  control(state);
  const next = state.next ?? top;
  if (body) expression(g, body, 'nothing', next);
  g.goto(next);
  g.loops.pop();
  return state.exits.finish();
}

export function whileLoop(g: Translator, node: ExpressionOf<'while'>, want: Want, fail: Label): Result {
  return loop(g, node, want, fail, () => expression(g, node.control, 'nothing', fail));
}

export function untilLoop(g: Translator, node: ExpressionOf<'until'>, want: Want, fail: Label): Result {
  return loop(g, node, want, fail, () => {
    const body = g.label();
    expression(g, node.control, 'nothing', body);
    g.goto(fail);
    g.enter(body);
  });
}

export function repeatLoop(g: Translator, node: ExpressionOf<'repeat'>, want: Want, fail: Label): Result {
  return loop(g, node, want, fail, () => undefined);
}

/** `every control do body`: each turn resumes the control. */
export function everyLoop(g: Translator, node: ExpressionOf<'every'>, want: Want, fail: Label): Result {
  return loop(g, node, want, fail, (state) => {
    state.next = null;
    state.next = expression(g, node.control, 'nothing', fail).resume;
  });
}

/** `break operand`: the operand is evaluated outside the loop, and its results are the loop's. */
export function breakLoop(g: Translator, { operand }: ExpressionOf<'break'>, fail: Label): Result {
  const { loops, scans } = g;
  const { exits, scanDepth, fail: loopFails } = loops[loops.length - 1];
  leaveScanning(g, scanDepth);
  g.loops = loops.slice(0, -1);
  g.scans = scans.slice(0, scanDepth);
  exits.add(expression(g, operand, exits.want, loopFails));
  g.loops = loops;
  g.scans = scans;
  return once(NULL, fail);
}

export function nextTurn(g: Translator, fail: Label): Result {
  const { next, scanDepth } = g.loops[g.loops.length - 1];
  if (next) leaveScanning(g, scanDepth);
  g.goto(next ?? fail);
  return once(NULL, fail);
}
