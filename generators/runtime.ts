/** Builds the image of the runtime for one target. */
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { encode, type Entries, imagePath, openImage, packImage } from '../src/driver/image.ts';
import { replaceFile } from '../src/driver/output.ts';
import { writeCode } from '../src/link/binary.ts';
import { writeData } from '../src/low/binary/declarations.ts';
import { writeClassLayout, writeOperation } from '../src/low/binary/representations.ts';
import type { Data, Module } from '../src/low/ir.ts';
import type { Operation, Runtime } from '../src/low/representation.ts';
import { loadUntrainedTarget } from '../src/targets/targets.ts';
import { saveMerges } from './selector/training.ts';
import { ROOT } from './subset/cache.ts';
import { Finisher } from './subset/finish.ts';
import { pack, translate } from './subset/translate.ts';

/** Writes more code, in variable form, from what the image holds so far. */
export type Extension = (runtime: Runtime) => Module;

export const RUNTIME_FOLDER = join(ROOT, 'runtime');

function addData(entries: Entries, data: readonly Data[]): void {
  for (const each of data) entries.set(`data ${each.name}`, encode(writeData, each));
}

function addOperations(entries: Entries, operations: readonly Operation[]): void {
  for (const operation of operations) entries.set(`operation ${operation.name}`, encode(writeOperation, operation));
  for (const annotation of new Set(operations.flatMap(({ annotations }) => Object.keys(annotations)))) {
    const names = operations.filter(({ annotations }) => annotation in annotations).map(({ name }) => name);
    const bytes = encode((writer) => writer.list(names.sort(), (name) => writer.string(name)), null);
    entries.set(`annotated ${annotation}`, bytes);
  }
}

/** The entries of an image of the runtime, and of any files of a program that is written in the subset. */
export function compileRuntime(
  targetName: string, buildFolder: string, extend: readonly Extension[] = [], programFiles: readonly string[] = [],
): Entries {
  const { functions, data, operations, classes, places } = translate({ runtimeFolder: RUNTIME_FOLDER, programFiles });
  const target = loadUntrainedTarget(targetName, buildFolder);
  const entries: Entries = new Map();
  addData(entries, [...data, ...target.data()]);
  addOperations(entries, operations);
  for (const layout of classes) entries.set(`class ${layout.name}`, encode(writeClassLayout, layout));
  for (const code of target.routines()) entries.set(`code ${code.name}`, encode(writeCode, code));

  const finisher = new Finisher(target, targetName, entries, places);
  finisher.finish(functions);
  for (const extension of extend) {
    const module = extension(openImage(entries));
    addData(entries, module.data);
    finisher.finish(module.functions.map(pack));
  }
  return entries;
}

export function buildRuntime(targetName: string, buildFolder: string, extend: readonly Extension[] = []): void {
  const path = imagePath(buildFolder, targetName);
  mkdirSync(dirname(path), { recursive: true });
  const entries = compileRuntime(targetName, buildFolder, extend);
  saveMerges(entries, targetName, buildFolder);
  replaceFile(path, packImage(entries), 0o666);
}
