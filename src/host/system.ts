/**
 * All that a WebAssembly program can reach outside its memory. The C library is written over this, and Node and the
 * sandbox each provide it. Every call blocks, and in every string each character is one byte.
 *
 * A call that fails throws an error whose `code` is the name of an `errno`, as Node's own calls do.
 */

export class SystemError extends Error {
  constructor(readonly code: string) {
    super(code);
  }
}

export function fail(code: string): never {
  throw new SystemError(code);
}

export function codeOf(cause: unknown): string | undefined {
  return cause instanceof Error && 'code' in cause && typeof cause.code === 'string' ? cause.code : undefined;
}

export type Origin = 'start' | 'here' | 'end';

export interface Keys {
  /** Whether a key is handed over as it is pressed, and not with its line. */
  readonly single: boolean;
  readonly echo: boolean;
}

/** An open file, pipe or terminal. It lacks the methods for what it cannot do. */
export interface Stream {
  /** Gives the count of bytes, which is 0 only at the end. */
  read?(into: Uint8Array): number;
  /** Gives the count of bytes that were taken. */
  write?(bytes: Uint8Array): number;
  seek?(offset: number, origin: Origin): number;
  /** Waits at most this long for a read not to block. Without it, a stream is always ready. */
  awaitInput?(milliseconds: number): boolean;
  isTerminal?(): boolean;
  takeKeys?(keys: Keys): void;
  /** The pipe of a command gives its status, as `waitpid` does. */
  close?(): number | void;
}

export interface OpenMode {
  readonly reads: boolean;
  readonly writes: boolean;
  readonly appends?: boolean;
  readonly creates?: boolean;
  readonly truncates?: boolean;
  readonly exclusive?: boolean;
  readonly permissions?: number;
}

export interface Files {
  open(path: string, mode: OpenMode): Stream;
  /** A file with no name. */
  openTemporary(): Stream;
  /** The names in a folder, without `.` and `..`. */
  list(path: string): string[];
  /** Fails unless the path allows what `mode` asks for, in the bits of `access`. */
  access(path: string, mode: number): void;
  /** Removes a file or an empty folder. */
  remove(path: string): void;
  rename(from: string, to: string): void;
  makeFolder(path: string): void;
  changeFolder(path: string): void;
  currentFolder(): string;
}

export type Environment = ReadonlyMap<string, string>;

export interface Shell {
  /** Gives the status, as `waitpid` does. */
  run(command: string, environment: Environment): number;
  /** The stream reads the command's output, or writes its input. */
  start(command: string, direction: 'read' | 'write', environment: Environment): Stream;
}

export interface Identity {
  readonly system: string;
  readonly release: string;
  readonly host: string;
  readonly process: number;
}

export interface System {
  /** The program's name, then its arguments. */
  readonly words: readonly string[];
  readonly environment: Environment;
  /** The size to which the module's memory may grow. */
  readonly memoryBytes: number;
  readonly files: Files;
  readonly shell?: Shell;
  /** A stream that was open when the program started. It is asked for once. */
  inherited(descriptor: number): Stream | undefined;
  identity(): Identity;
  processorMilliseconds(): number;
  sleep(milliseconds: number): void;
  /** Ends the run from within the program's frames, of which an engine unwinds only a few million in a second. */
  leave?(ending: Exit): never;
}

/** Thrown through the program's frames to end it. */
export class Exit {
  /** `faulted` tells that a signal would have ended a native program. */
  constructor(readonly status: number, readonly faulted = false) {}
}

const SIGNALS = { interrupt: 2, quit: 3, illegal: 4, abort: 6, arithmetic: 8, segment: 11, pipe: 13 };

/** With the status that a shell would report. */
export function exitBySignal(signal: keyof typeof SIGNALS): Exit {
  return new Exit(128 + SIGNALS[signal], true);
}
