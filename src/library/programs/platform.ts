/** All that differs between Node and browsers. The bundle for browsers has `web/` in the place of `node/`. */
import type { NodeRunOptions, Outcome } from '../../host/running.ts';
import type { Answer, Job } from './job.ts';

/** A worker that compiles. While it has no job, it keeps no process alive. */
export interface Compiler {
  /** If this is rejected, the worker is of no more use. */
  perform(job: Job): Promise<Answer>;
  stop(): void;
}

export interface Platform {
  startCompiler(): Compiler;
  runModule(module: Uint8Array, options: NodeRunOptions): Promise<Outcome>;
}
