/** The operators: how each is spelled in each dialect, and how tightly the binary ones bind. */
import type { i64 } from '../../machine.ts';
import {
  AMPERSAND, AT_SIGN, BACKSLASH, BAR, CARET, DOLLAR, DOT, endsExpression, EQUALS, EXCLAMATION, HASH, isSpace, MINUS,
  PERCENT, PLUS, QUESTION, SLASH, STAR, TILDE, UNDERSCORE,
} from './scanner.ts';
import type { Scanner } from './scanner.ts';

export class Infix {
  constructor(readonly sign: string, readonly precedence: i64, readonly toRight: boolean, readonly width: i64) {}
}

export const NO_INFIX = new Infix('', 0, false, 0);
export const ASSIGNING = new Infix('=', 1, true, 1);
export const MATCHING = new Infix('?', 2, false, 1);
const FREE_AMPERSAND = new Infix('&', 3, false, 1);
const ALTERNATING = new Infix('|', 4, false, 1);
export const CONCATENATING = new Infix(' ', 5, false, 0);
const FREE_AT = new Infix('@', 6, false, 1);
const FREE_AT_TO_RIGHT = new Infix('@', 6, true, 1);
const ADDING = new Infix('+', 7, false, 1);
const SUBTRACTING = new Infix('-', 7, false, 1);
const FREE_HASH = new Infix('#', 8, false, 1);
const DIVIDING = new Infix('/', 9, false, 1);
const MULTIPLYING = new Infix('*', 10, false, 1);
const FREE_PERCENT = new Infix('%', 11, false, 1);
const RAISING = new Infix('**', 12, true, 1);
const RAISING_BY_STARS = new Infix('**', 12, true, 2);
const ASSIGNING_AT_ONCE = new Infix('$', 13, false, 1);
const ASSIGNING_ON_SUCCESS = new Infix('.', 13, false, 1);
const FREE_TILDE = new Infix('~', 14, true, 1);
const FREE_QUESTION = new Infix('?', 15, false, 1);

/** The operator after an operand. It moves past the blanks before it, and nothing is an operator without them. */
export function nextInfix(scanner: Scanner): Infix {
  scanner.skipBlanks();
  if (endsExpression(scanner.next) || !isSpace(scanner.ahead(-1))) return NO_INFIX;
  const infix = infixSpelled(scanner);
  const after = scanner.ahead(infix.width);
  if (isSpace(after)) return infix;
  if (infix === ASSIGNING && (endsExpression(after) || !scanner.spitbol)) return infix;
  return CONCATENATING;
}

function infixSpelled(scanner: Scanner): Infix {
  switch (scanner.next) {
    case EQUALS: case UNDERSCORE: return ASSIGNING;
    case QUESTION: return scanner.plusOperators ? MATCHING : FREE_QUESTION;
    case AMPERSAND: return FREE_AMPERSAND;
    case BAR: return ALTERNATING;
    case EXCLAMATION: return scanner.spitbol ? RAISING : ALTERNATING;
    case AT_SIGN: return scanner.spitbol ? FREE_AT_TO_RIGHT : FREE_AT;
    case PLUS: return ADDING;
    case MINUS: return SUBTRACTING;
    case HASH: return FREE_HASH;
    case SLASH: return DIVIDING;
    case STAR: return scanner.ahead(1) === STAR ? RAISING_BY_STARS : MULTIPLYING;
    case PERCENT: return FREE_PERCENT;
    case CARET: return RAISING;
    case DOLLAR: return ASSIGNING_AT_ONCE;
    case DOT: return ASSIGNING_ON_SUCCESS;
    case TILDE: case BACKSLASH: return FREE_TILDE;
    default: return CONCATENATING;
  }
}

/** The unary operator that the next character is, or the empty string. */
export function nextPrefix(scanner: Scanner): string {
  switch (scanner.next) {
    case BACKSLASH: return '~';
    case EXCLAMATION: return scanner.spitbol ? '!' : '|';
    case CARET: return '!';
    case TILDE: case QUESTION: case DOLLAR: case DOT: case PERCENT: case STAR: case SLASH: case HASH: case PLUS:
    case MINUS: case AT_SIGN: case BAR: case AMPERSAND: case EQUALS:
      return scanner.text.slice(scanner.index, scanner.index + 1);
    default: return '';
  }
}
