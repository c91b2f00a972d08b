/** The native targets, by name. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Description } from '../backend/description.ts';
import { Target } from '../backend/target.ts';
import { DESCRIPTIONS } from './descriptions.ts';

export type { Target };

export function describeTarget(name: string): Description {
  const description = DESCRIPTIONS.get(name)?.();
  if (!description) throw new Error(`There is no target named ${name}.`);
  return description;
}

export function selectorPath(name: string, buildFolder: string): string {
  return join(buildFolder, name, 'selector.bin');
}

export function mergesPath(name: string, buildFolder: string): string {
  return join(buildFolder, name, 'merges.bin');
}

function readWords(path: string): Int32Array {
  // The copy is aligned, which a buffer from Node's pool need not be.
  return new Int32Array(new Uint8Array(readFileSync(path)).buffer);
}

export function loadTarget(name: string, buildFolder: string): Target {
  return loadUntrainedTarget(name, buildFolder, readWords(mergesPath(name, buildFolder)));
}

/** Unless it is given merges, its Combiner searches for them, as the training run must. */
export function loadUntrainedTarget(name: string, buildFolder: string, merges?: Int32Array): Target {
  return new Target(describeTarget(name), readWords(selectorPath(name, buildFolder)), merges);
}
