/** Runs a module in the sandbox, on Node. */
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { WORKER_FILE } from '../bundles.ts';
import type { Allowances, NodeRunOptions, Outcome } from '../running.ts';
import { supervise } from '../sandbox/supervisor.ts';
import { type Allowed, startThread } from './thread.ts';

function allowedBy({ folders = [], fileSystem, commands }: Allowances = {}): Allowed | undefined {
  if (!Array.isArray(folders)) throw new TypeError('allow.folders must be an array of paths');
  if (folders.length === 0 && fileSystem !== true && commands !== true) return undefined;
  const real = folders.map((folder) => realpathSync.native(folder, 'latin1'));
  return { folders: fileSystem === true ? undefined : real, commands: commands === true };
}

export function runModule(wasm: Uint8Array, options: NodeRunOptions, buildFolder: string): Promise<Outcome> {
  return supervise(wasm, options, (job, listener) => {
    const script = readFileSync(join(buildFolder, WORKER_FILE), 'utf8');
    return startThread(script, { kind: 'job', job, allowed: allowedBy(options.allow) }, listener);
  });
}
