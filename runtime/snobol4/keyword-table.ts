/**
 * The keywords, each a static object whose symbol is `snobol4.NAME_KEYWORD`. Runtime code reads a stored one as
 * `ANCHOR_KEYWORD.value`; a program goes through `keywords.ts`. This file means the same on Node.
 */
import type { i64 } from '../machine.ts';

/** `value` is all there is to it. */
export const STORED = 0;
/** It is read from `value`, but an assignment has further effects. */
export const WATCHED = 1;
/** It can be assigned, and is computed when read. */
export const DERIVED = 2;
export const PROTECTED = 3;
/** Protected, and the initial value of the variable of the same name. */
export const PRIMITIVE = 4;

export class Keyword {
  constructor(readonly name: string, readonly kind: i64, public value: i64) {}
}

export const ABEND_KEYWORD = new Keyword('ABEND', STORED, 0);
export const ANCHOR_KEYWORD = new Keyword('ANCHOR', STORED, 0);
export const CODE_KEYWORD = new Keyword('CODE', STORED, 0);
export const COMPARE_KEYWORD = new Keyword('COMPARE', STORED, 0);
export const DUMP_KEYWORD = new Keyword('DUMP', STORED, 0);
export const ERRLIMIT_KEYWORD = new Keyword('ERRLIMIT', STORED, 0);
export const FATALLIMIT_KEYWORD = new Keyword('FATALLIMIT', STORED, 0);
export const FULLSCAN_KEYWORD = new Keyword('FULLSCAN', STORED, 0);
export const GTRACE_KEYWORD = new Keyword('GTRACE', STORED, 0);
export const MAXLNGTH_KEYWORD = new Keyword('MAXLNGTH', WATCHED, 0);
export const PROFILE_KEYWORD = new Keyword('PROFILE', STORED, 0);
export const TRACE_KEYWORD = new Keyword('TRACE', STORED, 0);
export const TRIM_KEYWORD = new Keyword('TRIM', STORED, 0);
export const CASE_KEYWORD = new Keyword('CASE', STORED, 1);
export const INPUT_KEYWORD = new Keyword('INPUT', STORED, 1);
export const OUTPUT_KEYWORD = new Keyword('OUTPUT', STORED, 1);
export const ERRTYPE_KEYWORD = new Keyword('ERRTYPE', WATCHED, 0);
export const FTRACE_KEYWORD = new Keyword('FTRACE', WATCHED, 0);
export const STLIMIT_KEYWORD = new Keyword('STLIMIT', WATCHED, 0);
export const ERRTEXT_KEYWORD = new Keyword('ERRTEXT', DERIVED, 0);
export const FILL_KEYWORD = new Keyword('FILL', DERIVED, 0);
export const ALPHABET_KEYWORD = new Keyword('ALPHABET', PROTECTED, 0);
export const COMPNO_KEYWORD = new Keyword('COMPNO', PROTECTED, 0);
export const DIGITS_KEYWORD = new Keyword('DIGITS', PROTECTED, 0);
export const FATAL_KEYWORD = new Keyword('FATAL', PROTECTED, 0);
export const FILE_KEYWORD = new Keyword('FILE', PROTECTED, 0);
export const FNCLEVEL_KEYWORD = new Keyword('FNCLEVEL', PROTECTED, 0);
export const GCTIME_KEYWORD = new Keyword('GCTIME', PROTECTED, 0);
export const LASTFILE_KEYWORD = new Keyword('LASTFILE', PROTECTED, 0);
export const LASTLINE_KEYWORD = new Keyword('LASTLINE', PROTECTED, 0);
export const LASTNO_KEYWORD = new Keyword('LASTNO', PROTECTED, 0);
export const LCASE_KEYWORD = new Keyword('LCASE', PROTECTED, 0);
export const LINE_KEYWORD = new Keyword('LINE', PROTECTED, 0);
export const MAXINT_KEYWORD = new Keyword('MAXINT', PROTECTED, 0);
export const PARM_KEYWORD = new Keyword('PARM', PROTECTED, 0);
export const PI_KEYWORD = new Keyword('PI', PROTECTED, 0);
export const RTNTYPE_KEYWORD = new Keyword('RTNTYPE', PROTECTED, 0);
export const STCOUNT_KEYWORD = new Keyword('STCOUNT', PROTECTED, 0);
export const STEXEC_KEYWORD = new Keyword('STEXEC', PROTECTED, 0);
export const STFCOUNT_KEYWORD = new Keyword('STFCOUNT', PROTECTED, 0);
export const STNO_KEYWORD = new Keyword('STNO', PROTECTED, 0);
export const UCASE_KEYWORD = new Keyword('UCASE', PROTECTED, 0);
export const ABORT_KEYWORD = new Keyword('ABORT', PRIMITIVE, 0);
export const ARB_KEYWORD = new Keyword('ARB', PRIMITIVE, 0);
export const BAL_KEYWORD = new Keyword('BAL', PRIMITIVE, 0);
export const FAIL_KEYWORD = new Keyword('FAIL', PRIMITIVE, 0);
export const FENCE_KEYWORD = new Keyword('FENCE', PRIMITIVE, 0);
export const REM_KEYWORD = new Keyword('REM', PRIMITIVE, 0);
export const SUCCEED_KEYWORD = new Keyword('SUCCEED', PRIMITIVE, 0);

/** In the order of their names. */
export const KEYWORDS: readonly Keyword[] = [
  ABEND_KEYWORD, ABORT_KEYWORD, ALPHABET_KEYWORD, ANCHOR_KEYWORD, ARB_KEYWORD, BAL_KEYWORD, CASE_KEYWORD, CODE_KEYWORD,
  COMPARE_KEYWORD, COMPNO_KEYWORD, DIGITS_KEYWORD, DUMP_KEYWORD, ERRLIMIT_KEYWORD, ERRTEXT_KEYWORD, ERRTYPE_KEYWORD,
  FAIL_KEYWORD, FATALLIMIT_KEYWORD, FATAL_KEYWORD, FENCE_KEYWORD, FILE_KEYWORD, FILL_KEYWORD, FNCLEVEL_KEYWORD,
  FTRACE_KEYWORD, FULLSCAN_KEYWORD, GCTIME_KEYWORD, GTRACE_KEYWORD, INPUT_KEYWORD, LASTFILE_KEYWORD, LASTLINE_KEYWORD,
  LASTNO_KEYWORD, LCASE_KEYWORD, LINE_KEYWORD, MAXINT_KEYWORD, MAXLNGTH_KEYWORD, OUTPUT_KEYWORD, PARM_KEYWORD,
  PI_KEYWORD, PROFILE_KEYWORD, REM_KEYWORD, RTNTYPE_KEYWORD, STCOUNT_KEYWORD, STEXEC_KEYWORD, STFCOUNT_KEYWORD,
  STLIMIT_KEYWORD, STNO_KEYWORD, SUCCEED_KEYWORD, TRACE_KEYWORD, TRIM_KEYWORD, UCASE_KEYWORD,
];
