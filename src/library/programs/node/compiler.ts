/** The entry of the worker that compiles under Node. */
import { readFileSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parentPort } from 'node:worker_threads';
import { within } from '../../../host/node/paths.ts';
import { answer } from '../answer.ts';
import type { Job } from '../job.ts';
import type { Permissions } from '../types.ts';

const BUILD_FOLDER = dirname(fileURLToPath(import.meta.url));

/** A file that is not allowed is as absent as one that does not exist. */
function readAllowed({ fileSystem, folders = [] }: Permissions, path: string): Uint8Array | undefined {
  if (!fileSystem && folders.length === 0) return undefined;
  try {
    const real = realpathSync(path);
    const isAllowed = fileSystem || folders.some((folder) => within(realpathSync(folder), real) !== undefined);
    return isAllowed ? readFileSync(real) : undefined;
  } catch {
    return undefined;
  }
}

parentPort?.on('message', async (job: Job) => {
  parentPort?.postMessage(await answer(job, BUILD_FOLDER, (path) => readAllowed(job.allow, path)));
});
