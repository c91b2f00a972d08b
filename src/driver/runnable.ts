/**
 * Makes a WebAssembly module into one file that Node runs by itself. It is a script of the shell, of CommonJS and of
 * an ES module at once, so that neither its name nor the nearest package.json matters.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOST_FILE, WORKER_FILE } from '../host/bundles.ts';
import type { Options } from './options.ts';

/** The shell has Node evaluate the file, since in a package of ES modules Node refuses an extension such as `.out`. */
const HEADER = `#!/bin/sh
':' //; exec node -e 'eval(require("fs").readFileSync(process.argv[1], "utf8"))' -- "$0" "$@"
// A program that Thaw has compiled to WebAssembly, with its host. It needs Node 20 or later.
`;

/** A native executable is runnable as it is. */
export function runnable(executable: Uint8Array, { target, level }: Options, buildFolder: string): Uint8Array {
  if (target !== 'wasm') return executable;
  const [host, worker] = [HOST_FILE, WORKER_FILE].map((name) => readFileSync(join(buildFolder, name), 'utf8'));
  return Buffer.from(`${HEADER}void (async () => {
const load = typeof require === 'function' ? require : (await import('node:module')).createRequire(process.execPath);
const host = {};
((module, require) => {${host}})(host, load);
const worker = ${JSON.stringify(worker)};
const wasm = Buffer.from('${Buffer.from(executable).toString('base64')}', 'base64');
host.exports.runCommand({ wasm, isOptimized: ${level === 2}, worker }, process.argv.slice(1));
})();
`);
}
