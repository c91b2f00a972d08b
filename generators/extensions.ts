/** The modules that the front ends add to the runtime image, once the runtime itself has been compiled. */
import { lower } from '../src/goal/lower.ts';
import { builtinEntries } from '../src/languages/icon/translate/entries.ts';
import { snobol4Entries } from '../src/languages/snobol4/entries.ts';
import type { Module } from '../src/low/ir.ts';
import type { Runtime } from '../src/low/representation.ts';

export const extensions: readonly ((runtime: Runtime) => Module)[] = [
  (runtime) => lower(builtinEntries(runtime), runtime, { level: 2 }),
  (runtime) => lower(snobol4Entries(runtime), runtime, { level: 2 }),
];
