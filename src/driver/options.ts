/** What a compilation can be asked for. The launcher loads this, so it imports nothing. */

export const TARGETS = ['x86-64'] as const;
export type TargetName = (typeof TARGETS)[number];

/** The forms of a program that can be printed, in the order that the pipeline makes them. */
export const STAGES = ['ast', 'goal', 'cmm', 'asm'] as const;
export type Stage = (typeof STAGES)[number];

/** Every environment variable that a front end may read. */
const SEARCH_VARIABLES = ['IPATH', 'LPATH'] as const;
export type SearchVariables = { readonly [Name in (typeof SEARCH_VARIABLES)[number]]?: string };

/** With the files that are read, these decide the executable. They are plain data, and the key of the cache. */
export interface Options {
  /** By default, the extension of the first file tells. */
  readonly language?: string;
  readonly target: TargetName;
  readonly level: 0 | 2;
  /** Where to look for linked and included files, before the folders that `variables` list. */
  readonly folders: readonly string[];
  readonly variables: SearchVariables;
  /** Allocates no more registers than this in each class, to exercise spilling. */
  readonly registers?: number;
  /** Checks the low IR after every pass. */
  readonly verify: boolean;
}

export const DEFAULT_OPTIONS: Options = { target: 'x86-64', level: 2, folders: [], variables: {}, verify: false };

export function searchVariables(environment: NodeJS.ProcessEnv): SearchVariables {
  return Object.fromEntries(SEARCH_VARIABLES.map((name) => [name, environment[name]]));
}
