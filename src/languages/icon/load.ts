/** Gathers a whole Icon program: the files given, and the sources of every library that they link. */
import { basename, join, resolve } from 'node:path';
import { CompileError, error, note, reject, type Diagnostic } from '../../source/diagnostic.ts';
import { bytesToText } from '../../source/encoding.ts';
import { Faults } from '../../source/faults.ts';
import { findFile, findSpelled } from '../../source/files.ts';
import type { Files, Source } from '../../source/source.ts';
import type { Name, Unit } from './ast.ts';
import { parseUnit } from './parser.ts';
import { preprocess } from './preprocessor.ts';
import { PROGRAM_LIBRARY, searchFolders, whereSought } from './search.ts';
import { chooseModule, foreignUcodeAdvice } from './ucode.ts';

/** One file on its own, checked, with its links not followed. `file` is the name that the program reports. */
export function loadFile(source: Source, files: Files, searchPath: readonly string[], file = source.path): Unit {
  const unit = parseUnit(preprocess(source, files, searchPath, file));
  requireConsistent(unit);
  return unit;
}

/**
 * In the result, procedures and records have distinct names, and `globals` lists every other global once: declaring
 * a procedure's name `global` as well changes nothing. There need not be a `main`.
 */
export function loadProgram(sources: readonly Source[], files: Files, searchPath: readonly string[]): Unit {
  const loader = new Loader(files, searchPath);
  const faults = new Faults();
  for (const source of sources) faults.attempt(() => loader.add(source));
  faults.settle();
  // Linking adds to the list as it is walked.
  for (const unit of loader.units) for (const link of unit.links) faults.attempt(() => loader.link(link));
  faults.settle();
  return merge(loader.units);
}

class Loader {
  readonly units: Unit[] = [];
  private readonly files: Files;
  private readonly searchPath: readonly string[];
  private readonly loaded = new Set<string>();
  /** A name means one library throughout a program, whichever folder links it. */
  private readonly linked = new Set<string>();

  constructor(files: Files, searchPath: readonly string[]) {
    this.files = files;
    this.searchPath = searchPath;
  }

  add(source: Source): void {
    if (this.loaded.has(resolve(source.path))) return;
    const unit = loadFile(source, this.files, this.searchPath);
    if (!hasMain(unit)) this.linked.add(basename(source.path).replace(/u1$/, 'icn'));
    this.keep(source, unit);
  }

  /**
   * Libraries are found as sources, so a program may lie where it hides a library of its name: a `sort.icn` that
   * links `sort`, say. A file with a second `main` is therefore the last resort.
   */
  link({ name, at }: Name): void {
    const file = `${bytesToText(name).replace(/\.(?:icn|u[12]?)$/i, '')}.icn`;
    if (this.linked.has(file)) return;
    this.linked.add(file);
    const folders = searchFolders(at.source, this.searchPath, 'IPATH');
    let lastResort: (() => void) | undefined;
    for (const source of this.modulesNamed(file, folders)) {
      if (this.loaded.has(resolve(source.path)) && resolve(source.path) !== resolve(at.source.path)) return;
      const unit = loadFile(source, this.files, this.searchPath, file);
      if (!hasMain(unit) || !this.units.some(hasMain)) return this.keep(source, unit);
      lastResort ??= () => this.keep(source, unit);
    }
    if (!lastResort) reject(`cannot find the library '${bytesToText(name)}'\n${this.advice(file, folders)}`, at);
    lastResort();
  }

  /** A name that differs in the case of some letters counts only if no folder has a nearer one. */
  private *modulesNamed(file: string, folders: readonly string[]): Generator<Source> {
    for (const find of [findSpelled, findFile]) {
      for (const folder of folders) {
        const source = chooseModule(find(this.files, file, [folder]), find(this.files, ucodeOf(file), [folder]));
        if (source) yield source;
      }
    }
  }

  private keep(source: Source, unit: Unit): void {
    const path = resolve(source.path);
    if (!this.loaded.has(path)) this.units.push(unit);
    this.loaded.add(path);
  }

  private advice(file: string, folders: readonly string[]): string {
    const sought = whereSought(file, folders);
    const ucode = findFile(this.files, ucodeOf(file), folders);
    if (ucode) return `${sought}\n${foreignUcodeAdvice(ucode, file)}`;
    const ownLibrary = 'If it is a library of your own, add the folder of its source to IPATH.';
    if (this.files.read(join(PROGRAM_LIBRARY, 'strings.icn'))) return `${sought}\n${ownLibrary}`;
    return [
      sought,
      'For the Icon program library, install the package icon-ipl (Debian, Ubuntu), or get the library from',
      'https://www.cs.arizona.edu/icon/ and add its procs folder to IPATH.',
      ownLibrary,
    ].join('\n');
  }
}

function ucodeOf(file: string): string {
  return file.replace(/icn$/, 'u1');
}

function hasMain(unit: Unit): boolean {
  return unit.procedures.some(({ name }) => name.name === 'main');
}

function merge(units: readonly Unit[]): Unit {
  const procedures = units.flatMap((unit) => unit.procedures);
  const records = units.flatMap((unit) => unit.records);
  requireConsistent({ procedures, records });
  const declared = new Set([...procedures, ...records].map(({ name }) => name.name));
  const globals: Name[] = [];
  for (const global of units.flatMap((unit) => unit.globals)) {
    if (!declared.has(global.name)) globals.push(global);
    declared.add(global.name);
  }
  const links = units.flatMap((unit) => unit.links);
  return { procedures, records, globals, links, invocable: units.flatMap((unit) => unit.invocable) };
}

function requireConsistent({ procedures, records }: Pick<Unit, 'procedures' | 'records'>): void {
  const seen = new Map<string, { name: Name; what: string }>();
  const diagnostics: Diagnostic[] = [];
  const declare = (name: Name, what: string) => {
    const other = seen.get(name.name);
    if (!other) {
      seen.set(name.name, { name, what });
      return;
    }
    diagnostics.push(
      error(`inconsistent redeclaration: there is already a ${other.what} named '${name.name}'`, name.at),
      note(`that ${other.what} is declared here`, other.name.at),
    );
  };
  for (const { name } of records) declare(name, 'record');
  for (const { name } of procedures) declare(name, 'procedure');
  if (diagnostics.length > 0) throw new CompileError(diagnostics);
}
