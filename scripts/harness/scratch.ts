import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Does the work in a new folder, which starts empty or as a copy of `original`, and is removed afterwards. */
export async function inScratch<Result>(work: (folder: string) => Promise<Result>, original?: string): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'thaw-scratch-'));
  try {
    if (original !== undefined) cpSync(original, folder, { recursive: true, dereference: true });
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
