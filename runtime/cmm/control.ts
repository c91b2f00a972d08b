/** What C-- needs at run time: `cut to` (see `src/low/text/continuations.ts`), and the start of `main`. */
import { below, load64, reserve, stackBytes, store64, symbolAddress } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { writePlaceOf } from '../program/places.ts';
import { innermostSitedFrame } from '../program/sites.ts';
import { argumentCount, argumentVector } from '../start/arguments.ts';
import { abandonProgram, beforeAbandoning } from '../start/exit.ts';
import { dropContextsBelow, latestForeignCaller } from './activations.ts';

/** @symbol thaw.switchStack */
declare function switchStack(saveAt: Address, stackPointer: Address): void;
/** @c fflush */
declare function flushStreams(stream: Address): i64;

/** A handler record is the next one out, then the address at which its call returns. */
const RETURN_OFFSET = 8;

export const zero = reserve(8);
export const cutArguments = reserve(16 * 1000);
/** The continuation that is being cut to, or zero. */
export const cutTarget = reserve(8);

/**
 * A continuation lies in its frame, and the stack grows down, so the call that its activation is making has the
 * last record below it. The search passes only records that the cut discards.
 */
export function cut(continuation: Address): never {
  const handler = symbolAddress('thaw.handler');
  let record = 0;
  for (let next = load64(handler); next !== 0 && below(next, continuation); next = load64(next)) record = next;
  if (record === 0) strayCut();
  dropContextsBelow(record);
  store64(cutTarget, continuation);
  store64(handler, load64(record));
  switchStack(stackBytes(8), record + RETURN_OFFSET);
  strayCut();
}

export function strayCut(): never {
  flushStreams(0);
  abandonProgram('cut to a continuation that is dead, or that its call does not list with "also cuts to"');
}

export function begin(): void {
  beforeAbandoning(startMessage);
}

/** The program's output is in the buffers of the C library. */
function startMessage(): void {
  flushStreams(0);
  const frame = innermostSitedFrame();
  writePlaceOf(frame === 0 ? latestForeignCaller() : frame);
}

export function countOfArguments(): i64 {
  return argumentCount;
}

export function vectorOfArguments(): Address {
  return argumentVector;
}
