/** The names of the languages and of their files, for those who need no front end. */
import { extname } from 'node:path';

export const EXTENSIONS = {
  icon: ['.icn'],
  sno: ['.sno3'],
  snobol4: ['.sno'],
  spitbol: ['.sbl', '.spt'],
  snocone: ['.sc'],
  summer: ['.sm'],
  y: ['.y'],
  cmm: ['.cmm', '.c--'],
};

export type LanguageName = keyof typeof EXTENSIONS;
export const LANGUAGE_NAMES = Object.keys(EXTENSIONS) as readonly LanguageName[];

export function languageNameOf(path: string): LanguageName | undefined {
  const extension = extname(path).toLowerCase();
  return LANGUAGE_NAMES.find((name) => EXTENSIONS[name].includes(extension));
}
