/** LOAD, of plain C functions in shared libraries. */
import {
  C_DOUBLE,
  C_INT,
  C_LONG,
  C_STRING,
  C_VOID,
  callForeign,
  findExport,
  FOREIGN_REGISTERS,
} from '../io/foreign.ts';
import { openLibrary } from '../io/foreign.ts';
import { isReal } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';
import { Values } from '../values/arrays.ts';
import { toInteger, toReal, toText } from './conversions.ts';
import { argumentOf, builtinNamed, callByArray, Definition, setDefinition, UNFORESEEN } from './definitions.ts';
import { failOrRaise, raise } from './errors.ts';
import { ERRONEOUS_PROTOTYPE, Fault, ILLEGAL_TYPE, UNDEFINED_OPERATION } from './faults.ts';
import { parsePrototype, PrototypeFaults } from './prototypes.ts';
import type { Prototype } from './prototypes.ts';
import { inLowerCase, inUpperCase } from './symbols.ts';
import type { Symbol } from './symbols.ts';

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

class External {
  constructor(
    readonly prototype: Prototype,
    readonly code: Address,
  ) {}
}

/** LOAD('name(TYPE,...)TYPE', library). With no library, it looks in the C library. @function LOAD */
export function load(text: Value, file: Value): boolean {
  const prototype = parsePrototype(text, LOAD_FAULTS);
  const path = toText(file, LIBRARY_NAME);
  if (path.length === 0 && builtinNamed(inUpperCase(prototype.spelling)) !== undefined) return true;
  const library = findLibrary(path.length === 0 ? 'libm.so.6' : path);
  const code = library === 0 ? 0 : findFunction(library, prototype.spelling);
  if (code === 0) {
    failOrRaise(NO_SUCH_FUNCTION);
    return false;
  }
  const definition = new Definition(invokeExternal, callByArray, new External(prototype, code));
  setDefinition(prototype.symbol, definition, UNFORESEEN);
  return true;
}

/** CSNOBOL4's own modules export `module`. They expect its descriptors, so they are refused. */
function findLibrary(name: string): Address {
  let library = openLibrary(name);
  if (library === 0) library = openLibrary(`./${name}`);
  if (library === 0) library = openLibrary(`./${name}.so`);
  return library !== 0 && findExport(library, 'module') !== 0 ? 0 : library;
}

function findFunction(library: Address, spelling: string): Address {
  let code = findExport(library, spelling);
  if (code === 0) code = findExport(library, inLowerCase(spelling));
  return code === 0 ? findExport(library, inUpperCase(spelling)) : code;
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
  const values = new Values(types.length);
  let reals = 0;
  for (let index = 0; index < types.length; index++) {
    const value = converted(argumentOf(args, index), typeAt(types, index));
    if (isReal(value)) reals++;
    values[index] = value;
  }
  if (reals > FOREIGN_REGISTERS || types.length - reals > FOREIGN_REGISTERS) raise(UNSUITABLE_ARGUMENTS);
  const result = callForeign(external.code, values, resultType(typeAt(external.prototype.after, 0)));
  return result === null ? '' : result;
}

/** INT is C's `int`, and INTEGER its `long`. */
function resultType(type: string): i64 {
  if (type === 'REAL') return C_DOUBLE;
  if (type === 'INTEGER') return C_LONG;
  if (type === 'INT') return C_INT;
  return type === 'STRING' ? C_STRING : C_VOID;
}
