/**
 * Gathers the modules of a program, and finds what each import means. The source of a module always decides:
 * a description file says where that source is, and stands in for it only when it is absent.
 */
import { basename, dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { note, reject } from '../../source/diagnostic.ts';
import { bytesToText, textToBytes } from '../../source/encoding.ts';
import { Faults } from '../../source/faults.ts';
import { findFile, looseName } from '../../source/files.ts';
import type { Files, Source } from '../../source/source.ts';
import type { Declarator, Module, Name, Procedure, Shape, Sharing } from './ast.ts';
import { type Description, parseDescription, printDescription } from './descriptions.ts';
import { type Heading, LIBRARY, LIBRARY_FILE } from './library.ts';
import { parse } from './parser.ts';

export type Definition = Declarator | Procedure;

export type Origin =
  | { readonly kind: 'module'; readonly definition: Definition }
  | { readonly kind: 'library'; readonly heading: Heading }
  | { readonly kind: 'absent'; readonly shape: Shape; readonly path: string };

export interface Program {
  readonly modules: readonly Module[];
  /** By the name in its `import`. */
  readonly origins: ReadonlyMap<Name, Origin>;
  /** Brings the description files up to date. It is for a program that has no errors. */
  writeDescriptions(): void;
}

interface Exported {
  readonly path: string;
  readonly sharing: Sharing;
  readonly definitions: Map<string, Definition>;
}

function beside(path: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(path), name);
}

export function loadProgram(sources: readonly Source[], files: Files, folders: readonly string[]): Program {
  const faults = new Faults();
  const loader = new Loader(files, folders, faults);
  for (const source of sources) faults.attempt(() => loader.add(source));
  faults.settle();
  const origins = new Map<Name, Origin>();
  // This also visits the modules that it adds.
  for (const { imports } of loader.modules.values()) {
    for (const sharing of imports) {
      for (const name of sharing.names) faults.attempt(() => origins.set(name, loader.originOf(name, sharing)));
    }
  }
  faults.settle();
  return { modules: [...loader.modules.values()], origins, writeDescriptions: () => loader.writeDescriptions() };
}

class Loader {
  /** Both are by full path: of the source, and of the description file. */
  readonly modules = new Map<string, Module>();
  private readonly exported = new Map<string, Exported>();

  constructor(
    private readonly files: Files, private readonly folders: readonly string[], private readonly faults: Faults,
  ) {}

  add(source: Source): void {
    if (this.modules.has(resolve(source.path))) return;
    const module = parse(source);
    const twin = [...this.modules.values()].find(({ name }) => name === module.name);
    if (twin) reject(`there are two modules named '${module.name}'`, module.at, note('the other is here', twin.at));
    this.modules.set(resolve(source.path), module);
    const own = new Map([...module.variables, ...module.procedures].map((each) => [each.name, each]));
    for (const sharing of module.exports) {
      const path = beside(source.path, bytesToText(sharing.file));
      const exported = this.exported.get(resolve(path)) ?? { path, sharing, definitions: new Map() };
      this.exported.set(resolve(path), exported);
      for (const { name, at } of sharing.names) {
        const definition = own.get(name);
        if (definition) exported.definitions.set(name, definition);
        else this.faults.report(`'${name}' is exported, but this module does not define it`, at);
      }
    }
  }

  originOf(wanted: Name, sharing: Sharing): Origin {
    const { name, at } = wanted;
    const file = bytesToText(sharing.file);
    const folders = [dirname(at.source.path), ...this.folders];
    const known = this.amongModules(name, file, folders);
    if (known) return known;

    const description = findFile(this.files, file, folders);
    const entry = description && parseDescription(description, sharing.at).get(name);
    const heading = file === LIBRARY_FILE ? LIBRARY.get(name) : undefined;
    if (!entry && heading) return { kind: 'library', heading };

    const path = entry && beside(description.path, bytesToText(entry.source));
    const namesake = join(dirname(file), `${basename(file, extname(file))}.y`);
    const source = path === undefined ? findFile(this.files, namesake, folders) : this.files.read(path);
    if (entry && path && !source) return { kind: 'absent', shape: entry.shape, path };
    if (source) this.add(source);
    const added = this.amongModules(name, file, folders);
    if (added) return added;
    if (description || file === LIBRARY_FILE || this.candidates(file, folders).length > 0) {
      reject(`'${name}' is not exported to ${file}`, at);
    }
    const advice = "Name the module that exports to it too, or first compile that with 'thaw check'.";
    return reject(`cannot find the description file ${file}\n${advice}`, sharing.at);
  }

  private candidates(file: string, folders: readonly string[]): Exported[] {
    const exact = this.exportedTo(file, folders, (path) => path);
    return exact.length > 0 ? exact : this.exportedTo(file, folders, looseName);
  }

  private exportedTo(file: string, folders: readonly string[], spell: (path: string) => string): Exported[] {
    const all = [...this.exported.values()];
    const near = folders.map((folder) => spell(resolve(folder, spell(file))))
      .flatMap((wanted) => all.filter(({ path }) => spell(resolve(path)) === wanted));
    // Modules that are compiled together may stand in different folders.
    return [...near, ...all.filter(({ sharing }) => spell(bytesToText(sharing.file)) === spell(file))];
  }

  private amongModules(name: string, file: string, folders: readonly string[]): Origin | undefined {
    const definition = this.candidates(file, folders).map(({ definitions }) => definitions.get(name)).find(Boolean);
    return definition && { kind: 'module', definition };
  }

  writeDescriptions(): void {
    for (const { path, sharing, definitions } of this.exported.values()) {
      const before = this.files.read(path);
      const description: Description = before ? parseDescription(before, sharing.at) : new Map();
      for (const [name, { source }] of description) {
        if (this.modules.has(resolve(beside(path, bytesToText(source))))) description.delete(name);
      }
      for (const [name, shape] of definitions) {
        const source = textToBytes(relative(dirname(path), shape.at.source.path));
        description.set(name, { shape, source });
      }
      const text = printDescription(description);
      if (text !== before?.text) this.files.write?.({ path, text });
    }
  }
}
