/** Starts the worker thread and serves its requests. Only a worker can have a stack for recursion millions deep. */
import { Worker } from 'node:worker_threads';
import type { Job, Report } from '../sandbox/messages.ts';
import type { Listener } from '../sandbox/supervisor.ts';
import { answer, newDoorbell, type Request } from './requests.ts';
import type { Services } from './services.ts';

export interface Allowed {
  /** Real paths, as bytes. Absent if every folder is allowed. */
  readonly folders?: readonly string[];
  readonly commands: boolean;
}

export type Work =
  | { readonly kind: 'job'; readonly job: Job; readonly allowed?: Allowed }
  | {
    readonly kind: 'command';
    readonly wasm: Uint8Array;
    readonly words: readonly string[];
    readonly engineFlags: readonly string[];
  };

export type Message = Report | Request;

/** Windows counts the whole of a stack as memory in use, where other systems count what is touched. */
const MOST_STACK_MEGABYTES = process.platform === 'win32' ? 256 : 1024;
const LEAST_STACK_MEGABYTES = 4;

/** `script` is the text of the worker's bundle. Gives the way to stop the worker and the commands that it runs. */
export function startThread(script: string, work: Work, { report, fail }: Listener): () => void {
  const doorbell = newDoorbell();
  const wanted = work.kind === 'job' ? work.job.memoryBytes / 2 ** 20 : Infinity;
  const stackSizeMb = Math.max(Math.min(Math.floor(wanted), MOST_STACK_MEGABYTES), LEAST_STACK_MEGABYTES);
  const worker = new Worker(script, {
    eval: true,
    workerData: { work, doorbell },
    resourceLimits: { stackSizeMb },
    execArgv: [],
    // Otherwise Node would open its own streams on the standard descriptors, and make a shared pipe non-blocking.
    stdout: true,
    stderr: true,
  });

  let services: Promise<Services> | undefined;
  async function loadServices(): Promise<Services> {
    const { Services } = await import('./services.ts');
    if (work.kind === 'command') return new Services();
    return new Services((bytes, channel) => report({ kind: 'output', channel, bytes }));
  }
  worker.on('error', fail).on('message', (message: Message) => {
    if (message.kind !== 'request') report(message);
    else (services ??= loadServices()).then((loaded) => answer(message, loaded, worker, doorbell)).catch(fail);
  });
  return () => {
    worker.removeAllListeners('message').terminate();
    services?.then((loaded) => loaded.stop());
  };
}
