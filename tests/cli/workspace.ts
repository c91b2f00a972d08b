/** A folder of a test's own, with a cache of its own, in which to type commands as a user would. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from '../../scripts/folders.ts';
import { type Outcome, runLimited } from '../../scripts/harness/process.ts';

export class Workspace {
  readonly folder = mkdtempSync(join(tmpdir(), 'thaw-test-'));
  readonly environment = {
    PATH: [join(ROOT, 'bin'), dirname(process.execPath), process.env.PATH].join(delimiter),
    XDG_CACHE_HOME: this.path('.cache'),
    THAW_DEBUG: undefined,
  };

  constructor(files: Record<string, string> = {}) {
    onTestFinished(() => rmSync(this.folder, { recursive: true }));
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, text: string): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text);
  }

  shell(line: string): Promise<Outcome> {
    return runLimited(['/bin/sh', '-c', line], this);
  }
}

export function success(output: string): Outcome {
  return { output, errors: '', status: 0 };
}

/** An Icon program. */
export function main(body: string): string {
  return `procedure main(arguments)\n  ${body}\nend\n`;
}
