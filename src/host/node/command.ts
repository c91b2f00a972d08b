/** Runs a module as the program of this process, which ends as it does: `build/host.cjs`. */
import { writeSync } from 'node:fs';
import type { Ending } from '../sandbox/messages.ts';
import { exitBySignal } from '../system.ts';
import { startThread } from './thread.ts';

const FAILURE_STATUS = 70;

/**
 * V8 starts a function in its baseline tier, and only later calls get the optimized code, so a long loop in `main`
 * would never have it. A program that Thaw has optimized therefore skips that tier. Each function is still compiled
 * only when it is first called.
 */
const OPTIMIZING_FLAGS = ['--no-liftoff', '--no-wasm-dynamic-tiering', '--wasm-lazy-compilation'];

export interface Program {
  readonly wasm: Uint8Array;
  readonly isOptimized: boolean;
  /** The text of the worker's bundle. */
  readonly worker: string;
}

/** Ctrl-C reaches a program that takes single keys as a key, but its shell must still see the signal. */
function end({ ending, status }: Ending): never {
  const isInterrupted = ending === 'fault' && status === exitBySignal('interrupt').status;
  if (isInterrupted && process.platform !== 'win32') process.kill(process.pid, 'SIGINT');
  return process.exit(status ?? FAILURE_STATUS);
}

/** `words` are the program's name and its arguments. */
export function runCommand({ wasm, isOptimized, worker }: Program, words: readonly string[]): void {
  function fail(cause: unknown): never {
    writeSync(2, `error: cannot run ${words[0]}: ${cause instanceof Error ? cause.message : cause}\n`);
    return process.exit(FAILURE_STATUS);
  }
  // This signal would start Node's debugger. Removing its last listener restores the usual action.
  if (process.platform !== 'win32') process.on('SIGUSR1', () => {}).removeAllListeners('SIGUSR1');
  try {
    startThread(worker, { kind: 'command', wasm, words, engineFlags: isOptimized ? OPTIMIZING_FLAGS : [] }, {
      report: (message) => message.kind === 'end' && end(message.result),
      fail,
    });
  } catch (cause) {
    fail(cause);
  }
}
