/** The files as the user sees them: the editor's buffers, and the disk for all others. It never writes. */
import { type Dirent, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Location } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { type Language, languageOfFile, LANGUAGES, scriptLanguage } from '../driver/languages.ts';
import type { Range } from '../editing/outline.ts';
import { decodeKeepingPlaces } from '../source/encoding.ts';
import type { Files, Source } from '../source/source.ts';
import { Paths } from './paths.ts';
import { positionsIn } from './positions.ts';

/** A file in a language of Thaw. */
export interface Document {
  readonly source: Source;
  readonly language: Language;
}

interface OpenFile {
  readonly uri: string;
  readonly version: number;
  readonly source: Source;
  readonly language: Language | undefined;
}

/** An editor may be started in a home folder, so a listing stops after so many entries. */
const MOST_ENTRIES = 50_000;
const LISTING_MILLISECONDS = 2000;

export class Workspace implements Files {
  readonly paths = new Paths(process.platform === 'win32');
  folders: readonly string[] = [];
  private readonly open = new Map<string, OpenFile>();
  private readonly saved = new Map<string, { readonly stamp: string; readonly source: Source }>();
  private listing = { paths: [] as string[], time: -Infinity };

  keep(document: TextDocument): void {
    const { uri, version, languageId } = document;
    const text = document.getText();
    const source = { path: this.paths.pathOf(uri), text: decodeKeepingPlaces(Buffer.from(text)) };
    positionsIn(source, Number(text.startsWith('\ufeff')));
    const named = (wanted: string | undefined) => LANGUAGES.find(({ name }) => name === wanted);
    const language = named(languageId) ?? languageOfFile(source.path) ?? named(scriptLanguage([source]));
    this.open.set(this.keyOf(source), { uri, version, source, language });
  }

  drop(uri: string): void {
    this.open.delete(this.keyOfUri(uri));
  }

  keyOf({ path }: Source): string {
    return this.paths.keyOf(path);
  }

  keyOfUri(uri: string): string {
    return this.paths.keyOf(this.paths.pathOf(uri));
  }

  document(uri: string): Document | undefined {
    const { source, language } = this.open.get(this.keyOfUri(uri)) ?? {};
    return source && language && { source, language };
  }

  openDocuments(): Document[] {
    return [...this.open.values()].flatMap(({ source, language }) => (language ? [{ source, language }] : []));
  }

  /** Those that are open, and those in the workspace's folders. */
  allDocuments(): Document[] {
    const closed = this.listed().filter((path) => !this.open.has(this.paths.keyOf(path)));
    return [...this.openDocuments(), ...closed.flatMap((path) => {
      const [source, language] = [this.read(path), languageOfFile(path)];
      return source && language ? [{ source, language }] : [];
    })];
  }

  isOpen(source: Source): boolean {
    return this.open.has(this.keyOf(source));
  }

  /** An open file keeps the editor's own spelling of its URI. */
  identify(source: Source): { uri: string; version?: number } {
    const { uri = this.paths.uriOf(source.path), version } = this.open.get(this.keyOf(source)) ?? {};
    return { uri, version };
  }

  locate(source: Source, range: Range): Location {
    return { uri: this.identify(source).uri, range: positionsIn(source).range(range) };
  }

  /** It gives the same object for as long as the file stays the same. */
  read(path: string): Source | undefined {
    const key = this.paths.keyOf(path);
    return this.open.get(key)?.source ?? this.readSaved(key, path);
  }

  /** A device or a pipe might never end, and standard input is the editor's. */
  private readSaved(key: string, path: string): Source | undefined {
    try {
      const status = statSync(path, { throwIfNoEntry: false });
      if (!status?.isFile()) return undefined;
      const stamp = `${status.mtimeMs} ${status.size}`;
      if (this.saved.get(key)?.stamp !== stamp) {
        this.saved.set(key, { stamp, source: { path, text: decodeKeepingPlaces(readFileSync(path)) } });
      }
      return this.saved.get(key)?.source;
    } catch {
      return undefined;
    }
  }

  private listed(): string[] {
    if (performance.now() - this.listing.time < LISTING_MILLISECONDS) return this.listing.paths;
    const [folders, paths] = [new Set(this.folders), [] as string[]];
    let count = 0;
    // The loop also visits the folders that it finds, so the nearest come first.
    for (const folder of folders) {
      if (count > MOST_ENTRIES) break;
      for (const entry of entriesOf(folder)) {
        count++;
        if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
        if (entry.isDirectory()) folders.add(join(folder, entry.name));
        else if (languageOfFile(entry.name)) paths.push(join(folder, entry.name));
      }
    }
    this.listing = { paths, time: performance.now() };
    return paths;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
