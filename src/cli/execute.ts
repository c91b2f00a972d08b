/** Runs a compiled program as if it had taken our place: it has our streams and signals, and we end as it ends. */
import type { ChildProcess } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOST_FILE, WORKER_FILE } from '../host/bundles.ts';
import type * as Host from '../host/node/command.ts';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;

/** Gives the reason if the program could not be started. */
export async function execute(
  path: string, [argv0, ...words]: readonly string[], emulator: readonly string[],
): Promise<Error | undefined> {
  const { spawn } = await import('node:child_process');
  const [file, ...before] = emulator.length > 0 ? [...emulator, '-0', argv0, path] : [path];
  let child: ChildProcess | undefined;
  const forward = (signal: NodeJS.Signals) => child?.kill(signal);
  // Listening first leaves no moment at which a signal would end us and orphan the program.
  for (const signal of FORWARDED) process.on(signal, forward);
  try {
    await new Promise((resolve, reject) => {
      child = spawn(file, [...before, ...words], { argv0, stdio: 'inherit' }).on('spawn', resolve).on('error', reject);
      child.on('exit', (status, signal) => (signal ? dieOf(signal) : process.exit(status)));
    });
    return undefined;
  } catch (cause) {
    for (const signal of FORWARDED) process.off(signal, forward);
    return cause as Error;
  }
}

/** For when the cache cannot hold the program. The file is gone as soon as it has started, or its emulator ends. */
export async function executeOnce(
  executable: Uint8Array, words: readonly string[], emulator: readonly string[],
): Promise<Error | undefined> {
  const { tmpdir } = await import('node:os');
  let folder: string | undefined;
  const remove = () => folder && rmSync(folder, { recursive: true, force: true });
  try {
    folder = mkdtempSync(join(tmpdir(), 'thaw-'));
    const path = join(folder, 'program');
    writeFileSync(path, executable, { mode: 0o700 });
    return await execute(path, words, emulator);
  } catch (cause) {
    return cause as Error;
  } finally {
    if (emulator.length > 0) process.on('exit', remove);
    else remove();
  }
}

/** A WebAssembly module needs no file, and runs in this process. */
export function executeModule(
  wasm: Uint8Array, isOptimized: boolean, words: readonly string[], buildFolder: string, load: NodeJS.Require,
): void {
  const host: typeof Host = load(join(buildFolder, HOST_FILE));
  host.runCommand({ wasm, isOptimized, worker: readFileSync(join(buildFolder, WORKER_FILE), 'utf8') }, words);
}

function dieOf(signal: NodeJS.Signals): void {
  // Removing a signal's last listener restores its default action, even where Node ignores it, as with SIGPIPE.
  if (signal !== 'SIGKILL') process.on(signal, () => {}).removeAllListeners(signal);
  process.exitCode = 1;
  process.kill(process.pid, signal);
}
