/** Suites of programs in the low IR's text form that hold on every target, native or not. */
import { describe } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import type { BackendOptions } from '../../src/backend/compile.ts';
import { runOnWasm } from '../wasm/modules.ts';
import { describeNative, type Execute, prepareText } from './native.ts';

type Run = (text: string, level: 0 | 2, options?: BackendOptions) => ReturnType<Execute>;

export function describeEverywhere(title: string, body: (run: Run) => void): void {
  describeNative(title, (execute) => body((text, level, options) => execute(prepareText(text, level), options)));
  if (!BUILT_TARGETS.includes('wasm')) return;
  describe(`${title} on wasm`, () => body(async (text, level) => runOnWasm(text, level)));
}
