/**
 * A procedure that returns variables may have been translated twice, once for the callers that want only values.
 * That is worth its compile time for a small procedure alone. The callers of a larger one share the other version.
 */
import type { Label, Procedure } from '../../../goal/ir.ts';
import type { Spot, Translator } from './translator.ts';

export interface ValueCall {
  readonly caller: Translator;
  /** Its node is the call. */
  readonly label: Label;
  readonly spot: Spot;
}

const MOST_LABELS_TO_COPY = 40;

export function isWorthCopying({ labelCount }: Procedure): boolean {
  return labelCount <= MOST_LABELS_TO_COPY;
}

/** Makes a call go to the version that gives variables, and read each that it gets. */
export function redirect({ caller: g, label: { node }, spot }: ValueCall, givingVariables: Procedure): void {
  if (node.kind !== 'operate' || !node.result) return;
  const { result, next } = node;
  node.callee = givingVariables;
  node.next = g.aside(() => {
    g.move(result, g.checked('icon.dereference', [result], spot));
    g.goto(next);
  });
}
