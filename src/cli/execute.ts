/** Runs a compiled program as if it had taken our place: it has our streams and signals, and we end as it ends. */
import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;

/** Gives the reason if the program could not be started. */
export async function execute(path: string, [argv0, ...words]: readonly string[]): Promise<Error | undefined> {
  let child: ChildProcess | undefined;
  const forward = (signal: NodeJS.Signals) => child?.kill(signal);
  // Listening first leaves no moment at which a signal would end us and orphan the program.
  for (const signal of FORWARDED) process.on(signal, forward);
  try {
    await new Promise((resolve, reject) => {
      child = spawn(path, words, { argv0, stdio: 'inherit' }).on('spawn', resolve).on('error', reject);
      child.on('exit', (status, signal) => (signal ? dieOf(signal) : process.exit(status)));
    });
    return undefined;
  } catch (cause) {
    for (const signal of FORWARDED) process.off(signal, forward);
    return cause as Error;
  }
}

/** For when the cache cannot hold the program. The file is gone as soon as it has started. */
export async function executeOnce(executable: Uint8Array, words: readonly string[]): Promise<Error | undefined> {
  const { tmpdir } = await import('node:os');
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), 'thaw-'));
    const path = join(folder, 'program');
    writeFileSync(path, executable, { mode: 0o700 });
    return await execute(path, words);
  } catch (cause) {
    return cause as Error;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

function dieOf(signal: NodeJS.Signals): void {
  // Removing a signal's last listener restores its default action, even where Node ignores it, as with SIGPIPE.
  if (signal !== 'SIGKILL') process.on(signal, () => {}).removeAllListeners(signal);
  process.exitCode = 1;
  process.kill(process.pid, signal);
}
