/** Loads the bundled compiler through V8's code cache, which spares parsing it and compiling it to bytecode. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type * as V8 from 'node:v8';
import { Script } from 'node:vm';
import type * as Commands from './commands.ts';

export const COMPILER_FILE = 'compiler.cjs';
export const CODE_CACHE_FILE = 'compiler.cache';

export interface Bundle {
  readonly commands: typeof Commands;
  /** True if this version of V8 could use the code cache. */
  readonly cached: boolean;
  /** The bytecode of every function that has run so far. */
  codeCache(): Buffer;
}

/**
 * Left alone, V8 spends longer optimizing the compiler than most compilations take, so it is told to wait for
 * functions that are ten times as hot. Only Node 20's V8 has this flag, and any other would complain of it.
 */
function delayOptimization(v8: typeof V8): void {
  if (process.versions.v8.startsWith('11.3.')) v8.setFlagsFromString('--interrupt-budget=1500000');
}

export function loadBundle(buildFolder: string, load: NodeJS.Require, cachedData: Buffer | undefined): Bundle {
  delayOptimization(load('node:v8'));
  const filename = join(buildFolder, COMPILER_FILE);
  const script = new Script(`(function (module, require) {${readFileSync(filename, 'utf8')}\n})`, {
    filename,
    cachedData,
  });
  const module = { exports: {} as typeof Commands };
  script.runInThisContext()(module, load);
  return {
    commands: module.exports,
    cached: script.cachedDataRejected === false,
    codeCache: () => script.createCachedData(),
  };
}
