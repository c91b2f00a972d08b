/**
 * Thaw's back end as a library, after Fraser and Hanson's *A Code Generation Interface for ANSI C*: a front end
 * builds trees of typed operators, and hands them over statement by statement. See docs/code-generation.md.
 *
 * This file and `programs/index.ts` are all that the package promises. Their declarations are shipped as they stand.
 */
import { ModuleBuilder } from './module.ts';
import { Tree } from './trees.ts';

export * from './programs/index.ts';

/** A 64-bit integer or address, or a double. */
export type Type = 'word' | 'float';
/** How memory or C holds a value. A narrow integer is extended to a word when it is read. */
export type Cell = Type | 'i8' | 'u8' | 'i16' | 'u16' | 'i32' | 'u32';
export type Result = Cell | 'void';
export type TypeOf<Held extends Cell> = Held extends 'float' ? 'float' : 'word';

/** A tree of operators. It has no effects, and is evaluated anew by each statement that uses it. */
export interface Value<Of extends Type = Type> {
  readonly type: Of;
}

export interface Variable<Of extends Type = Type> extends Value<Of> {
  readonly assignable: true;
}

export interface Label {
  readonly placed: boolean;
}

type Group<Name extends string, Operands extends Value[], Of extends Type> = Record<
  Name, { operands: Operands; result: Value<Of> }
>;
type Word = Value<'word'>;
type Float = Value<'float'>;

/** A comparison gives 1 or 0. */
export type Operators =
  & Group<'add' | 'sub' | 'mul' | 'div' | 'rem' | 'udiv' | 'urem', [Word, Word], 'word'>
  & Group<'and' | 'or' | 'xor' | 'shl' | 'shr' | 'sar', [Word, Word], 'word'>
  & Group<'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge' | 'ult' | 'ule' | 'ugt' | 'uge', [Word, Word], 'word'>
  & Group<'neg' | 'not', [Word], 'word'>
  & Group<'fadd' | 'fsub' | 'fmul' | 'fdiv', [Float, Float], 'float'>
  & Group<'feq' | 'fne' | 'flt' | 'fle' | 'fgt' | 'fge', [Float, Float], 'word'>
  & Group<'fneg' | 'fabs' | 'fsqrt', [Float], 'float'>
  & Group<'toFloat', [Word], 'float'>
  & Group<'truncate', [Float], 'word'>;

type Values<Cells extends readonly Cell[]> = { [Index in keyof Cells]: Value<TypeOf<Cells[Index]>> };
type Variables<Cells extends readonly Cell[]> = { readonly [Index in keyof Cells]: Variable<TypeOf<Cells[Index]>> };
type Outcome<Gives extends Result> = Gives extends Cell ? Value<TypeOf<Gives>> : undefined;

/** Code with C's calling convention. */
export interface Callee<Takes extends readonly Cell[] = readonly Cell[], Gives extends Result = Result> {
  readonly address: Value<'word'>;
  readonly takes: Takes;
  readonly gives: Gives;
  /** If it is variadic, how many parameters it names. This is known of `printf` and the like in the C library. */
  readonly variadic?: number;
}

/** A function being written. Each method that takes a value appends a statement. */
export interface Procedure<Takes extends readonly Cell[] = readonly Cell[], Gives extends Result = Result>
  extends Callee<Takes, Gives> {
  readonly parameters: Variables<Takes>;
  /** It is zero when the function is entered. */
  local<Of extends Type>(type: Of): Variable<Of>;
  /** The address of memory in the frame, aligned to 16. */
  frame(bytes: number): Value<'word'>;
  assign<Of extends Type>(variable: Variable<Of>, value: Value<NoInfer<Of>>): void;
  store<Held extends Cell>(cell: Held, address: Value<'word'>, value: Value<TypeOf<Held>>): void;
  call<const Cells extends readonly Cell[], Given extends Result>(
    callee: Callee<Cells, Given>, args: NoInfer<Values<Cells>>,
  ): Outcome<Given>;
  label(): Label;
  place(label: Label): void;
  jump(label: Label): void;
  /** Jumps unless the condition is zero. */
  jumpIf(condition: Value<'word'>, label: Label): void;
  return(value?: Outcome<Gives>): void;
}

export interface Options {
  /** By default it is true. */
  readonly optimize?: boolean;
}

export interface Module {
  define<const Takes extends readonly Cell[], Gives extends Result>(
    name: string, takes: Takes, gives: Gives,
  ): Procedure<Takes, Gives>;
  /** The address of a function or a variable of the C library, or of whatever an object is linked with. */
  external(name: string): Value<'word'>;
  /** The address of static memory: these bytes, this text in UTF-8 and a zero byte, or this many zero bytes. */
  data(content: Uint8Array | string | number): Value<'word'>;
  /** A program that starts at the function `main`, as in C. */
  executable(options?: Options): Uint8Array;
  /** A relocatable ELF object, which exports every function. */
  object(options?: Options): Uint8Array;
}

export function createModule(): Module {
  return new ModuleBuilder();
}

/** It wraps at 64 bits. */
export function word(value: bigint | number): Value<'word'> {
  return Tree.word(value);
}

export function float(value: number): Value<'float'> {
  return Tree.float(value);
}

export function load<Held extends Cell>(cell: Held, address: Value<'word'>): Value<TypeOf<Held>> {
  return Tree.load(cell, address) as Value as Value<TypeOf<Held>>;
}

export function apply<Name extends keyof Operators>(
  operator: Name, ...operands: Operators[Name]['operands']
): Operators[Name]['result'] {
  return Tree.apply(operator, operands) as Value as Operators[Name]['result'];
}
