/** Runs a module as the program of this process, which ends as it does: `build/host.cjs`. */
import { writeSync } from 'node:fs';
import type { Ending } from '../sandbox/messages.ts';
import { exitBySignal } from '../system.ts';
import { startThread } from './thread.ts';

const FAILURE_STATUS = 70;

/**
 * V8 starts a function in its baseline tier, and only later calls get the optimized code, so a long loop in `main`
 * would never have it. In a program that Thaw has optimized, the functions with loops therefore skip that tier, and
 * all do where V8 may not read the module's list of them. Each is still compiled only when it is first called.
 */
function optimizingFlags(): string[] {
  const version = parseInt(process.versions.v8);
  const tiers = version === 11
    ? ['--experimental-wasm-compilation-hints']
    : ['--no-liftoff', '--no-wasm-dynamic-tiering', '--wasm-lazy-compilation'];
  // Later versions heed the hints of branches unasked, and complain of a flag that they do not know.
  return version < 14 ? [...tiers, '--experimental-wasm-branch-hinting'] : tiers;
}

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
    startThread(worker, { kind: 'command', wasm, words, engineFlags: isOptimized ? optimizingFlags() : [] }, {
      report: (message) => message.kind === 'end' && end(message.result),
      fail,
    });
  } catch (cause) {
    fail(cause);
  }
}
