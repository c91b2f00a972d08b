/** A file system in memory. It starts with the files that it is given, and tells afterwards what became of them. */
import { fail, type Files, type OpenMode, type Origin, type Stream } from '../system.ts';

/** What an entry counts for against the quota, apart from its contents. */
const ENTRY_BYTES = 1024;
const LONGEST_NAME = 255;

interface File {
  /** It may be longer than the file, and is zero beyond it. */
  content: Uint8Array;
  size: number;
  isChanged: boolean;
  /** Its name, if it has one, and the streams that are open on it. */
  users: number;
}

type Folder = Map<string, Entry>;
type Entry = File | Folder;

export interface Changes {
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly removed: readonly string[];
}

/** Nothing lies above the root. */
function namesIn(path: string, start: readonly string[] = []): string[] {
  const names = path.startsWith('/') ? [] : [...start];
  for (const name of path.split('/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return names;
}

export class MemoryFiles implements Files {
  private readonly root: Folder = new Map();
  /** By its path from the root, each file that was given, and the name under which it was. */
  private readonly given = new Map<string, { readonly name: string; readonly file: File }>();
  private current: readonly string[] = [];

  /** `room` is the number of bytes that may be added. */
  constructor(files: ReadonlyMap<string, Uint8Array>, private room: number) {
    for (const [name, content] of files) {
      const names = namesIn(name);
      let folder: Entry = this.root;
      for (const each of names.slice(0, -1)) {
        if (folder instanceof Map) folder = folder.get(each) ?? folder.set(each, new Map()).get(each)!;
      }
      if (!(folder instanceof Map) || names.length === 0 || folder.has(names.at(-1)!)) {
        throw new TypeError(`'${name}' cannot be the path of a file: it is a folder, or clashes with another`);
      }
      const file = { content, size: content.length, isChanged: false, users: 1 };
      folder.set(names.at(-1)!, file);
      this.given.set(names.join('/'), { name, file });
    }
  }

  changes(): Changes {
    const files = new Map<string, Uint8Array>();
    const gone = new Map(this.given);
    const folders: [prefix: string, folder: Folder][] = [['', this.root]];
    for (const [prefix, folder] of folders) {
      for (const [name, entry] of folder) {
        const path = prefix + name;
        if (entry instanceof Map) {
          folders.push([`${path}/`, entry]);
          continue;
        }
        const given = this.given.get(path);
        gone.delete(path);
        if (entry === given?.file && !entry.isChanged) continue;
        files.set(given?.name ?? path, entry.content.slice(0, entry.size));
      }
    }
    return { files, removed: Array.from(gone.values(), ({ name }) => name) };
  }

  kindOf(path: string): 'file' | 'folder' | undefined {
    let entry: Entry | undefined = this.root;
    for (const name of namesIn(path, this.current)) entry = entry instanceof Map ? entry.get(name) : undefined;
    return entry && (entry instanceof Map ? 'folder' : 'file');
  }

  open(path: string, mode: OpenMode): Stream {
    const { folder, name, entry } = this.locate(path);
    if (entry && mode.creates && mode.exclusive) fail('EEXIST');
    if (entry instanceof Map) fail('EISDIR');
    if (!entry && !mode.creates) fail('ENOENT');
    const file = entry ?? this.newFile(1);
    folder.set(name, file);
    if (mode.truncates && mode.writes) this.empty(file);
    return this.streamOn(file, mode);
  }

  openTemporary(): Stream {
    return this.streamOn(this.newFile(0), { reads: true, writes: true });
  }

  list(path: string): string[] {
    return [...this.folderAt(namesIn(path, this.current)).keys()];
  }

  access(path: string): void {
    if (!this.locate(path).entry) fail('ENOENT');
  }

  remove(path: string): void {
    const { folder, name, entry = fail('ENOENT') } = this.locate(path);
    if (entry === this.root) fail('EBUSY');
    if (entry instanceof Map && entry.size > 0) fail('ENOTEMPTY');
    folder.delete(name);
    if (entry instanceof Map) this.room += ENTRY_BYTES;
    else this.leave(entry);
  }

  rename(from: string, to: string): void {
    const { folder, name, entry = fail('ENOENT') } = this.locate(from);
    const target = this.locate(to);
    if (target.entry === entry) return;
    const targetNames = namesIn(to, this.current);
    if (namesIn(from, this.current).every((each, index) => each === targetNames[index])) fail('EINVAL');
    if (target.entry) {
      if (target.entry instanceof Map !== entry instanceof Map) fail(entry instanceof Map ? 'ENOTDIR' : 'EISDIR');
      this.remove(to);
    }
    folder.delete(name);
    target.folder.set(target.name, entry);
  }

  makeFolder(path: string): void {
    const { folder, name, entry } = this.locate(path);
    if (entry) fail('EEXIST');
    this.spend(ENTRY_BYTES);
    folder.set(name, new Map());
  }

  changeFolder(path: string): void {
    const names = namesIn(path, this.current);
    this.folderAt(names);
    this.current = names;
  }

  currentFolder(): string {
    return `/${this.current.join('/')}`;
  }

  private folderAt(names: readonly string[]): Folder {
    let folder = this.root;
    for (const name of names) {
      const entry = folder.get(name) ?? fail('ENOENT');
      folder = entry instanceof Map ? entry : fail('ENOTDIR');
    }
    return folder;
  }

  private locate(path: string): { folder: Folder; name: string; entry?: Entry } {
    const names = namesIn(path, this.current);
    const name = names.pop() ?? '';
    if (name.length > LONGEST_NAME) fail('ENAMETOOLONG');
    const folder = this.folderAt(names);
    return { folder, name, entry: name === '' ? folder : folder.get(name) };
  }

  private spend(bytes: number): void {
    if (bytes > this.room) fail('ENOSPC');
    this.room -= bytes;
  }

  private newFile(users: number): File {
    this.spend(ENTRY_BYTES);
    return { content: new Uint8Array(), size: 0, isChanged: true, users };
  }

  private empty(file: File): void {
    this.room += file.size;
    Object.assign(file, { content: new Uint8Array(), size: 0, isChanged: true });
  }

  private leave(file: File): void {
    if (--file.users === 0) this.room += file.size + ENTRY_BYTES;
  }

  private extend(file: File, size: number): void {
    this.spend(size - file.size);
    file.size = size;
    if (size <= file.content.length) return;
    const content = new Uint8Array(Math.max(size, Math.min(2 * file.content.length, size + this.room)));
    content.set(file.content);
    file.content = content;
  }

  private streamOn(file: File, { reads, writes, appends }: OpenMode): Stream {
    let position = 0;
    file.users++;
    const read = (into: Uint8Array) => {
      const bytes = file.content.subarray(position, Math.min(position + into.length, file.size));
      into.set(bytes);
      position += bytes.length;
      return bytes.length;
    };
    const write = (bytes: Uint8Array) => {
      if (appends) position = file.size;
      if (position + bytes.length > file.size) this.extend(file, position + bytes.length);
      file.content.set(bytes, position);
      file.isChanged = true;
      position += bytes.length;
      return bytes.length;
    };
    const seek = (offset: number, origin: Origin) => {
      const wanted = offset + { start: 0, here: position, end: file.size }[origin];
      return (position = wanted < 0 ? fail('EINVAL') : wanted);
    };
    return { read: reads ? read : undefined, write: writes ? write : undefined, seek, close: () => this.leave(file) };
  }
}
