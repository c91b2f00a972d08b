/** What `compile`, `check`, `list` and `run` take and give. These declarations are shipped as they stand. */

export type Language = 'icon' | 'snobol4' | 'spitbol' | 'snocone' | 'sno' | 'summer' | 'y' | 'cmm';
export type Target = 'x86-64' | 'aarch64' | 'riscv64' | 'wasm';
export type Stage = 'ast' | 'goal' | 'types' | 'cmm' | 'asm';

/** Text stands for its bytes in UTF-8. */
export type Content = string | Uint8Array;

/** `Infinity` lifts a limit. */
export interface Limits {
  /** For compiling, and then as much again for running. By default 60,000. */
  readonly milliseconds?: number;
  /** Bounds the program's memory, and apart from that its stack and its files. By default 512 MB. */
  readonly memoryBytes?: number;
  /** Of standard output and standard error together. By default 16 MB. */
  readonly outputBytes?: number;
}

/** What a program may reach beyond the files that it is given. Only Node can grant any of it. */
export interface Permissions {
  /** Real folders, in which it may read and write, and in which the compiler looks for linked and included files. */
  readonly folders?: readonly string[];
  /** Every real file that this process can reach. */
  readonly fileSystem?: boolean;
  /** The shell, and with it all that this process can do. */
  readonly commands?: boolean;
}

export interface SourceOptions {
  /** By default, the extension of `name` tells. */
  readonly language?: Language;
  /** The name of the source in messages. */
  readonly name?: string;
  /** By name, the files that the program may link, include or open. */
  readonly files?: Readonly<Record<string, Content>>;
  /** The level of each warning that is not to have its usual one. With false, only errors are looked for. */
  readonly warnings?: false | Readonly<Record<string, 'off' | 'warning' | 'error'>>;
  readonly limits?: Limits;
  readonly allow?: Permissions;
  readonly signal?: AbortSignal;
}

export interface CompileOptions extends SourceOptions {
  /** By default `wasm`, the only one that `run` takes. */
  readonly target?: Target;
  /** By default it is true. */
  readonly optimize?: boolean;
}

export interface RunOptions extends Omit<CompileOptions, 'target'> {
  readonly input?: Content;
  readonly arguments?: readonly string[];
  /** The program sees no other variables. */
  readonly environment?: Readonly<Record<string, string>>;
  /** Hears of output as it is written. */
  readonly onOutput?: (text: string, stream: 'output' | 'errors') => void;
}

/** Lines and columns count from 1, and a column counts UTF-16 units. All are null for a fault that has no place. */
export interface Remark {
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** Just past the last character concerned. */
  readonly end: { readonly line: number; readonly column: number } | null;
  /** Lines after the first are advice. */
  readonly message: string;
}

export interface Diagnostic extends Remark {
  readonly severity: 'error' | 'warning';
  /** The name of the warning. */
  readonly code: string | null;
  readonly notes: readonly Remark[];
}

/** A compiled program. It can be run any number of times, and be stored or sent by structured cloning. */
export interface Program {
  readonly name: string;
  readonly target: Target;
  /** An ELF executable, or a WebAssembly module. */
  readonly bytes: Uint8Array;
}

export interface Compilation {
  /** Null if there is an error among the diagnostics. */
  readonly program: Program | null;
  readonly diagnostics: readonly Diagnostic[];
}

export interface ListedLine {
  readonly text: string;
  /** The line of the source that it comes from, if there is one. */
  readonly line: number | null;
}

export interface Listing {
  /** None if there is an error among the diagnostics. */
  readonly lines: readonly ListedLine[];
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * A program `exit`s by itself, also after a run-time error of its language, which it reports in `errors`. It is
 * `rejected` if it does not compile, and a `fault` is a trap that Y and C-- do not guard against. The rest are limits.
 */
export type Ending = 'exit' | 'rejected' | 'fault' | 'time' | 'output' | 'cancelled';

export interface Outcome {
  readonly ending: Ending;
  /** Null unless the program has exited. */
  readonly status: number | null;
  /** Standard output and standard error, read as UTF-8. */
  readonly output: string;
  readonly errors: string;
  /** The same two, as they were written. */
  readonly bytes: { readonly output: Uint8Array; readonly errors: Uint8Array };
  /** The files that the program has made or changed, and the names of those that it has removed. */
  readonly files: Readonly<Record<string, Uint8Array>>;
  readonly removed: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  /** The time that the program ran for. */
  readonly milliseconds: number;
}
