/** Finds the program that a document belongs to, and keeps the index of its names until one of its files changes. */
import { basename, extname } from 'node:path';
import type { TextDocumentPositionParams } from 'vscode-languageserver';
import { DEFAULT_OPTIONS, type Options } from '../driver/options.ts';
import { type Glossaries, loadOutliner } from '../driver/outliners.ts';
import type { Setting } from '../driver/pipeline.ts';
import { Stopwatch } from '../driver/timing.ts';
import { type IndexedFile, NameIndex, rangeAt } from '../editing/names.ts';
import type { Mention, Outliner } from '../editing/outline.ts';
import { textToBytes } from '../source/encoding.ts';
import { nameAlike } from '../source/files.ts';
import type { Source } from '../source/source.ts';
import { positionsIn } from './positions.ts';
import type { Document, Workspace } from './workspace.ts';

/** A document within its program. */
export interface View {
  readonly root: Document;
  readonly index: NameIndex;
  readonly file: IndexedFile;
}

export interface Cursor extends View {
  readonly offset: number;
  readonly mention: Mention | undefined;
}

interface Kept {
  readonly index: NameIndex;
  /** What each path that was looked for gave. */
  readonly consulted: ReadonlyMap<string, Source | undefined>;
}

export class Programs {
  /** As `-I` gives them. */
  searchFolders: readonly string[] = [];
  private readonly outliners = new Map<string, Promise<Outliner | undefined>>();
  private readonly indexes = new WeakMap<Source, Kept>();

  constructor(
    readonly workspace: Workspace, private readonly buildFolder: string, private readonly glossaries: Glossaries,
  ) {}

  /** For the compiler. */
  setting({ language }: Document): Setting {
    const options: Options = { ...DEFAULT_OPTIONS, language: language.name, folders: this.searchFolders };
    return { options, buildFolder: this.buildFolder, stopwatch: new Stopwatch() };
  }

  async outlinerOf({ language }: Document): Promise<Outliner> {
    const loading = this.outliners.get(language.name) ?? loadOutliner(language, this.glossaries);
    this.outliners.set(language.name, loading);
    return (await loading) ?? Promise.reject(new Error(`${language.name} has no outliner`));
  }

  /** Of a document and all that it links and includes. */
  async indexOf(document: Document): Promise<NameIndex> {
    const outliner = await this.outlinerOf(document);
    const kept = this.indexes.get(document.source);
    if (kept && [...kept.consulted].every(([path, source]) => this.workspace.read(path) === source)) return kept.index;
    const consulted = new Map<string, Source | undefined>();
    const read = (path: string) => consulted.set(path, this.workspace.read(path)).get(path);
    const index = new NameIndex(outliner, document.source, { read, alike: nameAlike }, this.searchFolders);
    this.indexes.set(document.source, { index, consulted });
    return index;
  }

  fileIn(index: NameIndex, source: Source): IndexedFile | undefined {
    const key = this.workspace.keyOf(source);
    return index.files.find((file) => this.workspace.keyOf(file.source) === key);
  }

  /** The documents that spell a word in either case, and whose names are of one sort with those of `like`. */
  mentioning(word: string, like: Document): Document[] {
    const pattern = new RegExp(word.replace(/\W/g, '\\$&'), 'i');
    const family = ({ language: { name } }: Document) => (name === 'spitbol' ? 'snobol4' : name);
    const all = this.workspace.allDocuments();
    return all.filter((each) => family(each) === family(like) && pattern.test(each.source.text));
  }

  /** A file that another includes may mean nothing by itself, so it is seen as a part of that one. */
  async view(document: Document): Promise<View> {
    const seen = new Set([this.workspace.keyOf(document.source)]);
    let root = document;
    for (let outer = await this.includerOf(root, seen); outer; outer = await this.includerOf(root, seen)) root = outer;
    const index = await this.indexOf(root);
    const file = this.fileIn(index, document.source);
    if (file?.source === document.source) return { root, index, file };
    const own = await this.indexOf(document);
    return { root: document, index: own, file: own.files[0] };
  }

  private async includerOf(document: Document, seen: Set<string>): Promise<Document | undefined> {
    const { workspace } = this;
    const { path } = document.source;
    for (const candidate of this.mentioning(textToBytes(basename(path, extname(path))), document)) {
      if (seen.has(workspace.keyOf(candidate.source)) || !/include|copy/i.test(candidate.source.text)) continue;
      const [{ targets }] = (await this.indexOf(candidate)).files;
      const included = [...targets].flatMap(([link, sources]) => (link.includes ? sources : []));
      if (!included.some((source) => workspace.keyOf(source) === workspace.keyOf(document.source))) continue;
      seen.add(workspace.keyOf(candidate.source));
      return candidate;
    }
    return undefined;
  }

  async viewOf(uri: string): Promise<View | undefined> {
    const document = this.workspace.document(uri);
    return document && this.view(document);
  }

  async cursor({ textDocument, position }: TextDocumentPositionParams): Promise<Cursor | undefined> {
    const view = await this.viewOf(textDocument.uri);
    if (!view) return undefined;
    const offset = positionsIn(view.file.source).offset(position);
    return { ...view, offset, mention: rangeAt(view.file.outline.mentions, offset) };
  }
}
