/**
 * Translates a set of files, and only those that need it. A file's translation depends on its own text,
 * on the interfaces of all that it imports, however indirectly, and on the tags of the classes.
 */
import ts from 'typescript';
import { encode } from '../../src/driver/image.ts';
import { writeFunction } from '../../src/low/binary/functions.ts';
import type { Declaration, LowFunction } from '../../src/low/ir.ts';
import { Cache, hashOf } from './cache.ts';
import { Declarations } from './declarations.ts';
import { symbolsIn, type TranslatedFile, Translator } from './files.ts';
import { type Place, Problems } from './problems.ts';
import { interfaceText, type SourceSet, Sources } from './sources.ts';

/** A function in variable form, with what a build needs to know without decoding it. */
export interface PackedFunction {
  readonly declaration: Declaration;
  readonly references: readonly string[];
  readonly bytes: Uint8Array;
}

type PackedFile = Omit<TranslatedFile, 'functions'> & { readonly functions: readonly PackedFunction[] };

export interface Translation extends Omit<PackedFile, 'places'> {
  readonly places: ReadonlyMap<string, Place>;
}

/** The functions that translated code calls without importing them. */
const SUPPORT: ReadonlySet<string> = new Set([
  'heap.allocate', 'heap.allocateZeroed', 'heap.noteValue', 'heap.noteObject',
  'values.concatenate', 'values.sameString', 'values.integerToString',
]);

export function pack(fn: LowFunction): PackedFunction {
  const { name, signature, traits, generator, inline } = fn;
  const declaration = { name, signature, traits, generator, inline };
  return { declaration, references: symbolsIn(fn), bytes: encode(writeFunction, fn) };
}

/** For each file, the hash of all that its translation depends on. */
function keysOf(sources: Sources): string[] {
  const { files } = sources;
  const nameOf = (file: ts.SourceFile): string => sources.prefixOf(file).join('.');
  const interfaces = new Map(files.map((file) => [file, hashOf([nameOf(file), interfaceText(file)])]));
  const imports = new Map(files.map((file) => [file, sources.importsOf(file).flatMap(([, found]) => found ?? [])]));
  const support = files.flatMap((file) => file.statements.filter(ts.isFunctionDeclaration))
    .flatMap((node) => node.body && SUPPORT.has(sources.symbolOf(node))
      ? [node.getSourceFile().text.slice(node.pos, node.body.pos)] : []);
  const classes = new Map(files.map((file) => [file, file.statements.filter(ts.isClassDeclaration)
    .map((node) => sources.symbolOf(node)).map((name) => `${name}=${sources.classTags.get(name)}`).join()]));
  return files.map((file) => {
    const reached = new Set([file]);
    for (const each of reached) for (const imported of imports.get(each) ?? []) reached.add(imported);
    const seen = [...reached].map((each) => `${interfaces.get(each)} ${classes.get(each)}`);
    return hashOf([ts.version, file.text, ...support, ...seen]);
  });
}

/** Throws a `SubsetError` with every problem of every file. */
export function translate(set: SourceSet): Translation {
  const sources = new Sources(set);
  const cache = new Cache<PackedFile>('files', ['generators/subset', 'src/low']);
  const problems = new Problems();
  const places = new Map<string, Place>();
  let translator: Translator | undefined;

  const translateAnew = (source: ts.SourceFile, key: string): PackedFile => {
    const before = problems.count;
    const file = (translator ??= new Translator(new Declarations(sources), problems)).file(source);
    if (problems.count > before) return { ...file, functions: [] };
    const packed = { ...file, functions: file.functions.map(pack) };
    cache.set(key, packed);
    return packed;
  };

  const files = keysOf(sources).map((key, index) => {
    const source = sources.files[index];
    const file = cache.get(key) ?? translateAnew(source, key);
    // The entry may come from another checkout, so its paths are replaced.
    for (const [symbol, { line, column }] of file.places) {
      const [place, other] = [{ path: source.fileName, line, column }, places.get(symbol)];
      if (other) problems.add({ ...place, message: `${symbol} is also defined at ${other.path}:${other.line}` });
      places.set(symbol, place);
    }
    return file;
  });
  problems.throwIfAny();
  return {
    functions: files.flatMap((file) => file.functions),
    data: [...new Map(files.flatMap((file) => file.data).map((data) => [data.name, data])).values()],
    operations: files.flatMap((file) => file.operations),
    classes: files.flatMap((file) => file.classes),
    places,
  };
}
