/** Puts small sources in a scratch folder, where each may use `machine.ts` by the names below. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { RUNTIME_FOLDER } from '../../generators/runtime.ts';
import { SubsetError } from '../../generators/subset/problems.ts';

const NAMES = 'addressOf, type f64, type i64, load8, type Results, stackBytes, type Value';

/** The import goes last, so that it moves no position. */
export function writeSources(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) {
    const path = join(folder, name);
    const machine = relative(dirname(path), join(RUNTIME_FOLDER, 'machine.ts'));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${text}\nimport { ${NAMES} } from '${machine}';\n`);
  }
}

/** What a build reports, with paths from the folder. */
export function problemsOf(folder: string, build: () => unknown): string[] {
  try {
    build();
    return [];
  } catch (error) {
    if (!(error instanceof SubsetError)) throw error;
    return error.message.replaceAll(`${folder}/`, '').split('\n');
  }
}
