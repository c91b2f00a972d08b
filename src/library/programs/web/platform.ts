/** The library in a browser. Its bundle stands beside those of the workers, and beside each target's folder. */
import { runModule } from '../../../host/web/run.ts';
import type { Compiler, Platform } from '../platform.ts';

function startCompiler(): Compiler {
  const worker = new Worker(new URL('./web-compiler.js', import.meta.url), { type: 'module' });
  return {
    perform: (job) => new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => reject(new Error(message ?? 'it could not be loaded'));
      worker.postMessage(job);
    }),
    stop: () => worker.terminate(),
  };
}

export const platform: Platform = {
  startCompiler,
  runModule: (module, options) => runModule(module, options, new URL('./web-runner.js', import.meta.url)),
};
