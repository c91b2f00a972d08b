/**
 * Between files, bytes and text. Programs are bytes, held one to a character; paths and messages are Unicode text.
 * Only what a file marks or an editor adds is undone here: Latin-1 and UTF-8 pass through as they are.
 */
import { isUtf8 } from 'node:buffer';

const DOS_END_MARK = 0x1a;

/** So many bytes are enough to tell UTF-16 that has no mark. */
const SAMPLE_BYTES = 512;

/** What copying leaves: a CR added to each line once too often, and the marks of files that were joined. */
const COPYING_DEBRIS = /(?<!\r)\r+(?=\n|$)|(?<=\n)(?:\xef\xbb\xbf)+/g;

const LITERAL_OR_RETURN = /"[^"\n]*"|'[^'\n]*'|\r/g;

/** The bytes of a saved source file, with no byte-order marks or DOS end mark and with LF line ends. */
export function decodeSource(content: Uint8Array): string {
  return decodeKeepingPlaces(content).replace(COPYING_DEBRIS, '');
}

/** As much of `decodeSource` as leaves each character at the line and column where an editor shows it. */
export function decodeKeepingPlaces(content: Uint8Array): string {
  const bytes = asSingleBytes(Buffer.from(content.buffer, content.byteOffset, content.length));
  const text = bytes.toString('latin1', 0, lengthBeforeEndMark(bytes));
  if (!text.includes('\r')) return text;
  const lines = text.replaceAll('\r\n', '\n');
  return endsLinesWithReturn(lines) ? lines.replaceAll('\r', '\n') : lines;
}

/** Where most lines end in LF, a lone CR is data, such as a character of a string. */
function endsLinesWithReturn(text: string): boolean {
  const feeds = text.split('\n').length - 1;
  return feeds === 0 || (text.includes('\r') && unquotedReturns(text).length > feeds);
}

/** The offset of each CR that is not between quotes. */
export function unquotedReturns(text: string): number[] {
  return [...text.matchAll(LITERAL_OR_RETURN)].filter(([match]) => match === '\r').map(({ index }) => index);
}

/** UTF-16 becomes UTF-8, and neither keeps its first mark. */
function asSingleBytes(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const order = byteOrderOf(bytes);
  if (!order) return bytes;
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (order === 'big' ? units.swap16() : units).toString('utf16le');
  return Buffer.from(text.replace(/^\ufeff/, ''), 'utf8');
}

/** With no mark, UTF-16 shows by its lines of ASCII, in which every other byte is zero. */
function byteOrderOf(bytes: Buffer): 'little' | 'big' | undefined {
  const start = bytes.toString('latin1', 0, SAMPLE_BYTES);
  if (/^\xff\xfe(?!\0\0)/.test(start)) return 'little';
  if (start.startsWith('\xfe\xff')) return 'big';
  const units = start.match(/[^]{2}/g) ?? [];
  const areMany = (ascii: RegExp) => units.filter((unit) => ascii.test(unit)).length * 3 > units.length;
  if (!start.includes('\0') || units.slice(0, 2).includes('\0\0')) return undefined;
  return areMany(/[\t-~]\0/) ? 'little' : areMany(/\0[\t-~]/) ? 'big' : undefined;
}

/** A control-Z ends the file only if nothing but padding follows it. */
function lengthBeforeEndMark(bytes: Buffer): number {
  let length = bytes.length;
  for (let index = length - 1; index >= 0; index--) {
    const byte = bytes[index];
    if (byte === DOS_END_MARK) length = index;
    else if (byte !== 0 && byte !== 0x0a && byte !== 0x0d) break;
  }
  return length;
}

/** Bytes of a program as text for a message or a path: UTF-8 if they are valid as such, and otherwise Latin-1. */
export function bytesToText(bytes: string): string {
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString('utf8') : bytes;
}

/** Text, such as a path, as the UTF-8 bytes that a program sees. */
export function textToBytes(text: string): string {
  return Buffer.from(text, 'utf8').toString('latin1');
}

/** What documents put in place of ASCII, and the marks that editors leave, each with its name and the cure. */
const LOOKALIKES: readonly (readonly [characters: string, description: string])[] = [
  ['\u201c\u201d\u201e\u201f', 'curly quote; write a straight " instead'],
  ['\u2018\u2019\u201a\u201b', "curly quote; write a straight ' instead"],
  ['\u00a0\u2007\u202f', 'no-break space; write an ordinary space instead'],
  ['\u2002\u2003\u2004\u2005\u2008\u2009\u200a\u205f\u3000', 'typographic space; write an ordinary space instead'],
  ['\u2010\u2011\u2012\u2013\u2014\u2015\u2212', 'typographic dash; write - instead'],
  ['\u00ad\u200b\u200c\u200d\u200e\u200f\u2060', 'invisible character; delete it'],
  ['\ufeff', 'invisible byte-order mark, as where files were joined; delete it'],
  ['\x1a', 'DOS end mark (control-Z) before the end of the file; delete it'],
  ['\u2028\u2029', 'line separator of a word processor; end the line in the ordinary way'],
  ['\u2026', 'ellipsis character; write separate points instead'],
];

/** The curly quotes and dashes of Windows-1252, which are control characters in Latin-1. */
const WINDOWS_PUNCTUATION: Readonly<Record<number, string>> = {
  0x85: '\u2026', 0x91: '\u2018', 0x92: '\u2019', 0x93: '\u201c', 0x94: '\u201d', 0x96: '\u2013', 0x97: '\u2014',
};

/** The character that starts at an offset, in UTF-8 or else in Windows-1252. */
function characterAt(bytes: string, offset: number): string {
  const lead = bytes.charCodeAt(offset);
  const sequence = bytes.slice(offset, offset + (lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1));
  const [character] = WINDOWS_PUNCTUATION[lead] ?? bytesToText(sequence);
  return character;
}

/** The name and the cure of the character at an offset, if it is one that stands in for ASCII. */
export function lookalikeAt(bytes: string, offset: number): string | undefined {
  const character = characterAt(bytes, offset);
  return LOOKALIKES.find(([characters]) => characters.includes(character))?.[1];
}

/** The message for a character at which no token starts. It names the likely cause, for any language's lexer. */
export function strayCharacterMessage(bytes: string, offset: number): string {
  const character = characterAt(bytes, offset);
  if (character === '\0') return 'unexpected NUL byte; part of this file may be binary, or UTF-16';
  const lookalike = lookalikeAt(bytes, offset);
  if (lookalike) return `unexpected ${lookalike}`;
  if (/\p{Cc}/u.test(character)) return `unexpected control character (code ${character.charCodeAt(0)})`;
  return `unexpected character '${character}'`;
}
