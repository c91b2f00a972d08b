/** Loads the bundled compiler through V8's code cache, which spares parsing it and compiling it to bytecode. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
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

export function loadBundle(buildFolder: string, require: NodeJS.Require, cachedData: Buffer | undefined): Bundle {
  const filename = join(buildFolder, COMPILER_FILE);
  const script = new Script(`(function (module, require) {${readFileSync(filename, 'utf8')}\n})`, {
    filename,
    cachedData,
  });
  const module = { exports: {} as typeof Commands };
  script.runInThisContext()(module, require);
  return {
    commands: module.exports,
    cached: script.cachedDataRejected === false,
    codeCache: () => script.createCachedData(),
  };
}
