/** What a caller gives a program that runs in the sandbox, and what it gets back. This imports nothing. */

/** Text stands for its bytes in UTF-8. */
export type Content = string | Uint8Array;

/** `Infinity` lifts a limit. */
export interface Limits {
  /** Of elapsed time. The default is a minute. */
  readonly milliseconds?: number;
  /** Bounds the program's memory, and apart from that its stack and the files that it writes. The default is 512 MB. */
  readonly memoryBytes?: number;
  /** Of standard output and standard error together. The default is 16 MB. */
  readonly outputBytes?: number;
}

export type Channel = 'output' | 'errors';

export interface RunOptions {
  /** What the program is told that it is called. */
  readonly name?: string;
  readonly arguments?: readonly string[];
  readonly input?: Content;
  /** The only files that there are, by their paths from the folder in which the program starts. */
  readonly files?: Readonly<Record<string, Content>>;
  /** The only variables that there are. */
  readonly environment?: Readonly<Record<string, string>>;
  readonly limits?: Limits;
  readonly signal?: AbortSignal;
  /** Gets the output as it is written. A piece may end within a character. */
  readonly onOutput?: (bytes: Uint8Array, channel: Channel) => void;
}

/** What a program may reach beyond the sandbox. With any of these, it starts in the caller's current folder. */
export interface Allowances {
  /** Real folders, in which it may read and write. */
  readonly folders?: readonly string[];
  /** All real files. */
  readonly fileSystem?: boolean;
  /** The shell. A command is not confined in any way, and sees only the real files. */
  readonly commands?: boolean;
}

export interface NodeRunOptions extends RunOptions {
  readonly allow?: Allowances;
}

export interface Outcome {
  /**
   * `exit`: the program ended by itself, which it also does to report an error or the lack of memory or stack.
   * `fault`: it did what a signal would end it for, such as using a wild address.
   * `time`, `output`: it reached that limit.
   */
  readonly ending: 'exit' | 'fault' | 'time' | 'output' | 'cancelled';
  /** Null if the program was stopped. */
  readonly status: number | null;
  readonly output: Uint8Array;
  readonly errors: Uint8Array;
  /** The sandbox's files that it made or changed. A program that runs out of time or is cancelled leaves none. */
  readonly files: Readonly<Record<string, Uint8Array>>;
  /** The files that it was given and that are gone. */
  readonly removed: readonly string[];
  readonly milliseconds: number;
}
