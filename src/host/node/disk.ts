/** The real files. The current folder is kept here, since a worker cannot change that of the process. */
import {
  accessSync, constants, fstatSync, lstatSync, mkdirSync, opendirSync, openSync, realpathSync, renameSync, rmdirSync,
  rmSync, statSync, unlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join, sep } from 'node:path';
import { toUtf8 } from '../bytes.ts';
import { fail, type Files, type OpenMode, type Stream } from '../system.ts';
import { Device, OwnFile } from './streams.ts';

function flagsOf({ reads, writes, appends, creates, truncates, exclusive }: OpenMode): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_TRUNC, O_EXCL } = constants;
  const direction = !writes ? O_RDONLY : reads ? O_RDWR : O_WRONLY;
  return direction | (appends ? O_APPEND : 0) | (creates ? O_CREAT : 0) | (truncates ? O_TRUNC : 0) |
    (exclusive ? O_EXCL : 0);
}

export class DiskFiles implements Files {
  /** Absent while it is that of the process. */
  folder?: string;

  open(path: string, mode: OpenMode): Stream {
    const descriptor = openSync(this.place(path), flagsOf(mode), (mode.permissions ?? 0o666) & 0o7777);
    return fstatSync(descriptor).isFile() ? new OwnFile(descriptor, mode) : new Device(descriptor);
  }

  openTemporary(): Stream {
    const path = join(tmpdir(), `thaw-${process.pid}-${Math.random().toString(36).slice(2)}`);
    const [descriptor, mode] = [openSync(path, 'wx+', 0o600), { reads: true, writes: true }];
    try {
      unlinkSync(path);
      return new OwnFile(descriptor, mode);
    } catch {
      // Some file systems of Windows keep a file for as long as it is open.
      return new OwnFile(descriptor, mode, () => rmSync(path, { force: true }));
    }
  }

  /** In the system's order, as a native program gets them. */
  list(path: string): string[] {
    const folder = opendirSync(this.place(path), { encoding: 'latin1' });
    const names: string[] = [];
    try {
      for (let entry = folder.readSync(); entry; entry = folder.readSync()) names.push(entry.name);
    } finally {
      folder.closeSync();
    }
    return names;
  }

  access(path: string, mode: number): void {
    accessSync(this.place(path), mode & 7);
  }

  remove(path: string): void {
    const place = this.place(path);
    (lstatSync(place).isDirectory() ? rmdirSync : unlinkSync)(place);
  }

  rename(from: string, to: string): void {
    renameSync(this.place(from), this.place(to));
  }

  makeFolder(path: string): void {
    mkdirSync(this.place(path));
  }

  changeFolder(path: string): void {
    const place = this.place(path);
    if (!statSync(place).isDirectory()) fail('ENOTDIR');
    accessSync(place, constants.X_OK);
    this.folder = realpathSync.native(place, 'latin1');
  }

  currentFolder(): string {
    return this.folder ?? toUtf8(process.cwd());
  }

  /** The path is not tidied, since `..` after a link is for the system to follow. */
  private place(path: string): Buffer {
    if (path === '') fail('ENOENT');
    return Buffer.from(this.folder === undefined || isAbsolute(path) ? path : this.folder + sep + path, 'latin1');
  }
}
