/** Gives each direct call the traits of its callee, and ends a block at a call that cannot return. */
import { newCall } from '../builder.ts';
import { closeBlock } from '../graph/edges.ts';
import { sortBlocks } from '../graph/order.ts';
import type { Call, Instruction, Library, LowFunction } from '../ir.ts';
import { calleeName, mayReturn } from './effects.ts';

export function withCalleeTraits(call: Call, args: readonly Instruction[], library: Library): Call {
  const name = calleeName(args);
  const traits = name === null ? undefined : library.declaration(name)?.traits;
  if (!traits || traits === call.traits) return call;
  const { noReturn, noCollect, noWrite, removable, cold, reports, outOfLine } = call.traits;
  const addsNothing = !outOfLine && (!noReturn || traits.noReturn) && (!noCollect || traits.noCollect)
    && (!noWrite || traits.noWrite) && (!removable || traits.removable) && (!cold || traits.cold)
    && (!reports || traits.reports);
  const own = Object.fromEntries(addsNothing ? [] : Object.entries(call.traits).filter(([, holds]) => holds));
  return newCall(call.signature, addsNothing ? traits : { ...traits, ...own }, call.site, call.catches);
}

export function bindCalls(owner: LowFunction, library: Library): void {
  let cut = false;
  for (const block of owner.blocks) {
    const { body, exit } = block;
    if (exit.op === 'jump') exit.call = withCalleeTraits(exit.call, exit.args, library);
    for (let index = 0; index < body.length; index++) {
      const instruction = body[index];
      if (instruction.op !== 'call') continue;
      instruction.detail = withCalleeTraits(instruction.detail, instruction.args, library);
      if (mayReturn(instruction.detail)) continue;
      cut ||= block.successors.length > 0;
      body.length = index + 1;
      closeBlock(block, { op: 'unreachable', args: [] });
    }
  }
  if (cut) sortBlocks(owner);
}
