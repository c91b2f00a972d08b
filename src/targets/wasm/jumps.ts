/** The jumps that Wasm's tail calls cannot make as they stand. */
import { Builder } from '../../low/builder.ts';
import type { LowFunction, Module, ValueType } from '../../low/ir.ts';

const BOTH: readonly ValueType[] = ['word', 'float'];

function jumps({ blocks, generator }: LowFunction): boolean {
  return !generator && blocks.some(({ exit }) => exit.op === 'jump');
}

/** A jump to or from C is a call and a return. */
export function replaceForeignJumps(fn: LowFunction): void {
  for (const block of fn.blocks) {
    const { exit } = block;
    if (exit.op !== 'jump' || [fn, exit.call].every(({ signature }) => signature.convention === 'thaw')) continue;
    const builder = new Builder(fn, block);
    const results = builder.callAddress(exit.args[0], exit.args.slice(1), exit.call);
    if (builder.reachable) builder.return(...results);
  }
}

/**
 * A tail call needs the very results of its caller. A function of C-- that only jumps to computed addresses cannot
 * tell its results, and hands on a word and a float, so an adapter would stand between it and any other, and a cycle
 * of such jumps would fill the stack. In a module that has one, every function that jumps gives both.
 */
export function unifyJumps({ functions }: Module): void {
  if (!functions.some((fn) => String(fn.signature.results) === String(BOTH) && jumps(fn))) return;
  for (const fn of functions) {
    const { results } = fn.signature;
    if (results.length < BOTH.length && results.every((type) => BOTH.includes(type)) && jumps(fn)) widen(fn);
  }
}

function widen(fn: LowFunction): void {
  fn.signature = { ...fn.signature, results: BOTH };
  for (const block of fn.blocks) {
    const { exit } = block;
    if (exit.op === 'jump') exit.call = { ...exit.call, signature: { ...exit.call.signature, results: BOTH } };
    if (exit.op !== 'return') continue;
    exit.args = BOTH.map((type) =>
      exit.args.find((value) => value.type === type) ?? new Builder(fn, block).emit('undefined', type, [], null));
  }
}
