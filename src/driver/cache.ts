/**
 * The cache of executables. An entry is one file, so that one rename publishes it:
 *
 *     content | its inputs, as JSON | the length of the JSON | a checksum of the key and all before
 *
 * A loader ignores what follows an executable, so an entry runs as it stands. The cache only ever saves time:
 * an entry that is damaged is a miss, and a folder that cannot be used holds nothing.
 */
import { createHash } from 'node:crypto';
import { accessSync, constants, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { answerTo } from '../source/files.ts';
import { replaceFile } from './output.ts';

/** What was asked of the disk, with the answers: `DiskFiles.consulted`. */
export type Inputs = ReadonlyMap<string, string | null>;

export interface Entry {
  readonly path: string;
  readonly content: Buffer;
  readonly inputs: Inputs;
}

export interface Bounds {
  readonly bytes: number;
  readonly entries: number;
}

const BOUNDS: Bounds = { bytes: 256 << 20, entries: 500 };
const LENGTH_BYTES = 4;
const CHECKSUM_BYTES = 32;
const OWNER_ONLY = 0o700;
const WRITABLE_BY_OTHERS = 0o022;

export function cacheFolder({ XDG_CACHE_HOME, LOCALAPPDATA, HOME }: NodeJS.ProcessEnv): string | undefined {
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, 'thaw');
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'thaw', 'cache');
  return HOME && isAbsolute(HOME) ? join(HOME, '.cache', 'thaw') : undefined;
}

export class Cache {
  constructor(
    private readonly folder: string | undefined,
    private readonly bounds = BOUNDS,
  ) {}

  /** The entry for the key, if it is whole and none of its inputs has changed, appeared or gone. */
  find(key: string): Entry | undefined {
    return this.attempt((folder) => {
      if (!isPrivate(folder)) return undefined;
      const path = entryPath(folder, key);
      const entry = decode(key, readFileSync(path));
      if (!entry || !areCurrent(entry.inputs)) return undefined;
      this.attempt(() => utimesSync(path, new Date(), new Date()));
      return { path, ...entry };
    });
  }

  /** Whether what is compiled from these files can be expected to be kept. */
  canKeep(paths: readonly string[]): boolean {
    const isReady = this.attempt((folder) => {
      mkdirSync(folder, { recursive: true, mode: OWNER_ONLY });
      accessSync(folder, constants.W_OK);
      return isPrivate(folder);
    });
    return isReady === true && !paths.some(isStream);
  }

  /** Gives the path of the new entry, or undefined if it could not be kept. */
  store(key: string, content: Uint8Array, inputs: Inputs): string | undefined {
    return this.attempt((folder) => {
      mkdirSync(folder, { recursive: true, mode: OWNER_ONLY });
      if (!isPrivate(folder) || [...inputs.keys()].some(isStream)) return undefined;
      const entry = encode(key, content, inputs);
      if (entry.length > this.bounds.bytes) return undefined;
      evict(folder, { bytes: this.bounds.bytes - entry.length, entries: this.bounds.entries - 1 });
      const path = entryPath(folder, key);
      replaceFile(path, entry, OWNER_ONLY);
      return path;
    });
  }

  private attempt<Result>(action: (folder: string) => Result): Result | undefined {
    try {
      return this.folder === undefined ? undefined : action(this.folder);
    } catch {
      return undefined;
    }
  }
}

/** Whoever can write to the folder chooses what its owner runs. Windows has no such modes. */
function isPrivate(folder: string): boolean {
  const { uid, mode } = statSync(folder);
  return !process.getuid || (uid === process.getuid() && (mode & WRITABLE_BY_OTHERS) === 0);
}

/** A pipe or a terminal cannot be read once to compare it and again to compile it. */
export function isStream(path: string): boolean {
  try {
    const status = statSync(path);
    return !status.isFile() && !status.isDirectory();
  } catch {
    return false;
  }
}

function areCurrent(inputs: Inputs): boolean {
  return [...inputs].every(([question, answer]) => !isStream(question) && answerTo(question) === answer);
}

function entryPath(folder: string, key: string): string {
  return join(folder, createHash('sha256').update(key).digest('hex').slice(0, 32));
}

function checksum(key: string, body: Uint8Array): Buffer {
  return createHash('sha256').update(key).update(body).digest();
}

function encode(key: string, content: Uint8Array, inputs: Inputs): Buffer {
  const json = Buffer.from(JSON.stringify([...inputs]));
  const body = Buffer.concat([content, json, Buffer.alloc(LENGTH_BYTES)]);
  body.writeUInt32LE(json.length, body.length - LENGTH_BYTES);
  return Buffer.concat([body, checksum(key, body)]);
}

function decode(key: string, entry: Buffer): { content: Buffer; inputs: Inputs } | undefined {
  const body = entry.subarray(0, -CHECKSUM_BYTES);
  if (!checksum(key, body).equals(entry.subarray(body.length))) return undefined;
  const end = body.length - LENGTH_BYTES;
  const start = end - body.readUInt32LE(end);
  return { content: body.subarray(0, start), inputs: new Map(JSON.parse(body.toString('utf8', start, end))) };
}

/** Removes the files that were used longest ago, until the rest fit. Another run may be doing the same. */
function evict(folder: string, room: Bounds): void {
  const files = readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const status = statSync(path, { throwIfNoEntry: false });
    return status?.isFile() ? [{ path, bytes: status.size, used: status.mtimeMs }] : [];
  });
  let total = 0;
  for (const [index, { path, bytes }] of files.sort((first, second) => second.used - first.used).entries()) {
    total += bytes;
    if (index >= room.entries || total > room.bytes) rmSync(path, { force: true });
  }
}
