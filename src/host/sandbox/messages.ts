/** What passes between a caller's thread and the worker in which its program runs. Strings are text here. */
import type { Channel, Outcome } from '../running.ts';

export interface Job {
  readonly wasm: Uint8Array;
  readonly words: readonly string[];
  readonly input: Uint8Array;
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly environment: Readonly<Record<string, string>>;
  readonly memoryBytes: number;
  readonly outputBytes: number;
}

export type Ending = Pick<Outcome, 'ending' | 'status' | 'files' | 'removed'>;

export type Report =
  | { readonly kind: 'output'; readonly channel: Channel; readonly bytes: Uint8Array }
  | { readonly kind: 'end'; readonly result: Ending };
