/** How Wasm functions call each other, and the static words through which they and the routines do it. */
import { functionType, type FunctionType } from '../../link/wasm/code.ts';
import type { Signature, SymbolAddress, Type } from '../../low/ir.ts';

export const WORD_BYTES = 8;
/** Engines allow 1,000 parameters and as many results. Those past this count go through `thaw.overflow`. */
export const MOST_PASSED = 990;

const named = (name: string): SymbolAddress => ({ name, offset: 0 });

export const STACK_LIMIT = named('heap.stackLimit');
/** The pointer of the innermost frame that has called C. */
export const FOREIGN_FRAME = named('thaw.foreignFrame');
/** The pointer of the frame that called the last function to check the stack. */
export const LAST_FRAME = named('thaw.lastFrame');
/** The innermost handler record, which holds the address of the next one out. */
export const HANDLER = named('thaw.handler');
export const OVERFLOW_AREA = 'thaw.overflow';

/** The functions of the C library that are too quick to be worth a call of the host. */
const OWN_C_FUNCTIONS = [
  'memmove', 'memset', 'memcmp', 'memchr', 'strlen', 'strcmp', 'sqrt', 'fabs', 'floor', 'ceil', 'trunc',
];

const LEAF_ROUTINES: ReadonlyMap<string | null, string> = new Map([
  ...OWN_C_FUNCTIONS.map((name) => [`c.${name}`, `thaw.${name}`] as const),
  ['c.memcpy', 'thaw.memmove'],
  ...['thaw.scanSet', 'thaw.scanPair', 'thaw.mapRows'].map((name) => [name, name] as const),
]);

/** The routine that stands for a callee, if there is one that needs no frame. */
export function leafRoutine(callee: string | null): string | undefined {
  return LEAF_ROUTINES.get(callee);
}

export function wasmType(type: Type): 'i64' | 'f64' {
  return type === 'float' ? 'f64' : 'i64';
}

const knownTypes = new WeakMap<Signature, FunctionType>();

export function typeOfSignature(signature: Signature): FunctionType {
  const known = knownTypes.get(signature);
  if (known) return known;
  const [parameters, results] = [signature.parameters, signature.results].map((types) =>
    types.slice(0, MOST_PASSED).map(wasmType));
  const type = functionType(signature.convention === 'thaw' ? ['i32', ...parameters] : parameters, results);
  knownTypes.set(signature, type);
  return type;
}

/** Where a parameter or a result from `MOST_PASSED` on is passed. */
export function overflowCell(index: number): SymbolAddress {
  return { name: OVERFLOW_AREA, offset: WORD_BYTES * (index - MOST_PASSED) };
}
