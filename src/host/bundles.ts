/** The files of the build folder that hold the host for Node. */

/** `node/command.ts`, which runs on the main thread. */
export const HOST_FILE = 'host.cjs';
/** `node/worker.ts`. */
export const WORKER_FILE = 'host-worker.cjs';
