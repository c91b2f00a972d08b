/** The caller's side of the sandbox: it gathers the output, and stops the worker at a limit or on request. */
import { joinBytes } from '../bytes.ts';
import type { Channel, Content, Limits, Outcome, RunOptions } from '../running.ts';
import type { Ending, Job, Report } from './messages.ts';

export const DEFAULT_LIMITS: Required<Limits> = { milliseconds: 60_000, memoryBytes: 512 << 20, outputBytes: 16 << 20 };
/** A timer that is set for longer fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export interface Listener {
  report(report: Report): void;
  /** For a failure that is not the program's, such as a module that is not valid. */
  fail(cause: unknown): void;
}

/** Starts a worker on the job, and gives the way to stop it. It tells the listener nothing before it returns. */
export type Launch = (job: Job, listener: Listener) => () => void;

function limitOf(limits: Limits | undefined, name: keyof Limits): number {
  const limit = limits?.[name] ?? DEFAULT_LIMITS[name];
  if (typeof limit !== 'number' || !(limit >= 0)) throw new TypeError(`limits.${name} must be a number from 0 up`);
  return Math.floor(limit);
}

/** A copy, since posting a view would send the whole of its buffer. */
function encode(content: Content, role: string): Uint8Array {
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (!ArrayBuffer.isView(content)) throw new TypeError(`${role} must be a string or a Uint8Array`);
  return new Uint8Array(content.buffer, content.byteOffset, content.byteLength).slice();
}

function jobFor(wasm: Uint8Array, options: RunOptions): Job {
  const { name = 'program', input = '', files = {}, environment = {}, limits } = options;
  return {
    wasm,
    words: [name, ...(options.arguments ?? [])].map(String),
    input: encode(input, 'the input'),
    files: new Map(Object.entries(files).map(([path, content]) => [path, encode(content, `the file '${path}'`)])),
    environment: { ...environment },
    memoryBytes: limitOf(limits, 'memoryBytes'),
    outputBytes: limitOf(limits, 'outputBytes'),
  };
}

export function supervise(wasm: Uint8Array, options: RunOptions, launch: Launch): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const { signal, onOutput } = options;
    const [job, milliseconds] = [jobFor(wasm, options), limitOf(options.limits, 'milliseconds')];
    const started = performance.now();
    const pieces: Record<Channel, Uint8Array[]> = { output: [], errors: [] };
    let room = job.outputBytes;
    let isOver = false;

    function close(settle: () => void): void {
      if (isOver) return;
      isOver = true;
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      stopWorker?.();
      settle();
    }
    const finish = (result: Ending) => close(() => resolve({
      ...result,
      output: joinBytes(pieces.output),
      errors: joinBytes(pieces.errors),
      milliseconds: performance.now() - started,
    }));
    const fail = (cause: unknown) => close(() => reject(cause));
    const stop = (ending: Outcome['ending']) => finish({ ending, status: null, files: {}, removed: [] });
    const cancel = () => stop('cancelled');

    function report(message: Report): void {
      if (isOver) return;
      if (message.kind === 'end') return finish(message.result);
      // The worker keeps to the limit by itself, but the commands that it starts do not.
      const bytes = message.bytes.subarray(0, room);
      room -= bytes.length;
      pieces[message.channel].push(bytes);
      try {
        onOutput?.(bytes, message.channel);
      } catch (cause) {
        fail(cause);
      }
      if (bytes.length < message.bytes.length) stop('output');
      // A flood of messages can keep the timer waiting.
      else if (performance.now() - started > milliseconds) stop('time');
    }

    const stopWorker = signal?.aborted ? undefined : launch(job, { report, fail });
    const timer = milliseconds > LONGEST_TIMER ? undefined : setTimeout(stop, milliseconds, 'time');
    if (signal?.aborted) cancel();
    else signal?.addEventListener('abort', cancel);
  });
}
