/** Writing files so that nobody ever sees half of one. */
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Replaces the file in one step, even while it is running. On failure, what was there is left alone. */
export function replaceFile(path: string, content: Uint8Array, mode: number): void {
  const draft = join(dirname(path), `.thaw-${process.pid}-${Math.random().toString(36).slice(2)}`);
  try {
    writeFileSync(draft, content, { mode, flag: 'wx' });
    renameSync(draft, path);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).syscall !== 'open') rmSync(draft, { force: true });
    throw cause;
  }
}
