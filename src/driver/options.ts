/** What a compilation can be asked for. The launcher loads this, so it imports nothing of the compiler. */
import { delimiter } from 'node:path';

export const TARGETS = ['x86-64', 'aarch64', 'riscv64', 'wasm'] as const;
export type TargetName = (typeof TARGETS)[number];

/** The forms of a program that can be printed, in the order that the pipeline makes them. */
export const STAGES = ['ast', 'goal', 'types', 'cmm', 'asm'] as const;
export type Stage = (typeof STAGES)[number];

/** The passes that a program can do without. */
export const OPTIONAL_PASSES = [
  'inline', 'thread', 'propagate', 'number', 'choose', 'hoist', 'recurrences', 'induction', 'pointers', 'regroup',
  'divide', 'benefit', 'splitting', 'cacher', 'combiner', 'constants', 'schedule', 'dispatch',
] as const;

/** Every environment variable that a front end reads. */
export const SEARCH_VARIABLES = ['IPATH', 'LPATH', 'SNOPATH', 'SNOLIB', 'SNOBOL_PRELOAD_PATH'];

export function searchVariable(name: string): string[] {
  return (process.env[name] ?? '').split(delimiter).filter((folder) => folder !== '');
}

export const DIALECTS = ['snobol4', 'spitbol'] as const;
export type Dialect = (typeof DIALECTS)[number];

/** What the flags of CSNOBOL4 and SPITBOL decide. `Reading` in the front end tells what each means. */
export interface Snobol4Options {
  readonly dialect?: Dialect;
  readonly foldsCase?: boolean;
  readonly plusOperators?: boolean;
  readonly executes?: boolean;
  readonly toleratesErrors?: boolean;
  readonly readsData?: boolean;
  readonly onlyFolders?: boolean;
  readonly firstArgument?: number;
}

/** With those variables and the files that are read, these decide the executable, so the cache is keyed on them. */
export interface Options {
  /** By default, the extension of the first file tells. */
  readonly language?: string;
  readonly target: TargetName;
  readonly level: 0 | 2;
  /** Where to look for linked and included files, before the folders that the variables list. */
  readonly folders: readonly string[];
  /** Allocates no more registers than this in each class, to exercise spilling. */
  readonly registers?: number;
  readonly without?: readonly (typeof OPTIONAL_PASSES)[number][];
  /** Checks the low IR after every pass. */
  readonly verify: boolean;
  /** The program reports where its time went. Only a native one can have the `timer`. */
  readonly profile?: 'timer' | 'counter';
  /** An Icon program starts with `&trace` at -1. */
  readonly trace?: boolean;
  readonly snobol4?: Snobol4Options;
}

export const DEFAULT_OPTIONS: Options = { target: 'x86-64', level: 2, folders: [], verify: false };
