/** The ways out of a procedure: `return`, `suspend` and `fail`. */
import type { Outcome } from '../../../goal/builder.ts';
import { type Label, NULL } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { evaluate, expression, once } from './expressions.ts';
import { loop } from './loops.ts';
import { refer } from './places.ts';
import { exchange, leaveScanning } from './scanning.ts';
import type { Result, Translator, Want } from './translator.ts';

/**
 * What the caller is to receive, which is read after `leave` has put back the caller's scanning environment.
 * A trace shows a variable as one, whether or not the caller wants it.
 */
function outgoing(
  g: Translator, node: Expression, event: string, at: Position, fail: Label, leave: () => void,
): Outcome {
  if (!g.mode.givesVariables && !g.program.traces && !(g.scans.length > 0 && g.mayGiveScanning(node))) {
    const outcome = evaluate(g, node, fail);
    leave();
    return outcome;
  }
  const { place, resume } = expression(g, node, 'variable', fail);
  const spot = { at: node.at, fail: resume };
  const result = refer(g, place, spot);
  g.trace(event, at, [result]);
  leave();
  return { value: g.mode.givesVariables ? result : g.checked('icon.dereference', [result], spot), resume };
}

/** `return operand`: the procedure fails if the operand does. */
export function returning(g: Translator, { operand, at }: ExpressionOf<'return'>, fail: Label): Result {
  const failed = g.aside(() => failure(g, at, fail));
  g.return(outgoing(g, operand, 'Return', at, failed, () => leaveScanning(g, 0)).value);
  return once(NULL, fail);
}

export function failure(g: Translator, at: Position, fail: Label): Result {
  g.trace('Failure', at);
  leaveScanning(g, 0);
  g.fail();
  return once(NULL, fail);
}

/** `suspend control do body`: a loop like `every`, in which the caller runs before each turn of the body. */
export function suspension(g: Translator, node: ExpressionOf<'suspend'>, want: Want, fail: Label): Result {
  return loop(g, node, want, fail, (state) => {
    state.next = null;
    const callers = g.scans.at(0);
    const changeOver = (): void => callers && exchange(g, callers);
    const { value, resume } = outgoing(g, node.control, 'Suspension', node.at, fail, changeOver);
    g.suspend(value);
    g.trace('Resumption', node.at);
    changeOver();
    state.next = resume;
  });
}
