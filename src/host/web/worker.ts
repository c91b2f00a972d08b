/** The script of the Web Worker, which runs one job. */
import type { Job } from '../sandbox/messages.ts';
import { runJob } from '../sandbox/system.ts';
import type { WebReport } from './run.ts';

declare const self: {
  onmessage: (event: { readonly data: Job }) => void;
  postMessage(report: WebReport): void;
};

self.onmessage = ({ data }) => {
  try {
    runJob(data, (report) => self.postMessage(report));
  } catch (cause) {
    self.postMessage({ kind: 'failure', message: cause instanceof Error ? cause.message : String(cause) });
  }
};
