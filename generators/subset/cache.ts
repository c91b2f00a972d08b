/**
 * Keeps the results of a build under the hashes of all that they depend on. Entries are written
 * atomically and never change, so checkouts and concurrent builds can share one folder.
 */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { replaceFile } from '../../src/driver/output.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The results of a compiler that has not run for this long are removed. */
const KEPT_MILLISECONDS = 6 * 60 * 60 * 1000;

export function hashOf(parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

function sourcesIn(folder: string): Uint8Array[] {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith('.ts')).sort().map((name) => readFileSync(join(ROOT, folder, name)));
}

export class Cache<Entry> {
  private readonly folder: string;

  /** `compiler` lists the folders of the code that makes the entries. */
  constructor(name: string, compiler: readonly string[]) {
    const parent = process.env.THAW_BUILD_CACHE ?? join(ROOT, 'node_modules', '.cache', 'thaw');
    this.folder = join(parent, `${name}-${hashOf([process.version, ...compiler.flatMap(sourcesIn)])}`);
    const now = new Date();
    if (mkdirSync(this.folder, { recursive: true }) === undefined) {
      utimesSync(this.folder, now, now);
      return;
    }
    for (const other of readdirSync(parent).filter((each) => each.startsWith(`${name}-`))) {
      const used = statSync(join(parent, other), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
      if (now.getTime() - used > KEPT_MILLISECONDS) rmSync(join(parent, other), { recursive: true, force: true });
    }
  }

  get(key: string): Entry | undefined {
    const path = join(this.folder, key);
    return existsSync(path) ? deserialize(readFileSync(path)) as Entry : undefined;
  }

  set(key: string, entry: Entry): void {
    replaceFile(join(this.folder, key), serialize(entry), 0o666);
  }
}
