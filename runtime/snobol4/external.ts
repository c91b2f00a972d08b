/**
 * LOAD, of plain C functions in shared libraries. Integers and strings travel in one set of registers and reals in
 * another, so one call that fills both sets suits any prototype that fits in them.
 */
import { free } from '../io/libc.ts';
import { toC } from '../io/system.ts';
import { floatBits, floatFromBits, isInteger, isReal } from '../machine.ts';
import type { Address, f64, i64, Value } from '../machine.ts';
import { Words } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { stringFromC } from '../values/strings.ts';
import { toInteger, toReal, toText } from './conversions.ts';
import { argumentOf, builtinNamed, Definition, setDefinition, UNFORESEEN } from './definitions.ts';
import { failOrRaise, raise } from './errors.ts';
import { ERRONEOUS_PROTOTYPE, Fault, ILLEGAL_TYPE, UNDEFINED_OPERATION } from './faults.ts';
import { parsePrototype, PrototypeFaults } from './prototypes.ts';
import type { Prototype } from './prototypes.ts';
import { inLowerCase, inUpperCase } from './symbols.ts';
import type { Symbol } from './symbols.ts';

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
declare function findAddress(library: Address, name: Address): Address;
/** @c dlsym */
declare function findWordFunction(library: Address, name: Address): WordFunction;
/** @c dlsym */
declare function findRealFunction(library: Address, name: Address): RealFunction;

const NOT_STRING = new Fault(137, 'load first argument is not a string', ILLEGAL_TYPE);
const EMPTY = new Fault(138, 'load first argument is null', ERRONEOUS_PROTOTYPE);
const NO_LEFT = new Fault(139, 'load first argument is missing a left paren', ERRONEOUS_PROTOTYPE);
const NO_NAME = new Fault(140, 'load first argument has null function name', ERRONEOUS_PROTOTYPE);
const NO_RIGHT = new Fault(141, 'load first argument is missing a right paren', ERRONEOUS_PROTOTYPE);
const LIBRARY_NAME = new Fault(136, 'load second argument is not a string', ILLEGAL_TYPE);
const NO_SUCH_FUNCTION = new Fault(142, 'load function does not exist', UNDEFINED_OPERATION);
const STRING_ARGUMENT = new Fault(39, 'external function argument is not a string', ILLEGAL_TYPE);
const INTEGER_ARGUMENT = new Fault(40, 'external function argument is not integer', ILLEGAL_TYPE);
const REAL_ARGUMENT = new Fault(265, 'external function argument is not real', ILLEGAL_TYPE);
const UNSUITABLE_ARGUMENTS = new Fault(326, 'calling external function - bad argument type', ILLEGAL_TYPE);
const LOAD_FAULTS = new PrototypeFaults(NOT_STRING, EMPTY, NO_LEFT, NO_NAME, NO_RIGHT);

const BIND_NOW = 2;
/** Of each kind. */
const REGISTERS = 6;

class External {
  constructor(readonly prototype: Prototype, readonly forWord: WordFunction, readonly forReal: RealFunction) {}
}

/** LOAD('name(TYPE,...)TYPE', library). With no library, it looks in the C library. @function LOAD */
export function load(text: Value, file: Value): boolean {
  const prototype = parsePrototype(text, LOAD_FAULTS);
  const path = toText(file, LIBRARY_NAME);
  if (path.length === 0 && builtinNamed(inUpperCase(prototype.spelling)) !== undefined) return true;
  const library = openLibrary(path.length === 0 ? 'libm.so.6' : path);
  const name = library === 0 ? undefined : exportedName(library, prototype.spelling);
  if (name === undefined) {
    failOrRaise(NO_SUCH_FUNCTION);
    return false;
  }
  const spelling = toC(name);
  const external = new External(prototype, findWordFunction(library, spelling), findRealFunction(library, spelling));
  free(spelling);
  setDefinition(prototype.symbol, new Definition(invokeExternal, external), UNFORESEEN);
  return true;
}

/** CSNOBOL4's own modules export `module`. They expect its descriptors, so they are refused. */
function openLibrary(name: string): Address {
  let library = openExactly(name);
  if (library === 0) library = openExactly(`./${name}`);
  if (library === 0) library = openExactly(`./${name}.so`);
  return library !== 0 && exports(library, 'module') ? 0 : library;
}

function openExactly(name: string): Address {
  const path = toC(name);
  const library = dlopen(path, BIND_NOW);
  free(path);
  return library;
}

function exports(library: Address, name: string): boolean {
  const spelling = toC(name);
  const address = findAddress(library, spelling);
  free(spelling);
  return address !== 0;
}

function exportedName(library: Address, spelling: string): string | undefined {
  if (exports(library, spelling)) return spelling;
  if (exports(library, inLowerCase(spelling))) return inLowerCase(spelling);
  return exports(library, inUpperCase(spelling)) ? inUpperCase(spelling) : undefined;
}

function typeAt(types: Values, index: i64): string {
  return index < types.length ? inUpperCase((types[index] as Symbol).name) : '';
}

function converted(value: Value, type: string): Value {
  if (type === 'REAL') return toReal(value, REAL_ARGUMENT);
  if (type === 'INTEGER' || type === 'INT') return toInteger(value, INTEGER_ARGUMENT);
  if (type === 'STRING') return toText(value, STRING_ARGUMENT);
  raise(UNSUITABLE_ARGUMENTS);
}

function invokeExternal(definition: Definition, args: Values): Value | undefined {
  const external = definition.detail as External;
  const types = external.prototype.inside;
  const words = new Words(REGISTERS);
  const reals = new Words(REGISTERS);
  const copies = new Words(REGISTERS);
  let wordCount = 0;
  let realCount = 0;
  for (let index = 0; index < types.length; index++) {
    const value = converted(argumentOf(args, index), typeAt(types, index));
    if ((isReal(value) ? realCount : wordCount) === REGISTERS) raise(UNSUITABLE_ARGUMENTS);
    if (isReal(value)) {
      reals[realCount] = floatBits(value);
      realCount++;
    } else {
      if (typeof value === 'string') copies[wordCount] = toC(value);
      words[wordCount] = isInteger(value) ? value : copies[wordCount];
      wordCount++;
    }
  }
  const result = callExternal(external, words, reals);
  for (let index = 0; index < wordCount; index++) free(copies[index]);
  return result;
}

/** A null pointer for a STRING is failure. INT is C's `int`, and INTEGER its `long`. */
function callExternal(external: External, words: Words, reals: Words): Value | undefined {
  const type = typeAt(external.prototype.after, 0);
  const u = floatFromBits(reals[0]);
  const v = floatFromBits(reals[1]);
  const w = floatFromBits(reals[2]);
  const x = floatFromBits(reals[3]);
  const y = floatFromBits(reals[4]);
  const z = floatFromBits(reals[5]);
  const forReal = external.forReal;
  if (type === 'REAL') return forReal(words[0], words[1], words[2], words[3], words[4], words[5], u, v, w, x, y, z);
  const forWord = external.forWord;
  const word = forWord(words[0], words[1], words[2], words[3], words[4], words[5], u, v, w, x, y, z);
  if (type === 'INTEGER') return word;
  if (type === 'INT') return (word << 32) >> 32;
  if (type !== 'STRING') return '';
  return word === 0 ? undefined : stringFromC(word);
}
