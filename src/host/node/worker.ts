/** The script of the worker thread in which a program runs on Node: `build/host-worker.cjs`. */
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { runJob, sleep, type Widening } from '../sandbox/system.ts';
import type { Exit } from '../system.ts';
import { AllowedFiles } from './allowed.ts';
import { asker } from './requests.ts';
import { shellThrough } from './shell.ts';
import { runAsCommand } from './system.ts';
import type { Allowed, Message, Work } from './thread.ts';

const { work, doorbell } = workerData as { readonly work: Work; readonly doorbell: Int32Array };
const ask = asker(parentPort!, doorbell);
const load = createRequire(process.execPath);
const post = (message: Message) => parentPort!.postMessage(message);

function widening({ folders, commands }: Allowed): Widening {
  return (memory, flush) => {
    const files = new AllowedFiles(memory, folders);
    const shell = commands ? shellThrough(ask, { folder: () => files.currentFolder(), lend: flush }) : undefined;
    return { files, shell };
  };
}

/** The main thread ends the process. */
function end({ status, faulted }: Exit): never {
  post({ kind: 'end', result: { ending: faulted ? 'fault' : 'exit', status, files: {}, removed: [] } });
  for (;;) sleep(Infinity);
}

if (work.kind === 'job') {
  runJob(work.job, post, work.allowed && widening(work.allowed));
} else {
  // A change of flags voids the code cache of Node's own modules, so it comes after the thread has started.
  for (const flag of work.engineFlags) (load('node:v8') as typeof V8).setFlagsFromString(flag);
  runAsCommand(work.wasm, work.words, ask, end);
}
