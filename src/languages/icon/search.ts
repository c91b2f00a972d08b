/** Where `link` and `$include` look for files. A cache of compiled programs must be keyed on IPATH and LPATH. */
import { delimiter, dirname, isAbsolute, normalize } from 'node:path';
import type { Source } from '../../source/source.ts';

/** Where Debian's icon-ipl package puts the sources of the Icon program library. */
export const PROGRAM_LIBRARY = '/usr/lib/icon-ipl';

/** The folders to search for a file that `from` names, in order. */
export function searchFolders(from: Source, searchPath: readonly string[], variable: 'IPATH' | 'LPATH'): string[] {
  const folders = [dirname(from.path), '.', ...searchPath, ...listedIn(process.env[variable] ?? ''), PROGRAM_LIBRARY];
  return [...new Set(folders.map(normalize))];
}

/** Icon separates folders by colons or by spaces, so an entry with a space is tried both whole and in parts. */
function listedIn(list: string): string[] {
  return list.split(delimiter).flatMap((entry) => [entry, ...entry.split(/\s+/)]).filter((entry) => entry !== '');
}

export function whereSought(name: string, folders: readonly string[]): string {
  if (isAbsolute(name)) return `Thaw looked for ${name}.`;
  const places = folders.map((folder) => (folder === '.' ? 'the current folder' : folder));
  return `Thaw looked for ${name} in: ${places.join(', ')}.`;
}
