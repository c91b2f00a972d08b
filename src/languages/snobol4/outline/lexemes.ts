/** The tokens of a SNOBOL4 file, whose meaning depends on where in a statement they stand. */
import { startsComment } from '../../../../runtime/snobol4/syntax/parser.ts';
import { type Lexeme, operatorOrPunctuation, type Rule, scan, UNCLOSED_STRING } from '../../../editing/reader.ts';

/** At the start of a line, or just after a semicolon. */
const AT_START = '(?<![^\\n;])';
const LETTER = 'A-Za-z\\x80-\\uffff';

export const NAME = new RegExp(`[${LETTER}][\\w.${LETTER}]*`, 'y');

function rulesOf(spitbol: boolean): Rule[] {
  // A semicolon that ends an empty statement starts no comment.
  const comment = startsComment(';'.charCodeAt(0), spitbol) ? '|(?<![^\\n]);' : '';
  return [
    [/[ \t\n\r\f\v]+/y, 'blank'],
    [new RegExp(`(?:${AT_START}[*#!|]${comment})[^\\n]*`, 'y'), 'comment'],
    [new RegExp(`${AT_START}-[^\\n]*`, 'y'), 'directive'],
    [/(?<![^\n])[+.]/y, 'punctuation'],
    [new RegExp(`${AT_START}[\\d${LETTER}][^ \\t-\\r;]*`, 'y'), 'label'],
    [NAME, 'name'],
    [/\d+(?:\.\d*)?(?:[ed][-+]?\d+)?/iy, 'number'],
    [/"[^"\n]*"|'[^'\n]*'/y, 'string'],
    UNCLOSED_STRING,
    [/\*\*|[-~?$.!%*/#+@|&=^\\_:;,()<>[\]]/y, ([sign]) => operatorOrPunctuation(sign.replace(/[<>:]/, ';'))],
  ];
}

const RULES = { snobol4: rulesOf(false), spitbol: rulesOf(true) };

/** What follows the line of END is data, and has no tokens. */
export function lexemesOf(text: string, dialect: keyof typeof RULES): Lexeme[] {
  const lexemes = scan(text, RULES[dialect]);
  const foldsCase = !/^-case[ \t]*0?[ \t]*$/im.test(text);
  const isEnd = (label: string): boolean =>
    label === 'END' || (foldsCase ? label.toUpperCase() === 'END' : dialect === 'spitbol' && label === 'end');
  const end = lexemes.findIndex(({ kind, text: label }) => kind === 'label' && isEnd(label));
  const data = lexemes.findIndex(({ startsLine }, index) => startsLine && index > end);
  return end < 0 || data < 0 ? lexemes : lexemes.slice(0, data);
}
