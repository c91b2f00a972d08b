/** What can be wrong with a statement, in the words of each dialect. EVAL and CODE leave these in &ERRTEXT. */
import type { i64 } from '../../machine.ts';

export class SyntaxFault {
  /** Only SPITBOL numbers them. */
  constructor(readonly number: i64, readonly spitbol: string, readonly snobol4: string) {}
}

const ILLEGAL_ELEMENT = 'Illegal character in element';
const BAD_BREAK = 'Erroneous or missing break character';
const BAD_GOTO = 'Error in goto';

export const BAD_LABEL = new SyntaxFault(214, 'bad label or misplaced continuation line', 'Erroneous label');
export const BAD_START =
  new SyntaxFault(215, 'syntax error: undefined or erroneous entry label', 'Erroneous END statement');
export const MISSING_END = new SyntaxFault(216, 'syntax error: missing end line', 'Missing END statement');
export const REPEATED_LABEL = new SyntaxFault(217, 'syntax error: duplicate label', 'Previously defined label');
export const REPEATED_GOTO = new SyntaxFault(218, 'syntax error: duplicated goto field', BAD_GOTO);
export const EMPTY_GOTO = new SyntaxFault(219, 'syntax error: empty goto field', BAD_GOTO);
export const MISSING_OPERATOR =
  new SyntaxFault(220, 'syntax error: missing operator', 'Binary operator missing or in error');
export const MISSING_OPERAND = new SyntaxFault(221, 'syntax error: missing operand', ILLEGAL_ELEMENT);
export const MISSING_SUBJECT = new SyntaxFault(221, 'syntax error: missing operand', 'Erroneous subject');
export const STRAY_BRACKET = new SyntaxFault(222, 'syntax error: invalid use of left bracket', ILLEGAL_ELEMENT);
export const STRAY_COMMA = new SyntaxFault(223, 'syntax error: invalid use of comma', BAD_BREAK);
export const UNOPENED_PARENTHESIS = new SyntaxFault(224, 'syntax error: unbalanced right parenthesis', BAD_BREAK);
export const UNOPENED_BRACKET = new SyntaxFault(225, 'syntax error: unbalanced right bracket', BAD_BREAK);
export const UNCLOSED_PARENTHESIS = new SyntaxFault(226, 'syntax error: missing right paren', BAD_BREAK);
export const UNCLOSED_GOTO = new SyntaxFault(227, 'syntax error: right paren missing from goto', BAD_GOTO);
export const UNCLOSED_DIRECT_GOTO = new SyntaxFault(228, 'syntax error: right bracket missing from goto', BAD_GOTO);
export const UNCLOSED_SUBSCRIPT = new SyntaxFault(229, 'syntax error: missing right array bracket', BAD_BREAK);
export const ILLEGAL_CHARACTER = new SyntaxFault(230, 'syntax error: illegal character', ILLEGAL_ELEMENT);
export const BAD_NUMERAL = new SyntaxFault(231, 'syntax error: invalid numeric item', ILLEGAL_ELEMENT);
export const LARGE_INTEGER = new SyntaxFault(231, 'syntax error: invalid numeric item', 'Erroneous integer');
export const LARGE_REAL = new SyntaxFault(231, 'syntax error: invalid numeric item', 'Erroneous real number');
export const UNCLOSED_LITERAL = new SyntaxFault(232, 'syntax error: unmatched string quote', 'Unclosed literal');
export const CRAMPED_OPERATOR = new SyntaxFault(233, 'syntax error: invalid use of operator', ILLEGAL_ELEMENT);
export const ERRONEOUS_GOTO_FIELD = new SyntaxFault(234, 'syntax error: goto field incorrect', BAD_GOTO);
