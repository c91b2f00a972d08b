/** What the compiler says about a faulty program, and how that is shown. Messages are Unicode text, not bytes. */
import { bytesToText } from './encoding.ts';
import type { Position } from './source.ts';
import type { WarningName } from './warnings.ts';

export interface Diagnostic {
  /** A note adds to the diagnostic before it, usually by showing a second place. */
  readonly severity: 'error' | 'warning' | 'note';
  /** Lines after the first are advice, and are shown below the source line. */
  readonly message: string;
  readonly at?: Position;
  /** How many bytes it concerns. By default, those of the word or the character at its position. */
  readonly length?: number;
  /** The name of a warning, by which it is turned on and off. */
  readonly code?: WarningName;
}

/** A fault of the program being compiled. Any other exception is a fault of the compiler. */
export class CompileError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics[0]?.message);
    this.name = 'CompileError';
    this.diagnostics = diagnostics;
  }
}

export function error(message: string, at?: Position): Diagnostic {
  return { severity: 'error', message, at };
}

export function warning(code: WarningName, message: string, at: Position, length?: number): Diagnostic {
  return { severity: 'warning', message, at, length, code };
}

export function note(message: string, at?: Position): Diagnostic {
  return { severity: 'note', message, at };
}

/** Stops the compilation with one error. */
export function reject(message: string, at?: Position, ...notes: Diagnostic[]): never {
  throw new CompileError([error(message, at), ...notes]);
}

/** Each error or warning, followed by its notes. */
export function withNotes(diagnostics: readonly Diagnostic[]): Diagnostic[][] {
  const groups: Diagnostic[][] = [];
  for (const each of diagnostics) {
    if (each.severity === 'note' && groups.length > 0) groups[groups.length - 1].push(each);
    else groups.push([each]);
  }
  return groups;
}

/**
 * The files in `paths` come first, and others in the order of their first mention. What is said twice of one place, as
 * in a macro, is kept once.
 */
export function inSourceOrder(diagnostics: readonly Diagnostic[], paths: readonly string[] = []): Diagnostic[] {
  const ranks = new Map<string | undefined, number>([...new Set(paths)].map((path, rank) => [path, rank]));
  const distinct = new Map<string, { rank: number; offset: number; group: Diagnostic[] }>();
  for (const group of withNotes(diagnostics)) {
    const [{ at, message }] = group;
    const [rank, offset] = [ranks.get(at?.source.path) ?? ranks.size, at?.offset ?? 0];
    ranks.set(at?.source.path, rank);
    distinct.set(`${rank} ${offset} ${message}`, { rank, offset, group });
  }
  return [...distinct.values()].sort((a, b) => a.rank - b.rank || a.offset - b.offset).flatMap(({ group }) => group);
}

const SEVERITY_STYLES = { error: '1;31', warning: '1;35', note: '1;36' };
const BOLD = '1';
const GREEN = '1;32';

/** How many characters of a long line are shown on each side of the caret. */
const CONTEXT = 100;

/** `file:line:column: severity: message`, then the source line and a caret. There is no final newline. */
export function formatDiagnostic(diagnostic: Diagnostic, options: { colour?: boolean } = {}): string {
  const { severity, message, at, code } = diagnostic;
  const paint = (style: string, text: string) => (options.colour ? `\x1b[${style}m${text}\x1b[0m` : text);
  const [summary, ...advice] = message.split('\n').map((line) => visible([line]));
  const tag = code ? ` [${code}]` : '';
  const headline = `${paint(SEVERITY_STYLES[severity], `${severity}:`)} ${paint(BOLD, summary)}${tag}`;
  const indentedAdvice = advice.map((line) => `  ${line}`);
  if (!at) return [headline, ...indentedAdvice].join('\n');

  const { before, after } = splitLine(at);
  const lead = (before.length > CONTEXT ? '...' : '') + visible(before.slice(-CONTEXT));
  const rest = visible(after.slice(0, CONTEXT)) + (after.length > CONTEXT ? '...' : '');
  return [
    `${paint(BOLD, `${at.file}:${at.line}:${before.length + 1}:`)} ${headline}`,
    `    ${lead}${rest}`.trimEnd(),
    `    ${Array.from(lead, blankFor).join('')}${paint(GREEN, '^')}`,
    ...indentedAdvice,
  ].join('\n');
}

/** The characters of a position's line, on each side of it. */
function splitLine({ source: { text }, offset }: Position): { before: string[]; after: string[] } {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  const newline = text.indexOf('\n', offset);
  const end = newline < 0 ? text.length : newline;
  return { before: [...bytesToText(text.slice(start, offset))], after: [...bytesToText(text.slice(offset, end))] };
}

/** A control character of the source must not reach the terminal. */
function visible(characters: readonly string[]): string {
  return characters.join('').replace(/[^\t\P{Cc}]/gu, '\ufffd');
}

const DOUBLE_WIDTH = /[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/u;

/** White space as wide as the character is on a terminal. A tab stays a tab, so that any tab stops will do. */
function blankFor(character: string): string {
  if (character === '\t') return '\t';
  if (character < '\u0300') return ' ';
  if (/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) return '';
  return DOUBLE_WIDTH.test(character) ? '  ' : ' ';
}
