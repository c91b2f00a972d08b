/** What the quick tier keeps a value or a variable in. */
import type { Type } from '../../low/ir.ts';
import { NONE } from '../code.ts';
import { type Bank, FLOATS, WORDS } from '../description.ts';

/** One word, which is in a register, in a slot or in both. A pair is the virtual of its payload, with a `tag`. */
export class Virtual {
  register = NONE;
  /** Where its slot is, from the stack pointer. */
  offset = NONE;
  /** Its register holds what its slot does not. */
  dirty = false;
  /** It outlives a trace, so each assignment writes its slot. */
  shared = false;
  /** It is part of a tree, and has one use. */
  once = false;
  /** The last trace in which it has had a value. */
  validIn = NONE;
  /** For each trace that names it, from the last: the position of the first access, inverted for a write. */
  accesses: number[] | null = null;

  /** `last` is the last position at which it is needed. */
  constructor(readonly bank: Bank, public last: number, readonly isRoot: boolean, readonly tag: Virtual | null) {}
}

export function virtualFor(type: Type, last: number): Virtual {
  if (type === 'pair') return new Virtual(WORDS, last, true, new Virtual(WORDS, last, false, null));
  return new Virtual(type === 'float' ? FLOATS : WORDS, last, type === 'ref', null);
}
