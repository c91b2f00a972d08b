/** Procedures as values. The translator makes each as static data; only `loadfunc` makes one in the heap. */
import type { Address, i64, Results, Value } from '../machine.ts';
import type { Values } from '../values/arrays.ts';
import type { Shape } from '../values/records.ts';

export const USER_PROCEDURE = 0;
export const BUILT_IN = 1;
export const CONSTRUCTOR = 2;
export const OPERATOR = 3;

export class Procedure {
  constructor(
    readonly name: string,
    /** As `args` reports it. */
    readonly arity: i64,
    readonly kind: i64,
    readonly entry: (self: Procedure, args: Values) => Results<Value>,
    /** What a shared entry calls, or for a constructor what it makes. */
    readonly code: Address,
    readonly shape: Shape | null,
    /** The types of a C function (see `foreign.ts`). */
    readonly signature: i64,
  ) {}
}

/** An argument that was left out is null. @inline @types result = $1.element | null */
export function argumentAt(args: Values, index: i64): Value {
  return index < args.length ? args[index] : null;
}
