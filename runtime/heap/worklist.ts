/** A growing stack of words outside the heap. */
import { realloc } from '../io/libc.ts';
import { store64, unlikely } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { abandonForMemory } from './exhaustion.ts';

const FIRST_BYTES = 16384;

export class Worklist {
  constructor(public start: Address, public top: Address, public end: Address) {}
}

/** @inline */
export function addWork(list: Worklist, word: i64): void {
  if (unlikely(list.top === list.end)) growWorklist(list);
  const top = list.top;
  list.top = top + 8;
  store64(top, word);
}

/** @cold */
function growWorklist(list: Worklist): void {
  const used = list.top - list.start;
  const bytes = used === 0 ? FIRST_BYTES : used * 2;
  const start = realloc(list.start, bytes);
  if (start === 0) abandonForMemory();
  list.start = start;
  list.top = start + used;
  list.end = start + bytes;
}
