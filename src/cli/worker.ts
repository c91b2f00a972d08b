/** Runs one of the compiler's commands in a worker, and reports a program that fills its heap (see `room.ts`). */
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Finding } from '../source/findings.ts';
import { COMPILER_FILE } from './bundle.ts';
import type { WantOfRoom } from './room.ts';
import { STANDARD_ERROR, STANDARD_OUTPUT, write } from './streams.ts';

interface Setting {
  readonly buildFolder: string;
  readonly json: boolean;
}

const MEGABYTE = 2 ** 20;

const SCRIPT = `
  const { parentPort, workerData: { bundle, readings, name, args } } = require('node:worker_threads');
  const commands = require(bundle);
  commands.startAgain(readings);
  commands[name](...args).then((result) => parentPort.postMessage(result));`;

/** Undefined if the memory ran out, which it has then said, as JSON if that is asked for. */
export async function inWorker<Result>(
  name: string, args: readonly unknown[], want: WantOfRoom, { buildFolder, json }: Setting,
): Promise<Result | undefined> {
  if (!want.fitsWorker) return refuse(want, json);
  const worker = new Worker(SCRIPT, {
    eval: true,
    workerData: { bundle: join(buildFolder, COMPILER_FILE), readings: want.readings, name, args },
    resourceLimits: { maxOldGenerationSizeMb: want.heapBytes / MEGABYTE, codeRangeSizeMb: 32 },
    // Joining its streams to ours would make a shared pipe non-blocking. The compiler writes by descriptors.
    stdout: true,
    stderr: true,
  });
  return new Promise((resolve, reject) => {
    worker.on('message', resolve).on('error', (cause: NodeJS.ErrnoException) => {
      if (cause.code === 'ERR_WORKER_OUT_OF_MEMORY') resolve(refuse(want, json));
      else reject(cause);
    });
  });
}

function refuse({ path, heapBytes, work }: WantOfRoom, json: boolean): undefined {
  const message = `the program is too large to ${work} in ${Math.floor(heapBytes / MEGABYTE)} MB of memory`;
  const remedy = work === 'compile' ? 'Compile it at -O0, or allow' : 'Allow';
  const advice = `${remedy} more by ulimit or NODE_OPTIONS=--max-old-space-size=MEGABYTES.`;
  const start = { line: 1, column: 1 };
  const finding: Finding = {
    file: path, ...start, end: start, severity: 'error', code: null, message: `${message}\n${advice}`, notes: [],
  };
  if (json) write(STANDARD_OUTPUT, `${JSON.stringify([finding], null, 2)}\n`);
  else write(STANDARD_ERROR, `${path}:1: error: ${message}\n  ${advice}\n`);
  return undefined;
}
