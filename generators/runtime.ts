/** Builds the image of the runtime for one target. */
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compileFunction } from '../src/backend/compile.ts';
import { encode, type Entries, imagePath, openImage, packImage } from '../src/driver/image.ts';
import { replaceFile } from '../src/driver/output.ts';
import { writeCode } from '../src/link/binary.ts';
import { writeData } from '../src/low/binary/declarations.ts';
import { writeClassLayout, writeOperation } from '../src/low/binary/representations.ts';
import type { Data, Module } from '../src/low/ir.ts';
import { prepare } from '../src/low/pipeline.ts';
import type { Operation, Runtime } from '../src/low/representation.ts';
import { loadUntrainedTarget } from '../src/targets/targets.ts';
import { compileToWasm, prepareForWasm } from '../src/targets/wasm/compile.ts';
import { wasmData, wasmRoutines } from '../src/targets/wasm/routines.ts';
import { saveMerges } from './selector/training.ts';
import { ROOT } from './subset/cache.ts';
import { type CodeGenerator, Finisher } from './subset/finish.ts';
import { pack, translate } from './subset/translate.ts';

/** Writes more code, in variable form, from what the image holds so far. */
export type Extension = (runtime: Runtime) => Module;

export const RUNTIME_FOLDER = join(ROOT, 'runtime');

function codeGeneratorFor(targetName: string, buildFolder: string): CodeGenerator {
  const options = { level: 2 } as const;
  if (targetName === 'wasm') {
    return {
      data: wasmData(),
      routines: wasmRoutines(),
      compile: (fn, library) => prepareForWasm(fn, library, options).map(compileToWasm),
    };
  }
  const target = loadUntrainedTarget(targetName, buildFolder);
  return {
    data: target.data(),
    routines: target.routines(),
    compile: (fn, library, record) => prepare(fn, library, { ...options, abilities: target.abilities })
      .map((part) => compileFunction(part, target, { record })),
  };
}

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
  const target = codeGeneratorFor(targetName, buildFolder);
  const entries: Entries = new Map();
  addData(entries, [...data, ...target.data]);
  addOperations(entries, operations);
  for (const layout of classes) entries.set(`class ${layout.name}`, encode(writeClassLayout, layout));
  for (const code of target.routines) entries.set(`code ${code.name}`, encode(writeCode, code));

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
  if (targetName !== 'wasm') saveMerges(entries, targetName, buildFolder);
  replaceFile(path, packImage(entries), 0o666);
}
