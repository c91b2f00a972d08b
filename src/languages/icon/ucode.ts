/**
 * The `.u1` and `.u2` files that `icont -c` leaves. Thaw compiles a program as a whole, so its `.u1` is the
 * preprocessed source, and its `.u2` holds only the options. Both start with a line that gives the format's version.
 */
import { createHash } from 'node:crypto';
import { reject } from '../../source/diagnostic.ts';
import type { Files, Source } from '../../source/source.ts';
import { type Expansion, listExpansion } from './expansion.ts';
import { PREDEFINED } from './preprocessor.ts';

const VERSION = 1;
const HEADING = /^# Thaw ucode (\d+) (\w+)\n/;

export interface UcodeOptions {
  readonly trace: boolean;
  readonly reportsUndeclared: boolean;
}

function fingerprint({ text }: Source): string {
  return createHash('sha256').update(text, 'latin1').digest('hex');
}

/** The text of each file, in bytes. */
export function writeUcode(source: Source, expansion: Expansion, options: UcodeOptions): { u1: string; u2: string } {
  const heading = `# Thaw ucode ${VERSION} ${fingerprint(source)}\n`;
  // Symbols have been replaced once already.
  const forgotten = PREDEFINED.map((name) => `$undef ${name}\n`).join('');
  const flags = (options.trace ? 'trace\n' : '') + (options.reportsUndeclared ? 'undeclared\n' : '');
  return { u1: heading + forgotten + listExpansion(expansion), u2: heading + flags };
}

/**
 * What to compile for a module, given its source and its `.u1`, either of which may be missing. The `.u1` serves if
 * it is Thaw's own and the source has not changed since, for the source may include files that are now out of reach.
 */
export function chooseModule(source: Source | undefined, ucode: Source | undefined): Source | undefined {
  const heading = ucode && HEADING.exec(ucode.text);
  if (!heading || (source && fingerprint(source) !== heading[2])) return source;
  if (Number(heading[1]) <= VERSION) return ucode;
  return source ?? reject(`${ucode.path} was written by a later version of Thaw\nTranslate its source again.`);
}

export function ucodeOptions(files: Files, stem: string): UcodeOptions {
  const text = files.read(`${stem}.u2`)?.text ?? '';
  const lines = HEADING.test(text) ? text.split('\n') : [];
  return { trace: lines.includes('trace'), reportsUndeclared: lines.includes('undeclared') };
}

export function foreignUcodeAdvice(ucode: Source, file: string): string {
  return `${ucode.path} is from another translator, and Thaw needs the source: put ${file} beside it.`;
}
