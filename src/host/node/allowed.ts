/**
 * The sandbox's files, with some real folders showing through. The sandbox's root stands at the caller's current
 * folder, and a file in it hides a real one. A link is followed only if it stays within the folders that are allowed.
 */
import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { toUtf8 } from '../bytes.ts';
import type { MemoryFiles } from '../sandbox/files.ts';
import { fail, type Files, type OpenMode, type Stream } from '../system.ts';
import { DiskFiles } from './disk.ts';
import { within } from './paths.ts';

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(Buffer.from(path, 'latin1'), 'latin1');
  } catch {
    return undefined;
  }
}

export class AllowedFiles implements Files {
  private readonly disk = new DiskFiles();
  private readonly home = toUtf8(process.cwd());
  private folder = this.home;

  /** The folders are real paths. Without any list, every one is allowed. */
  constructor(private readonly memory: MemoryFiles, private readonly folders?: readonly string[]) {}

  open(path: string, mode: OpenMode): Stream {
    const [files, place] = this.route(path);
    return files.open(place, mode);
  }

  openTemporary(): Stream {
    return this.memory.openTemporary();
  }

  list(path: string): string[] {
    const [files, place] = this.route(path);
    const inMemory = this.inMemory(resolve(this.folder, path));
    const given = inMemory !== undefined && this.memory.kindOf(inMemory) === 'folder' ? this.memory.list(inMemory) : [];
    return [...new Set([...files.list(place), ...given])];
  }

  access(path: string, mode: number): void {
    const [files, place] = this.route(path);
    files.access(place, mode);
  }

  remove(path: string): void {
    const [files, place] = this.route(path);
    files.remove(place);
  }

  rename(from: string, to: string): void {
    const [[files, source], [otherFiles, target]] = [this.route(from), this.route(to)];
    if (files !== otherFiles) fail('EXDEV');
    files.rename(source, target);
  }

  makeFolder(path: string): void {
    const [files, place] = this.route(path);
    files.makeFolder(place);
  }

  changeFolder(path: string): void {
    this.list(path);
    this.folder = resolve(this.folder, path);
  }

  currentFolder(): string {
    return this.folder;
  }

  private route(path: string): [Files, string] {
    const whole = resolve(this.folder, path);
    const [inMemory, onDisk] = [this.inMemory(whole), this.onDisk(whole)];
    const kind = inMemory === undefined ? undefined : this.memory.kindOf(inMemory);
    const isHidden = kind === 'file' || (kind === 'folder' && realPath(whole) === undefined);
    if (onDisk !== undefined && !isHidden) return [this.disk, onDisk];
    return [this.memory, inMemory ?? fail('EACCES')];
  }

  private inMemory(whole: string): string | undefined {
    const rest = within(this.home, whole);
    return rest === undefined ? undefined : `/${rest.replaceAll(sep, '/')}`;
  }

  /** Where the entry is or would be, if that is allowed and so is what it links to. */
  private onDisk(whole: string): string | undefined {
    const parent = realPath(dirname(whole));
    if (parent === undefined) return undefined;
    const entry = join(parent, basename(whole));
    const target = realPath(entry);
    if (this.folders === undefined) return entry;
    if (target !== undefined && this.folders.includes(target)) return target;
    if (!this.allows(entry)) return undefined;
    const isLink = lstatSync(Buffer.from(entry, 'latin1'), { throwIfNoEntry: false })?.isSymbolicLink();
    return !isLink || (target !== undefined && this.allows(target)) ? entry : fail('EACCES');
  }

  private allows(path: string): boolean {
    return this.folders?.some((folder) => within(folder, path) !== undefined) ?? true;
  }
}
