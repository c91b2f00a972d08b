/**
 * What the C library of this machine defines, so that a misspelt import is an error now and not when the program
 * starts. Nothing else reads these files, and where they are missing every name passes.
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SECTION_TYPES, SYMBOL_BYTES } from './elf.ts';
import { glibcImport, LIBC } from './glibc.ts';

const FOLDERS = ['/lib/x86_64-linux-gnu', '/lib/aarch64-linux-gnu', '/lib/riscv64-linux-gnu', '/lib64', '/usr/lib'];

const libraries = new Map<string, ReadonlySet<string> | null>();

/** The names that a 64-bit little-endian shared object defines. */
function definedNames(file: Buffer): Set<string> {
  const word = (at: number) => Number(file.readBigUInt64LE(at));
  const [first, headerBytes, count] = [word(40), file.readUInt16LE(58), file.readUInt16LE(60)];
  const sections = Array.from({ length: count }, (_, index) => first + index * headerBytes);
  const names = new Set<string>();
  for (const table of sections.filter((at) => file.readUInt32LE(at + 4) === SECTION_TYPES.dynamicSymbols)) {
    const strings = word(sections[file.readUInt32LE(table + 40)] + 24);
    for (let at = word(table + 24), end = at + word(table + 32); at < end; at += SYMBOL_BYTES) {
      const start = strings + file.readUInt32LE(at);
      if (file.readUInt16LE(at + 6) !== 0) names.add(file.toString('latin1', start, file.indexOf(0, start)));
    }
  }
  return names;
}

function readLibrary(library: string): ReadonlySet<string> | null {
  const folder = FOLDERS.find((each) => existsSync(join(each, LIBC)));
  try {
    const names = folder === undefined ? null : definedNames(readFileSync(join(folder, library)));
    return names?.size ? names : null;
  } catch {
    return null;
  }
}

export function mayBeInC(name: string): boolean {
  const { library } = glibcImport(name, '');
  if (!libraries.has(library)) libraries.set(library, readLibrary(library));
  return libraries.get(library)?.has(name) ?? true;
}
