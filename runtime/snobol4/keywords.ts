/** Reading and assigning keywords as a program does. */
import { statistics } from '../heap/statistics.ts';
import { addressOf, stringAt, toFloat, wide } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { characterString } from '../values/strings.ts';
import { FRETURN_OUTCOME, RETURN_OUTCOME } from './code.ts';
import { commandLineFrom } from './command-line.ts';
import { toInteger, toText } from './conversions.ts';
import { errorText, raise, setErrorText } from './errors.ts';
import { Fault, ILLEGAL_TYPE, UNKNOWN_KEYWORD, VARIABLE_REQUIRED } from './faults.ts';
import { useGeneralCalls } from './functions.ts';
import {
  ALPHABET_KEYWORD, COMPNO_KEYWORD, DIGITS_KEYWORD, ERRTEXT_KEYWORD, ERRTYPE_KEYWORD, FILE_KEYWORD, FILL_KEYWORD,
  FTRACE_KEYWORD, GCTIME_KEYWORD, KEYWORDS, LASTFILE_KEYWORD, LASTLINE_KEYWORD, LASTNO_KEYWORD, LCASE_KEYWORD,
  LINE_KEYWORD, MAXINT_KEYWORD, MAXLNGTH_KEYWORD, PARM_KEYWORD, PI_KEYWORD, PRIMITIVE, PROTECTED, RTNTYPE_KEYWORD,
  STCOUNT_KEYWORD, STEXEC_KEYWORD, STLIMIT_KEYWORD, STNO_KEYWORD, STORED, UCASE_KEYWORD, WATCHED,
} from './keyword-table.ts';
import type { Keyword } from './keyword-table.ts';
import { primitivePattern } from './patterns/construction.ts';
import { program } from './program.ts';
import { currentStatement, limitStatements, previous, statementsCounted, statementsExecuted } from './statements.ts';
import { limitStrings } from './strings.ts';
import { inOwnCase, inUpperCase } from './symbols.ts';
import { Access, newName } from './variables.ts';
import type { Name } from './variables.ts';

const NO_SUCH_KEYWORD = new Fault(251, 'keyword operand is not name of defined keyword', UNKNOWN_KEYWORD);
const NOT_INTEGER = new Fault(208, 'keyword value assigned is not integer', ILLEGAL_TYPE);
const NOT_ASSIGNABLE = new Fault(209, 'keyword in assignment is protected', VARIABLE_REQUIRED);
const NOT_STRING = new Fault(211, 'value assigned to keyword errtext not a string', ILLEGAL_TYPE);

const KEYWORD_ACCESS = new Access(fetchNamed, assignNamed);

let fill: string = ' ';

export function tryKeyword(name: string): Keyword | undefined {
  const wanted = inUpperCase(name);
  for (const keyword of KEYWORDS) {
    if (keyword.name === wanted) return keyword;
  }
  return undefined;
}

export function keywordNamed(name: Value): Keyword {
  const keyword = tryKeyword(toText(name, NO_SUCH_KEYWORD));
  if (keyword === undefined) raise(NO_SUCH_KEYWORD);
  return keyword;
}

/** @inline */
export function keywordValue(keyword: Keyword): Value {
  return keyword.kind <= WATCHED ? keyword.value : computedValue(keyword);
}

function computedValue(keyword: Keyword): Value {
  if (keyword === LCASE_KEYWORD) return 'abcdefghijklmnopqrstuvwxyz';
  if (keyword === UCASE_KEYWORD) return 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
  if (keyword === ALPHABET_KEYWORD) return stringAt(addressOf(characterString(0)), 256);
  if (keyword === DIGITS_KEYWORD) return '0123456789';
  if (keyword.kind === PRIMITIVE) return primitivePattern(keyword.name);
  if (keyword === STCOUNT_KEYWORD) return statementsCounted();
  if (keyword === STEXEC_KEYWORD) return statementsExecuted();
  if (keyword === STNO_KEYWORD) return currentStatement().number;
  if (keyword === LINE_KEYWORD) return currentStatement().line;
  if (keyword === FILE_KEYWORD) return currentStatement().file;
  if (keyword === LASTNO_KEYWORD) return previous.number;
  if (keyword === LASTLINE_KEYWORD) return previous.line;
  if (keyword === LASTFILE_KEYWORD) return previous.file;
  if (keyword === RTNTYPE_KEYWORD) return keyword.value === 0 ? '' : outcomeName(keyword.value - 1);
  if (keyword === ERRTEXT_KEYWORD) return errorText;
  if (keyword === FILL_KEYWORD) return fill;
  if (keyword === COMPNO_KEYWORD) return program.statementCount + keyword.value;
  if (keyword === GCTIME_KEYWORD) return toFloat(statistics.nanoseconds) / 1.0e6;
  if (keyword === MAXINT_KEYWORD) return wide(0x7fffffffffffffffn);
  if (keyword === PARM_KEYWORD) return commandLineFrom(0);
  if (keyword === PI_KEYWORD) return 3.141592653589793;
  return keyword.value;
}

export function outcomeName(outcome: i64): string {
  return inOwnCase(outcome === RETURN_OUTCOME ? 'RETURN' : outcome === FRETURN_OUTCOME ? 'FRETURN' : 'NRETURN');
}

/** @inline */
export function assignKeyword(keyword: Keyword, value: Value): void {
  if (keyword.kind === STORED) keyword.value = toInteger(value, NOT_INTEGER);
  else assignWithEffects(keyword, value);
}

function assignWithEffects(keyword: Keyword, value: Value): void {
  if (keyword.kind >= PROTECTED) raise(NOT_ASSIGNABLE);
  if (keyword === ERRTEXT_KEYWORD) setErrorText(toText(value, NOT_STRING));
  else if (keyword === FILL_KEYWORD) fill = toText(value, NOT_STRING);
  else assignWatched(keyword, toInteger(value, NOT_INTEGER));
}

function assignWatched(keyword: Keyword, value: i64): void {
  if (keyword === STLIMIT_KEYWORD) limitStatements(value);
  // This is how a SPITBOL program raises an error of its own.
  if (keyword === ERRTYPE_KEYWORD) raise(new Fault(value, errorText, VARIABLE_REQUIRED));
  if (keyword === MAXLNGTH_KEYWORD) limitStrings(value);
  if (keyword === FTRACE_KEYWORD && value > 0) useGeneralCalls();
  keyword.value = value;
}

export function keywordPlace(keyword: Keyword): Name {
  return newName(KEYWORD_ACCESS, keyword, '');
}

function fetchNamed(name: Name): Value {
  return keywordValue(name.holder as Keyword);
}

function assignNamed(name: Name, value: Value): void {
  assignKeyword(name.holder as Keyword, value);
}
