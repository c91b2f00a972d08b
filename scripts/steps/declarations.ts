/** Writes the library's types. Its entry declares all that it exports by itself, so no other file need be read. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { BUILD_FOLDER, ROOT } from '../folders.ts';

const entry = readFileSync(join(ROOT, 'src', 'library', 'index.ts'), 'utf8');
writeFileSync(join(BUILD_FOLDER, 'library.d.ts'), ts.transpileDeclaration(entry, {}).outputText);
