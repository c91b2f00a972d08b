/** The programs that the tests of the host run. */
import { join } from 'node:path';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { ROOT } from '../../scripts/folders.ts';
import { DEFAULT_OPTIONS, type Options } from '../../src/driver/options.ts';
import { compileProgram } from '../languages/harness.ts';

export const LACKS_WASM = !BUILT_TARGETS.includes('wasm');
export const WASM: Options = { ...DEFAULT_OPTIONS, target: 'wasm', level: 0 };

export function compileHere(name: string, options = WASM): Promise<Uint8Array> {
  return compileProgram(join(ROOT, 'tests', 'host', name), options);
}
