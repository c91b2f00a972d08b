/** String scanning: `&subject` and `&pos` are set aside on the way in, and put back on every way out. */
import type { Outcome } from '../../../goal/builder.ts';
import { INTEGER, integer, type Label, type Operand, STRING } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { evaluate, expression } from './expressions.ts';
import { showing } from './reporting.ts';
import type { Environment, Result, Translator, Want } from './translator.ts';

export function scanning(g: Translator, { left, right, at }: ExpressionOf<'scan'>, want: Want, fail: Label): Result {
  return scanValue(g, evaluate(g, left, fail), right, want, at);
}

export function scanValue(g: Translator, subject: Outcome, body: Expression, want: Want, at: Position): Result {
  const operands = [subject.value];
  const text = g.checked('icon.toText', operands, showing({ at, fail: subject.resume }, '{$v ? ..}', operands));
  const outer = current(g);
  install(g, text, integer(0));
  const failed = g.aside(() => {
    install(g, outer.subject, outer.cursor);
    g.goto(subject.resume);
  });

  g.scans.push(outer);
  // A variable of the environment is read only once the outer environment is back.
  const wanted = want === 'value' && g.mayGiveScanning(body) ? 'variable' : want;
  const { place, resume } = expression(g, body, wanted, failed);
  g.scans.pop();

  exchange(g, outer);
  if (resume === failed) return { place, resume: subject.resume };
  const reenter = g.aside(() => {
    exchange(g, outer);
    g.goto(resume);
  });
  return { place, resume: reenter };
}

/** Puts back the environment that held when only `depth` of the active scans had begun. */
export function leaveScanning(g: Translator, depth: number): void {
  const outer = g.scans.at(depth);
  if (outer) install(g, outer.subject, outer.cursor);
}

/** Swaps the environment in force with one that was set aside. */
export function exchange(g: Translator, other: Environment): void {
  const { subject, cursor } = current(g);
  install(g, other.subject, other.cursor);
  g.move(other.subject, subject);
  g.move(other.cursor, cursor);
}

function current(g: Translator): Environment {
  return {
    subject: g.copy(g.operate('icon.currentSubject', []), STRING),
    cursor: g.copy(g.operate('icon.currentCursor', []), INTEGER),
  };
}

function install(g: Translator, subject: Operand, cursor: Operand): void {
  g.operate('icon.setScanning', [subject, cursor]);
}
