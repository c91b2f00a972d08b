/** Writes the library's types. These files declare all that it exports by themselves, so no other need be read. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { BUILD_FOLDER, ROOT } from '../folders.ts';

for (const name of ['index', 'programs/index', 'programs/types']) {
  const source = readFileSync(join(ROOT, 'src', 'library', `${name}.ts`), 'utf8');
  const path = join(BUILD_FOLDER, 'types', `${name}.d.ts`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, ts.transpileDeclaration(source, {}).outputText.replaceAll(".ts';", ".js';"));
}
