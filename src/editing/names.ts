/** The index of a program's names: it follows a file's links, and joins each use to what it names. */
import { resolve } from 'node:path';
import { CompileError } from '../source/diagnostic.ts';
import type { Files, Source } from '../source/source.ts';
import type { Home, Link, Mention, NameKind, Outline, Outliner, Range, Scope } from './outline.ts';

export interface IndexedFile {
  readonly source: Source;
  readonly outline: Outline;
  /** What each of its links leads to. */
  readonly targets: Map<Link, readonly Source[]>;
}

export interface Occurrence {
  readonly file: IndexedFile;
  readonly mention: Mention;
}

/** One procedure, variable, label or the like. */
export interface Entity {
  readonly key: string;
  kind: NameKind;
  readonly home: Home;
  /** Empty for what is built in, and for what nothing declares. */
  readonly declarations: Occurrence[];
  /** The declarations are among them. */
  readonly occurrences: Occurrence[];
}

type Table = Map<string, Entity>;

/** For a text by itself. */
export const NO_FILES: Files = { read: () => undefined };

export class NameIndex {
  /** The root comes first. */
  readonly files: IndexedFile[] = [];
  private readonly entities = new Map<Mention, Entity>();
  private readonly program: Table = new Map();
  private readonly ofScopes = new Map<Scope, Table>();
  /** A file shares its table with those that it includes. */
  private readonly ofFiles = new Map<IndexedFile, Table>();

  constructor(readonly outliner: Outliner, root: Source, files = NO_FILES, folders: readonly string[] = []) {
    this.add(root, outliner.outline(root.text), new Map());
    this.followLinks(files, folders);
    const all = this.files.flatMap((file) => file.outline.mentions.map((mention) => ({ file, mention })));
    for (const each of all) if (each.mention.home) this.declare(each, each.mention.home);
    for (const each of all) {
      const entity = this.entities.get(each.mention) ?? this.lookUp(each);
      this.entities.set(each.mention, entity);
      entity.occurrences.push(each);
    }
  }

  entityOf(mention: Mention): Entity {
    const entity = this.entities.get(mention);
    if (!entity) throw new Error(`${mention.key} is not in this index`);
    return entity;
  }

  /** What the whole program knows by a key. */
  shared(key: string): Entity | undefined {
    return this.program.get(key);
  }

  /** What a name at this place could mean, the nearest first. */
  visibleAt(file: IndexedFile, offset: number): Entity[] {
    const scope = file.outline.scopes.findLast(({ start, end }) => start <= offset && offset <= end) ?? null;
    const visible: Table = new Map();
    for (const table of this.tablesAround(file, scope)) {
      for (const [key, entity] of table) if (!visible.has(key)) visible.set(key, entity);
    }
    return [...visible.values()];
  }

  private add(source: Source, outline: Outline, table: Table): void {
    const file = { source, outline, targets: new Map() };
    this.files.push(file);
    this.ofFiles.set(file, table);
  }

  private followLinks(files: Files, folders: readonly string[]): void {
    if (files === NO_FILES) return;
    const seen = new Set([resolve(this.files[0].source.path)]);
    // The loop also visits the files that it adds.
    for (const file of this.files) {
      for (const link of file.outline.links) {
        const targets = targetsOf(link, file.source, files, folders);
        file.targets.set(link, targets);
        for (const target of targets) {
          if (seen.has(resolve(target.path))) continue;
          seen.add(resolve(target.path));
          const outline = (link.outline ?? this.outliner.outline)(target.text);
          this.add(target, outline, link.includes ? this.tableOf(file, 'file') : new Map());
        }
      }
    }
  }

  private tableOf(file: IndexedFile, home: Home): Table {
    if (home === 'program') return this.program;
    if (home === 'file') return this.ofFiles.get(file) ?? this.program;
    const table = this.ofScopes.get(home) ?? new Map();
    this.ofScopes.set(home, table);
    return table;
  }

  private tablesAround(file: IndexedFile, innermost: Scope | null): Table[] {
    const tables: Table[] = [];
    for (let scope = innermost; scope; scope = scope.outer) tables.push(this.tableOf(file, scope));
    return [...tables, this.tableOf(file, 'file'), this.program];
  }

  private entityIn(file: IndexedFile, home: Home, key: string, kind: NameKind): Entity {
    const table = this.tableOf(file, home);
    const entity = table.get(key) ?? { key, kind, home, declarations: [], occurrences: [] };
    table.set(key, entity);
    return entity;
  }

  private declare(occurrence: Occurrence, home: Home): void {
    const { file, mention: { key, kind } } = occurrence;
    const entity = this.entityIn(file, home === 'file' && file.outline.exported.has(key) ? 'program' : home, key, kind);
    // Icon lets a procedure be declared global too, and in SNOBOL4 it may have a label of its name.
    if (kind === 'procedure' || entity.kind === 'global') entity.kind = kind;
    entity.declarations.push(occurrence);
    this.entities.set(occurrence.mention, entity);
  }

  private lookUp({ file, mention: { key, kind, scope } }: Occurrence): Entity {
    const known = this.tablesAround(file, scope).find((table) => table.has(key))?.get(key);
    if (known) return known;
    if (kind === 'builtin' || Object.hasOwn(this.outliner.builtins, key)) {
      return this.entityIn(file, 'program', key, 'builtin');
    }
    const isLocal = this.outliner.undeclared === 'scope' && kind !== 'field';
    return this.entityIn(file, (isLocal && scope) || 'program', key, kind);
  }
}

/** The diagnostics say what is wrong with a link that leads nowhere. */
function targetsOf(link: Link, from: Source, files: Files, folders: readonly string[]): readonly Source[] {
  try {
    return link.find(from, files, folders);
  } catch (cause) {
    if (cause instanceof CompileError) return [];
    throw cause;
  }
}

/** The range that holds an offset, or else one that ends there, since a cursor may stand after a name. */
export function rangeAt<Each extends Range>(ranges: readonly Each[], offset: number): Each | undefined {
  return ranges.findLast(({ start, end }) => start <= offset && offset <= end);
}

export function spellingOf({ file, mention }: Occurrence): string {
  return file.source.text.slice(mention.start, mention.end);
}
