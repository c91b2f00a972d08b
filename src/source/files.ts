/** Reads source files from the disk, and remembers what was looked for so that the cache can tell when it changes. */
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readdirSync, readSync, writeFileSync } from 'node:fs';
import { isAbsolute, join, parse } from 'node:path';
import { reject } from './diagnostic.ts';
import { decodeSource } from './encoding.ts';
import type { Files, Source } from './source.ts';

const MOST_MEGABYTES = 64;
const CHUNK_BYTES = 1 << 16;
/** No path has this character. */
const BEFORE_ALIKE = '\0';

export interface DiskFiles extends Files {
  /**
   * Each path looked for, as it was given, with its `fileHash`. A file that appears changes the program too, and so
   * does one that is more alike, so each search for such a name is here as well. `answerTo` tells what each gives now.
   */
  readonly consulted: ReadonlyMap<string, string | null>;
  /** The source that comes on standard input. */
  readInput(path: string, read: () => Buffer): Source;
}

/** All that a compilation has read. One that starts again goes on with these, since a pipe gives its text only once. */
export interface Readings {
  readonly consulted: Map<string, string | null>;
  readonly sources: Map<string, Source>;
  input?: Source;
}

export function newReadings(): Readings {
  return { consulted: new Map(), sources: new Map() };
}

/** Each path is read once, so a compilation sees one version of a file, and that is the version hashed. */
export function diskFiles(readings = newReadings(), onRead?: (source: Source) => void): DiskFiles {
  const { consulted, sources } = readings;
  const listings = new Map<string, string[]>();
  return {
    consulted,
    read(path) {
      if (!consulted.has(path) && !path.includes(BEFORE_ALIKE)) {
        const content = readContent(path);
        consulted.set(path, hash(content));
        if (!content) return undefined;
        const source = { path, text: decodeSource(content) };
        sources.set(path, source);
        onRead?.(source);
      }
      return sources.get(path);
    },
    readInput(path, read) {
      if (!readings.input) {
        readings.input = { path, text: decodeSource(explaining(path, read) ?? Buffer.alloc(0)) };
        onRead?.(readings.input);
      }
      return readings.input;
    },
    alike(folder, name) {
      const names = listings.get(folder) ?? namesIn(folder);
      listings.set(folder, names);
      const found = nameAlike(folder, name, names);
      consulted.set(folder + BEFORE_ALIKE + name, found ?? null);
      return found;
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

/** What a key of `consulted` would have now. */
export function answerTo(question: string): string | null {
  const at = question.indexOf(BEFORE_ALIKE);
  return at < 0 ? fileHash(question) : nameAlike(question.slice(0, at), question.slice(at + 1)) ?? null;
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
  const follow = (folder: string, step: string) => join(folder, files.alike?.(folder, step) ?? step);
  for (const folder of root === '' ? folders : [root]) {
    const source = files.read(steps.reduce(follow, folder));
    if (source) return source;
  }
  return undefined;
}

export function nameAlike(folder: string, name: string, names = namesIn(folder)): string | undefined {
  const loose = looseName(name);
  return names.includes(name) ? name : names.find((each) => looseName(each) === loose);
}

/** In order, so that a choice among them is always the same. */
function namesIn(folder: string): string[] {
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
  return explaining(path, () => {
    const descriptor = openSync(path, 'r');
    try {
      return readBounded(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Undefined if there is no such file. */
function explaining(path: string, read: () => Buffer): Buffer | undefined {
  try {
    return read();
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    if (ABSENT.includes(code)) return undefined;
    return reject(`cannot read ${path}: ${code === 'EACCES' ? 'permission denied' : message}`);
  }
}

/** A device or a pipe has no size to ask for, and may have no end. */
export function readBounded(descriptor: number): Buffer {
  const chunks: Buffer[] = [];
  const wanted = Math.min(fstatSync(descriptor).size, MOST_MEGABYTES << 20) || CHUNK_BYTES;
  for (let total = 0; ; checkSourceSize(total)) {
    const chunk = Buffer.allocUnsafe(wanted);
    const count = readSync(descriptor, chunk, 0, wanted, null);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(count < wanted ? Buffer.from(chunk.subarray(0, count)) : chunk);
    total += count;
  }
}

/** For a reader that `DiskFiles` calls, which adds the name. */
export function checkSourceSize(bytes: number): void {
  if (bytes <= MOST_MEGABYTES << 20) return;
  throw new Error(`it is larger than ${MOST_MEGABYTES} MB, the most that a source file may be`);
}
