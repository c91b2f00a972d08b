/** Chooses the functions to inline, for languages whose programs do not say. It takes variable form. */
import type { LowFunction } from './ir.ts';
import { calleeName } from './passes/effects.ts';
import { calleesFirst, findReferences } from './passes/traits.ts';

/** Sizes count operations, with those of the callees that are inlined. */
const SMALL = 40;
const CALLED_ONCE = 150;
const FREE: ReadonlySet<string> = new Set(['constant', 'floatConstant', 'symbol', 'parameter', 'get', 'set', 'result']);

export function markForInlining(functions: readonly LowFunction[]): LowFunction[] {
  const instructionsOf = ({ blocks }: LowFunction) => blocks.flatMap(({ body }) => body);
  const calls = new Map<string | null, number>();
  for (const { op, args } of functions.flatMap(instructionsOf)) {
    if (op === 'call') calls.set(calleeName(args), (calls.get(calleeName(args)) ?? 0) + 1);
  }
  const sizes = new Map<string | null, number>();
  for (const owner of calleesFirst(findReferences(functions))) {
    let size = 0;
    for (const { op, args } of instructionsOf(owner)) {
      const callee = op === 'call' ? calleeName(args) : null;
      size += op === 'stackData' || callee === owner.name ? Infinity : FREE.has(op) ? 0 : sizes.get(callee) ?? 1;
    }
    if (size <= (calls.get(owner.name) === 1 ? CALLED_ONCE : SMALL)) sizes.set(owner.name, size);
  }
  return functions.map((owner) => (sizes.has(owner.name) ? { ...owner, inline: true } : owner));
}
