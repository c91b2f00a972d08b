/** The modules that the front ends add to the runtime image, once the runtime itself has been compiled. */
import { lower } from '../src/goal/lower.ts';
import { builtinEntries } from '../src/languages/icon/translate/entries.ts';
import { snobol4Entries } from '../src/languages/snobol4/entries.ts';
import type { Module } from '../src/low/ir.ts';
import type { Runtime } from '../src/low/representation.ts';
import { OMITTED_FOLDERS } from './omitted.ts';

const ENTRIES = { icon: builtinEntries, snobol4: snobol4Entries };

export const extensions: readonly ((runtime: Runtime) => Module)[] = Object.entries(ENTRIES)
  .filter(([folder]) => !OMITTED_FOLDERS.includes(folder))
  .map(([, entries]) => (runtime) => lower(entries(runtime), runtime, { level: 2 }));
