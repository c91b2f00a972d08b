/** Runs a module in the sandbox, in a Web Worker. It needs no shared memory, so any page may use it. */
import type { Outcome, RunOptions } from '../running.ts';
import type { Job, Report } from '../sandbox/messages.ts';
import { supervise } from '../sandbox/supervisor.ts';

export type WebReport = Report | { readonly kind: 'failure'; readonly message: string };

/** The package is checked without the types of browsers. */
declare const Worker: new (url: string | URL) => {
  onmessage: (event: { readonly data: WebReport }) => void;
  onerror: (event: { readonly message?: string }) => void;
  postMessage(job: Job): void;
  terminate(): void;
};

/** `workerUrl` is that of `worker.ts`, bundled as a plain script. */
export function runModule(wasm: Uint8Array, options: RunOptions, workerUrl: string | URL): Promise<Outcome> {
  return supervise(wasm, options, (job, { report, fail }) => {
    const worker = new Worker(workerUrl);
    worker.onmessage = ({ data }) => (data.kind === 'failure' ? fail(new Error(data.message)) : report(data));
    worker.onerror = ({ message }) => fail(new Error(message ?? `cannot load the worker from ${workerUrl}`));
    worker.postMessage(job);
    return () => worker.terminate();
  });
}
