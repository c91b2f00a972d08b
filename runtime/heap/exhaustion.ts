/**
 * Running out of stack or of memory. A language installs hooks that report these in its own words and end the
 * program. A hook may allocate a little. If it returns, or runs out in its turn, a plain message ends the program.
 */
import { below, unlikely } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { abandonProgram } from '../start/exit.ts';
import { largestSpaceBytes } from './spaces.ts';

export type StackHook = () => void;
/** The argument tells whether it was a string that did not fit. */
export type MemoryHook = (forString: boolean) => void;

/** The stack that remains below the limit: for the C library, the collector and the hooks. */
export const STACK_SLACK_BYTES = 256 * 1024;

/** Every prologue compares the stack pointer with this. */
export let stackLimit: Address = 0;
export let stackTop: Address = 0;

let stackHook: StackHook = abandonForStack;
let memoryHook: MemoryHook = abandonWithoutHook;

export function onStackOverflow(hook: StackHook): void {
  stackHook = hook;
}

export function onOutOfMemory(hook: MemoryHook): void {
  memoryHook = hook;
}

/** Names the stack that the program has begun to run on. */
export function useStack(bottom: Address, top: Address): void {
  stackTop = top;
  stackLimit = bottom + STACK_SLACK_BYTES;
}

/** @inline */
export function setStackLimit(limit: Address): void {
  stackLimit = limit;
}

export function stackOverflow(): never {
  stackLimit -= STACK_SLACK_BYTES >> 1;
  const hook = stackHook;
  stackHook = abandonForStack;
  hook();
  abandonForStack();
}

function abandonForStack(): never {
  stackLimit = 0;
  abandonProgram('stack overflow');
}

export function runOutOfMemory(forString: boolean): never {
  const hook = memoryHook;
  memoryHook = abandonWithoutHook;
  hook(forString);
  abandonForMemory();
}

function abandonWithoutHook(forString: boolean): never {
  abandonProgram(forString ? 'out of memory for strings' : 'out of memory');
}

/** For when the heap is in no state to run a hook. */
export function abandonForMemory(): never {
  abandonProgram('out of memory');
}

/**
 * Guards a size that the program chose, before any arithmetic on it can wrap. Items of one byte are a string's.
 * @inline
 */
export function requireRoomFor(count: i64, itemBytes: i64): void {
  const most = largestSpaceBytes;
  if (unlikely(!below(count, most) || count * itemBytes >= most)) runOutOfMemory(itemBytes === 1);
}
