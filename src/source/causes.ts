/**
 * Faults that come from how a file was saved, in any language. A parser sees only their effects, so they are named
 * here, from its errors. None of this refuses a file that its language accepts.
 */
import { CompileError, type Diagnostic, error, note, warning, withNotes } from './diagnostic.ts';
import { lookalikeAt, unquotedReturns } from './encoding.ts';
import { lineAt, type Position, positionAt, type Source } from './source.ts';

const AS_PLAIN_TEXT = 'Save it again as plain text.';
const NOT_THE_SOURCE = "Name the program's source file instead.";

/** How files that are not plain text begin. */
const FORMATS: readonly (readonly [start: string, what: string, cure: string])[] = [
  ['{\\rtf', 'a document in Rich Text Format', `${AS_PLAIN_TEXT} In TextEdit, choose Format, Make Plain Text.`],
  ['PK\x03\x04', "a word processor's document or a ZIP archive", AS_PLAIN_TEXT],
  ['\xd0\xcf\x11\xe0', 'a Microsoft Office document', AS_PLAIN_TEXT],
  ['\xffWPC', 'a WordPerfect document', AS_PLAIN_TEXT],
  ['%PDF-', 'a PDF document', AS_PLAIN_TEXT],
  ['<!DOCTYPE html', 'a web page', 'Download the raw file instead.'],
  ['<!doctype html', 'a web page', 'Download the raw file instead.'],
  ['<html', 'a web page', 'Download the raw file instead.'],
  ['\xff\xfe\0\0', 'in UTF-32', 'Save it again as UTF-8.'],
  ['\0\0\xfe\xff', 'in UTF-32', 'Save it again as UTF-8.'],
  ['\x1f\x8b', 'compressed', 'Unpack it with gunzip.'],
  ['\x7fELF', 'an executable or an object file', NOT_THE_SOURCE],
  ['\0asm', 'a WebAssembly module', NOT_THE_SOURCE],
];

/** The error for a file whose first bytes show that it is no program. */
export function foreignFormat({ path, text }: Source): Diagnostic | undefined {
  const first = text.trimStart();
  const [, what, cure] = FORMATS.find(([start]) => first.startsWith(start)) ?? [];
  return what === undefined ? undefined : error(`${path} is ${what}, not the text of a program\n${cure}`);
}

const SAMPLE_BYTES = 4096;
/** One in nine random bytes is a control character. */
const BYTES_PER_CONTROL = 20;

/** A program may have any bytes in its literals, so this is no reason to refuse one. */
function binaryFile({ path, text }: Source): Diagnostic | undefined {
  const sample = text.slice(0, SAMPLE_BYTES);
  const controls = [...sample].filter((byte) => byte < '\t' || (byte > '\r' && byte < ' ')).length;
  if (controls < 8 || controls * BYTES_PER_CONTROL < sample.length) return undefined;
  return error(`${path} is a binary file, not the text of a program\n${NOT_THE_SOURCE}`);
}

/** Does the work. If that rejects the program, the errors name the causes that are known here. */
export function namingCauses<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw cause instanceof CompileError ? new CompileError(withCauses(cause.diagnostics)) : cause;
  }
}

function withCauses(diagnostics: readonly Diagnostic[]): readonly Diagnostic[] {
  const sources = new Set(diagnostics.flatMap(({ at }) => at?.source ?? []));
  const refusals = [...sources].flatMap((source) => foreignFormat(source) ?? binaryFile(source) ?? []);
  if (refusals.length > 0) return refusals;
  const said = new Set<string>();
  return withNotes(diagnostics).flatMap((group) => {
    const [{ at }] = group;
    const cause = at && (sequenceNumber(at) ?? curlyClosingQuote(at));
    if (!cause || said.has(cause.message)) return group;
    said.add(cause.message);
    return [...group, cause];
  });
}

function restOfLine({ text }: Source, offset: number): string {
  const end = text.indexOf('\n', offset);
  return text.slice(offset, end < 0 ? undefined : end);
}

const STATEMENT_COLUMNS = 72;
const NUMBERED_CARD = /^.{72}(?=.{8} *$)[A-Za-z\d ]*\d\d *$/;

/** An ordinary line may end in a number at column 80, so the error must be at it, or the next line be like it. */
function sequenceNumber(at: Position): Diagnostic | undefined {
  const { source } = at;
  const { start } = lineAt(source, at.offset);
  const card = restOfLine(source, start);
  if (!NUMBERED_CARD.test(card)) return undefined;
  const isAtNumber = card.slice(at.offset - start + 1, STATEMENT_COLUMNS).trim() === '';
  const isInDeck = NUMBERED_CARD.test(restOfLine(source, start + card.length + 1)) && !/^-IN\d/im.test(source.text);
  if (!isAtNumber && !isInDeck) return undefined;
  const message = 'columns 73 to 80 seem to hold the sequence numbers of cards\n'
    + "Remove them with 'cut -c 1-72'. In the spitbol dialect, a first line -IN72 will also do.";
  return note(message, { ...at, offset: start + STATEMENT_COLUMNS });
}

const LITERAL = /"[^"]*"|'[^']*'|(["'].*)/g;

/** A literal that opens with a straight quote and closes with a curly one. */
function curlyClosingQuote(at: Position): Diagnostic | undefined {
  const unclosed = [...restOfLine(at.source, at.offset).matchAll(LITERAL)].find((match) => match[1]);
  if (!unclosed) return undefined;
  for (const { index } of unclosed[0].matchAll(/[\xc2-\xf4][\x80-\xbf]{1,3}|[\x80-\xff]/g)) {
    const offset = at.offset + unclosed.index + index;
    const what = lookalikeAt(at.source.text, offset);
    if (what?.startsWith('curly quote')) return note(`this is a ${what}`, { ...at, offset });
  }
  return undefined;
}

/** A CR amid a line, which an editor shows as a line end. A comment before it would swallow what follows. */
export function mixedLineEnds(source: Source): Diagnostic | undefined {
  if (!source.text.includes('\r') || (foreignFormat(source) ?? binaryFile(source))) return undefined;
  const offset = unquotedReturns(source.text).find((index) => /[^\r\n]/.test(source.text.charAt(index + 1)));
  const message = 'this CR does not end its line, as most lines end in LF\nSave the file with one kind of line end.';
  return offset === undefined ? undefined : warning('mixed-line-ends', message, positionAt(source, offset));
}
