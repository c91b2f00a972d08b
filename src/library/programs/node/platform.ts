/** The library under Node. Its bundle stands in the build folder, beside those of the workers. */
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { runModule } from '../../../host/node/run.ts';
import type { Compiler, Platform } from '../platform.ts';

const BUILD_FOLDER = dirname(fileURLToPath(import.meta.url));
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 2048, stackSizeMb: 8 };

function startCompiler(): Compiler {
  // Search paths in the environment would lead the compiler to files that the caller has not given.
  const options = { env: {}, execArgv: [], resourceLimits: RESOURCE_LIMITS };
  const worker = new Worker(join(BUILD_FOLDER, 'library-compiler.js'), options);
  return {
    perform: (job) => new Promise((resolve, reject) => {
      worker.ref();
      worker.once('error', reject).once('message', (answer) => {
        worker.off('error', reject).unref();
        resolve(answer);
      });
      worker.postMessage(job);
    }),
    stop: () => void worker.terminate(),
  };
}

export const platform: Platform = {
  startCompiler,
  runModule: (module, options) => runModule(module, options, BUILD_FOLDER),
};
