/**
 * Diagnostics as plain data, for editors and other programs. Places are those of the file as it is saved, whatever
 * a `#line` directive says.
 */
import { type Diagnostic, withNotes } from './diagnostic.ts';
import { bytesToText } from './encoding.ts';
import { lineAt, type Source } from './source.ts';

/** Lines and columns count from 1. A column counts UTF-16 units, as JavaScript and editors do. */
export interface Point {
  readonly line: number;
  readonly column: number;
}

/** The place is null for a fault that has none, such as a file that cannot be read. */
export interface Remark {
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** Just past the last character concerned. */
  readonly end: Point | null;
  /** Lines after the first are advice. */
  readonly message: string;
}

export interface Finding extends Remark {
  readonly severity: 'error' | 'warning';
  /** The name of the warning, also if it was made an error. */
  readonly code: string | null;
  readonly notes: readonly Remark[];
}

export function findingsOf(diagnostics: readonly Diagnostic[]): Finding[] {
  return withNotes(diagnostics).map(([first, ...notes]) => {
    const { message, ...place } = remarkOf(first);
    const severity = first.severity === 'error' ? 'error' : 'warning';
    return { ...place, severity, code: first.code ?? null, message, notes: notes.map(remarkOf) };
  });
}

function remarkOf({ at, length, message }: Diagnostic): Remark {
  if (!at) return { file: null, line: null, column: null, end: null, message };
  const { source, offset } = at;
  const end = pointAt(source, offset + (length ?? tokenLength(source, offset)));
  return { file: source.path, ...pointAt(source, offset), end, message };
}

/** A word, a quoted literal or one character, which is near enough to a token in every language. */
const TOKEN = /[&$]?\w+|"[^"\n]*"|'[^'\n]*'|[\xc2-\xf4][\x80-\xbf]{1,3}|[^\n]/y;

export function tokenLength({ text }: Source, offset: number): number {
  TOKEN.lastIndex = offset;
  return TOKEN.exec(text)?.[0].length ?? 0;
}

function pointAt(source: Source, offset: number): Point {
  const { line, start } = lineAt(source, offset);
  return { line, column: bytesToText(source.text.slice(start, offset)).length + 1 };
}
