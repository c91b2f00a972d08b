/**
 * Calls of plain C functions in shared libraries. Integers and strings travel in one set of registers and reals in
 * another, so one call that fills both sets suits any prototype that fits in them.
 */
import { codeAt, floatBits, floatFromBits, isInteger, isReal } from '../machine.ts';
import type { Address, f64, i64, Value } from '../machine.ts';
import { Words } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { stringFromC } from '../values/strings.ts';
import { free } from './libc.ts';
import { toC } from './system.ts';

/** @c */
type WordFunction = (
  a: i64, b: i64, c: i64, d: i64, e: i64, f: i64, u: f64, v: f64, w: f64, x: f64, y: f64, z: f64,
) => i64;
/** @c */
type RealFunction = (
  a: i64, b: i64, c: i64, d: i64, e: i64, f: i64, u: f64, v: f64, w: f64, x: f64, y: f64, z: f64,
) => f64;

/** @c dlopen */
declare function dlopen(path: Address, flags: i64): Address;
/** @c dlsym */
declare function dlsym(library: Address, name: Address): Address;

const BIND_NOW = 2;
/** A function may take this many reals, and this many integers and strings. */
export const FOREIGN_REGISTERS = 6;

// The types of C that a function may give.
export const C_VOID = 0;
export const C_INT = 1;
export const C_LONG = 2;
export const C_DOUBLE = 3;
export const C_STRING = 4;

/** A handle, or 0. */
export function openLibrary(name: string): Address {
  const path = toC(name);
  const library = dlopen(path, BIND_NOW);
  free(path);
  return library;
}

/** Its address, or 0. */
export function findExport(library: Address, name: string): Address {
  const spelling = toC(name);
  const address = dlsym(library, spelling);
  free(spelling);
  return address;
}

/** The arguments are integers, reals and strings that fit the registers. A null pointer for a string is failure. */
export function callForeign(code: Address, args: Values, resultType: i64): Value | undefined {
  const words = new Words(FOREIGN_REGISTERS);
  const reals = new Words(FOREIGN_REGISTERS);
  const copies = new Words(FOREIGN_REGISTERS);
  let wordCount = 0;
  let realCount = 0;
  for (let index = 0; index < args.length; index++) {
    const value = args[index];
    if (isReal(value)) {
      reals[realCount] = floatBits(value);
      realCount++;
    } else {
      if (typeof value === 'string') copies[wordCount] = toC(value);
      words[wordCount] = isInteger(value) ? value : copies[wordCount];
      wordCount++;
    }
  }
  const result = callWithRegisters(code, words, reals, resultType);
  for (let index = 0; index < wordCount; index++) free(copies[index]);
  return result;
}

function callWithRegisters(code: Address, words: Words, reals: Words, resultType: i64): Value | undefined {
  const u = floatFromBits(reals[0]);
  const v = floatFromBits(reals[1]);
  const w = floatFromBits(reals[2]);
  const x = floatFromBits(reals[3]);
  const y = floatFromBits(reals[4]);
  const z = floatFromBits(reals[5]);
  if (resultType === C_DOUBLE) {
    return codeAt<RealFunction>(code)(words[0], words[1], words[2], words[3], words[4], words[5], u, v, w, x, y, z);
  }
  const word = codeAt<WordFunction>(code)(words[0], words[1], words[2], words[3], words[4], words[5], u, v, w, x, y, z);
  if (resultType === C_LONG) return word;
  if (resultType === C_INT) return (word << 32) >> 32;
  if (resultType === C_VOID) return null;
  return word === 0 ? undefined : stringFromC(word);
}
