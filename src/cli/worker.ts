/** Runs one of the compiler's commands in a worker, and reports a program that fills its heap (see `room.ts`). */
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { COMPILER_FILE } from './bundle.ts';
import type { WantOfRoom } from './room.ts';
import { STANDARD_ERROR, write } from './streams.ts';

const MEGABYTE = 2 ** 20;

const SCRIPT = `
  const { parentPort, workerData: { bundle, name, args } } = require('node:worker_threads');
  const commands = require(bundle);
  commands.stopWatchingRoom();
  commands[name](...args).then((result) => parentPort.postMessage(result));`;

/** Undefined if the memory ran out, which it has then said. */
export async function inWorker<Result>(
  name: string, args: readonly unknown[], want: WantOfRoom, buildFolder: string,
): Promise<Result | undefined> {
  if (!want.fitsWorker) return refuse(want);
  const worker = new Worker(SCRIPT, {
    eval: true,
    workerData: { bundle: join(buildFolder, COMPILER_FILE), name, args },
    resourceLimits: { maxOldGenerationSizeMb: want.heapBytes / MEGABYTE, codeRangeSizeMb: 32 },
    // Joining its streams to ours would make a shared pipe non-blocking. The compiler writes by descriptors.
    stdout: true,
    stderr: true,
  });
  return new Promise((resolve, reject) => {
    worker.on('message', resolve).on('error', (cause: NodeJS.ErrnoException) => {
      if (cause.code === 'ERR_WORKER_OUT_OF_MEMORY') resolve(refuse(want));
      else reject(cause);
    });
  });
}

function refuse({ path, heapBytes }: WantOfRoom): undefined {
  const message = `the program is too large to compile in ${Math.floor(heapBytes / MEGABYTE)} MB of memory`;
  const advice = 'Compile it at -O0, or allow more by ulimit or NODE_OPTIONS=--max-old-space-size=MEGABYTES.';
  write(STANDARD_ERROR, `${path}:1: error: ${message}\n  ${advice}\n`);
  return undefined;
}
