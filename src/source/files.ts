/** Reads source files from the disk, and remembers what was looked for so that the cache can tell when it changes. */
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readdirSync, readSync, writeFileSync } from 'node:fs';
import { isAbsolute, join, parse } from 'node:path';
import { reject } from './diagnostic.ts';
import { decodeSource } from './encoding.ts';
import type { Files, Source } from './source.ts';

const MOST_MEGABYTES = 64;
const CHUNK_BYTES = 1 << 16;

export interface DiskFiles extends Files {
  /** Each path looked for, as it was given, with its `fileHash`. A file that appears changes the program too. */
  readonly consulted: ReadonlyMap<string, string | null>;
}

/** Each path is read once, so a compilation sees one version of a file, and that is the version hashed. */
export function diskFiles(onRead?: (source: Source) => void): DiskFiles {
  const consulted = new Map<string, string | null>();
  const sources = new Map<string, Source>();
  const listings = new Map<string, string[]>();
  return {
    consulted,
    read(path) {
      if (!consulted.has(path)) {
        const content = readContent(path);
        consulted.set(path, hash(content));
        if (!content) return undefined;
        const source = { path, text: decodeSource(content) };
        sources.set(path, source);
        onRead?.(source);
      }
      return sources.get(path);
    },
    list(folder) {
      const names = listings.get(folder) ?? namesIn(folder);
      listings.set(folder, names);
      return names;
    },
    write({ path, text }) {
      try {
        writeFileSync(path, text, 'latin1');
      } catch {
        // Sources in a folder that cannot be written still compile.
      }
    },
  };
}

/** A hash of the file's bytes as they are now, or null if there is no such file. */
export function fileHash(path: string): string | null {
  return hash(readContent(path));
}

/** The file `name` in the first of the folders that has it, or failing that, one whose name is much the same. */
export function findFile(files: Files, name: string, folders: readonly string[]): Source | undefined {
  return findSpelled(files, name, folders) ?? findAlike(files, name, folders);
}

/** The name is tried as it is, in lower case and in upper case. No folder is listed. */
export function findSpelled(files: Files, name: string, folders: readonly string[]): Source | undefined {
  for (const spelling of new Set([name, name.toLowerCase(), name.toUpperCase()])) {
    for (const folder of isAbsolute(name) ? [''] : folders) {
      const source = files.read(join(folder, spelling));
      if (source) return source;
    }
  }
  return undefined;
}

/** What is left of a path on the systems that ignore case, compose accents in their own way or use backslashes. */
export function looseName(path: string): string {
  return path.replaceAll('\\', '/').normalize().toLowerCase();
}

/** Follows the path a step at a time, by loose names. */
function findAlike(files: Files, name: string, folders: readonly string[]): Source | undefined {
  const root = isAbsolute(name) ? parse(name).root : '';
  const steps = name.slice(root.length).split(/[\\/]+/);
  const follow = (folder: string, step: string) => {
    const names = files.list?.(folder) ?? [];
    const alike = names.includes(step) ? step : names.find((each) => looseName(each) === looseName(step));
    return join(folder, alike ?? step);
  };
  for (const folder of root === '' ? folders : [root]) {
    const source = files.read(steps.reduce(follow, folder));
    if (source) return source;
  }
  return undefined;
}

/** In order, so that a choice among them is always the same. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder || '.').sort();
  } catch {
    return [];
  }
}

function hash(content: Buffer | undefined): string | null {
  return content ? createHash('sha256').update(content).digest('hex') : null;
}

const ABSENT = ['ENOENT', 'ENOTDIR', 'EISDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'];

function readContent(path: string): Buffer | undefined {
  try {
    return readBounded(path);
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    if (ABSENT.includes(code)) return undefined;
    return reject(`cannot read ${path}: ${code === 'EACCES' ? 'permission denied' : message}`);
  }
}

/** A device or a pipe has no size to ask for, and may have no end. */
function readBounded(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const chunks: Buffer[] = [];
    const wanted = Math.min(fstatSync(descriptor).size, MOST_MEGABYTES << 20) || CHUNK_BYTES;
    for (let total = 0; total <= MOST_MEGABYTES << 20; ) {
      const chunk = Buffer.allocUnsafe(wanted);
      const count = readSync(descriptor, chunk, 0, wanted, null);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(count < wanted ? Buffer.from(chunk.subarray(0, count)) : chunk);
      total += count;
    }
    throw new Error(`it is larger than ${MOST_MEGABYTES} MB, the most that a source file may be`);
  } finally {
    closeSync(descriptor);
  }
}
