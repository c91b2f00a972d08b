/**
 * What a compiled program tells the runtime about itself, in static objects. Its `main` is one call of
 * `runProgram(program, entry)` in `start.ts`.
 *
 * Conventions of the whole folder:
 * - A function tagged `@function NAME` is that built-in function, and takes `Value`s, or one `Values` if it takes any
 *   number. Missing arguments are null strings. A result of `boolean` or `void` stands for the null string.
 * - One tagged `@byName` as well may give a `ByName` of `variables.ts`, as a defined function may.
 * - CONVERT calls EVAL and CODE by name, so a program that lists it lists them.
 * - An operator is the function whose name is its number of operands and then its sign: `2+`, `1-`, `2**`, `2#`.
 * - An *entry* is a number by which compiled code can be entered, from `FIRST_ENTRY` up. Those below it are the
 *   *outcomes* of `code.ts`.
 * - A site has the statement's number and, as its detail, the statement's source. Its procedure is the name of the
 *   function that it calls, or empty. A site inside an unevaluated expression has the statement number 0.
 */
import type { Address, i64, Value } from '../machine.ts';
import { Integers, NO_VALUES } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import type { Caller } from './definitions.ts';

/** Runs compiled code from an entry until the function returns, and gives the outcome as an integer. */
export type Dispatcher = (entry: i64) => Value | undefined;
export type BuiltinEntry = (args: Values) => Value | undefined;

/** A name in the program's text. Each address is that of a `Global`, or 0 if compiled code has no use for one. */
export class ListedSymbol {
  constructor(
    /** As it was folded. */
    readonly name: string,
    /** The variable's value, which starts as the null string. */
    readonly cell: Address,
    /** An integer, with `READ_HOOK` and `WRITE_HOOK` of `variables.ts`. It starts as 0. */
    readonly hookWord: Address,
    /** An integer that tells what the name means as a function (see `definitions.ts`). It starts as 0. */
    readonly guardWord: Address,
    /** An integer that becomes 1 when CODE redefines the label, or it is traced. It starts as 0. */
    readonly labelWord: Address,
    /** The entry of the label, or -1. */
    readonly entry: i64,
    /** The number by which compiled code selects the field of this name (see `records.ts`), or -1. */
    readonly field: i64,
  ) {}
}

/** `src/languages/snobol4/entries.ts` makes one for each `@function`. */
export class Builtin {
  constructor(
    /** In upper case. */
    readonly name: string,
    /** Negative if it takes any number. */
    readonly arity: i64,
    readonly entry: BuiltinEntry,
    readonly call: Caller,
  ) {}
}

export class Program {
  constructor(
    /** 1 for the SPITBOL dialect. */
    readonly spitbol: i64,
    /** The first value of &CASE. */
    readonly foldsCase: i64,
    /** `ListedSymbol`s. The symbol of each is `symbolAt(index)`. */
    readonly symbols: Values,
    /** The `Builtin`s that may be called by name, in the order of their names. `snobol4.functionTable` has all. */
    readonly functions: Values,
    readonly fieldCount: i64,
    readonly statementCount: i64,
    readonly dispatch: Dispatcher,
    /**
     * Empty, unless the program catches errors (see `control.ts`). Then at twice each statement's number stands the
     * entry of its failure goto, and after that the entry of its success goto.
     */
    readonly resumptions: Integers,
    /** 1 if it calls `beginStatement` at every statement (see `statements.ts`). */
    readonly notesStatements: i64,
    /** 1 if INPUT reads `data`, the lines after END, in place of standard input. */
    readonly readsData: i64,
    readonly data: string,
    /** 0 if the text ended under -PLUSOPS 0. */
    readonly plusOperators: i64,
    /** The index of the first word of the command line that is the program's own. */
    readonly firstArgument: i64,
  ) {}
}

function noDispatch(_entry: i64): Value | undefined {
  return undefined;
}

const NO_RESUMPTIONS = new Integers(0);
const NO_PROGRAM = new Program(0, 1, NO_VALUES, NO_VALUES, 0, 0, noDispatch, NO_RESUMPTIONS, 0, 0, '', 1, 1);

export let program: Program = NO_PROGRAM;

export function describeProgram(description: Program): void {
  program = description;
}
