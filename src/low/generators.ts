/**
 * Calls of generators.
 *
 * Once lowered, a generator takes a suspension before its own parameters, which is the zero ref on
 * the first call. It returns a pair and a suspension. The pair is the failure pair if there is no
 * result, and the suspension is the zero ref if there can be no more. The code that a suspension
 * names takes the suspension alone, and returns the same two results.
 */
import type { Builder } from './builder.ts';
import type { Block, Declaration, Instruction, LowFunction, Signature, Variable } from './ir.ts';

export interface GeneratorCall {
  /** A known generator, with its body if that is to be copied here, or the address of any. */
  readonly callee: Declaration | LowFunction | Instruction;
  readonly args: readonly Instruction[];
  readonly site: number;
  readonly catches: boolean;
  /** A variable of type `pair`, which receives each result. */
  readonly result: Variable;
  readonly succeed: Block;
  readonly fail: Block;
  /** An empty block, filled with the code that asks for the next result; null if none is wanted. */
  readonly resume: Block | null;
}

/** The signature of a generator once it is lowered. */
export function loweredSignature({ parameters }: Signature): Signature {
  return { parameters: ['ref', ...parameters], results: ['pair', 'ref'], convention: 'thaw' };
}

/** Ends the builder's current block by starting a generator. */
export declare function callGenerator(builder: Builder, call: GeneratorCall): void;
