/** Functions that the interpreter's caller supplies, and a heap that never collects for those who supply none. */
import type { Memory } from './memory.ts';
import { asWord, type Value } from './values.ts';

/** After `prepare`, each pair among the arguments and the results is two words. */
export type HostFunction = (args: readonly Value[], memory: Memory) => Value[];

export type Host = Readonly<Record<string, HostFunction>>;

const allocate: HostFunction = ([bytes, header], memory) => {
  const object = memory.allocate('an object', Number(asWord(bytes)));
  memory.store(object, header);
  return [object];
};

export const PLAIN_HEAP: Host = {
  'heap.allocate': allocate,
  'heap.allocateZeroed': allocate,
  'heap.noteValue': () => [],
  'heap.noteObject': () => [],
};
