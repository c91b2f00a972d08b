/**
 * The parser of statements and expressions, by precedence climbing. It takes text whose continuation lines are already
 * joined. After a fault, which the scanner keeps, the tree that it gives means nothing.
 */
import type { i64 } from '../../machine.ts';
import {
  BAD_LABEL, CRAMPED_OPERATOR, EMPTY_GOTO, ERRONEOUS_GOTO_FIELD, ILLEGAL_CHARACTER, MISSING_OPERAND, MISSING_OPERATOR,
  MISSING_SUBJECT, REPEATED_GOTO, STRAY_BRACKET, STRAY_COMMA, UNCLOSED_DIRECT_GOTO, UNCLOSED_GOTO,
  UNCLOSED_PARENTHESIS, UNCLOSED_SUBSCRIPT, UNOPENED_BRACKET, UNOPENED_PARENTHESIS,
} from './faults.ts';
import type { SyntaxFault } from './faults.ts';
import { ASSIGNING, CONCATENATING, MATCHING, nextInfix, nextPrefix } from './operators.ts';
import {
  BAR, CLOSE, closesBracket, COLON, COMMA, DOUBLE_QUOTE, END_OF_TEXT, endsExpression, endsStatement, EQUALS,
  EXCLAMATION, HASH, isSpace, isDecimal, isEitherCase, isLetter, NEWLINE, OPEN, opensBracket, QUOTE, scanLabel,
  scanLiteral, scanName, scanNumeral, SEMICOLON, STAR,
} from './scanner.ts';
import type { Scanner } from './scanner.ts';
import {
  Assignment, Binary, Call, ComputedGoto, Concatenation, DirectGoto, Expressions, Identifier, Keyword, LabelGoto, Match,
  Replacement, Selection, Statement, StringLiteral, Subscript, Unary,
} from './tree.ts';
import type { Expression, Goto } from './tree.ts';

const LOWER_F = 102;
const LOWER_S = 115;

/** A list that is being read, from its last item back. */
class Gathered {
  constructor(readonly item: Expression, readonly before: Gathered | null, readonly count: i64) {}
}

function gather(before: Gathered | null, item: Expression): Gathered {
  return new Gathered(item, before, before === null ? 1 : before.count + 1);
}

function inOrder(last: Gathered): Expressions {
  const list = new Expressions(last.count);
  for (let link: Gathered | null = last; link !== null; link = link.before) list[link.count - 1] = link.item;
  return list;
}

// Statements

/** Whether a line, or what follows a semicolon, is a comment if it starts with this character. */
export function startsComment(code: i64, spitbol: boolean): boolean {
  return code === STAR || code === HASH || code === EXCLAMATION || code === BAR || (code === SEMICOLON && !spitbol);
}

/** Moves past comments, and tells whether a statement follows. */
export function hasStatement(scanner: Scanner): boolean {
  while (startsComment(scanner.next, scanner.spitbol)) {
    while (scanner.next !== END_OF_TEXT && scanner.next !== NEWLINE) scanner.index++;
  }
  return scanner.next !== END_OF_TEXT;
}

/** The label that starts a statement, or the empty string. */
export function parseLabel(scanner: Scanner): string {
  const first = scanner.next;
  if (isLetter(first) || isDecimal(first)) return scanLabel(scanner);
  if (!isSpace(first) && !endsStatement(first)) scanner.fail(BAD_LABEL, scanner.at);
  return '';
}

/** The rest of a statement after its label, through its semicolon. */
export function parseStatement(scanner: Scanner, label: string): Statement {
  const labelAt = scanner.at - label.length;
  scanner.skipBlanks();
  const at = label.length > 0 || scanner.next === END_OF_TEXT ? labelAt : scanner.at;
  let body: Expression | null = null;
  if (!endsStatement(scanner.next) && scanner.next !== COLON) body = parseBody(scanner);
  if (!endsStatement(scanner.next) && !scanner.take(COLON)) scanner.fail(strayFault(scanner), scanner.at);
  const statement = parseGotos(scanner, at, label, body);
  scanner.take(SEMICOLON);
  return statement;
}

/** An empty statement has a number, but is never run. */
export function isEmpty(statement: Statement): boolean {
  const hasGoto = statement.success !== null || statement.failure !== null;
  return statement.label.length === 0 && statement.body === null && !hasGoto;
}

/** The first blank between operands is a match, and binds as loosely as one. */
function parseBody(scanner: Scanner): Expression {
  if (scanner.next === EQUALS && !scanner.spitbol) return scanner.fail(MISSING_SUBJECT, scanner.at);
  const subject = parseAbove(scanner, CONCATENATING.precedence);
  if (nextInfix(scanner) !== CONCATENATING) return climb(scanner, subject, 0);
  const at = scanner.at;
  const start = scanner.index;
  const pattern = parseAbove(scanner, scanner.spitbol ? MATCHING.precedence : ASSIGNING.precedence);
  if (nextInfix(scanner) !== MATCHING) return climb(scanner, new Match(at, subject, pattern), 0);
  // To SPITBOL, all that stands before a question mark is the subject.
  scanner.index = start;
  return climb(scanner, subject, 0);
}

function parseGotos(scanner: Scanner, at: i64, label: string, body: Expression | null): Statement {
  let success: Goto | null = null;
  let failure: Goto | null = null;
  for (scanner.skipBlanks(); !endsStatement(scanner.next); scanner.skipBlanks()) {
    const start = scanner.at;
    const onSuccess = !isEitherCase(scanner.next, LOWER_F);
    const onFailure = !isEitherCase(scanner.next, LOWER_S);
    if (!onSuccess || !onFailure) scanner.index++;
    const target = parseGoto(scanner);
    if ((onSuccess && success !== null) || (onFailure && failure !== null)) scanner.fail(REPEATED_GOTO, start);
    if (onSuccess) success = target;
    if (onFailure) failure = target;
  }
  return new Statement(at, label, body, success, failure);
}

function parseGoto(scanner: Scanner): Goto {
  scanner.skipBlanks();
  const direct = opensBracket(scanner.next);
  if (direct || scanner.next === OPEN) scanner.index++;
  else scanner.fail(ERRONEOUS_GOTO_FIELD, scanner.at);
  scanner.skipBlanks();
  const at = scanner.at;
  const target = endsExpression(scanner.next) ? scanner.fail(EMPTY_GOTO, at) : parseAbove(scanner, 0);
  close(scanner, direct, direct ? UNCLOSED_DIRECT_GOTO : UNCLOSED_GOTO);
  if (direct) return new DirectGoto(at, target);
  if (target instanceof Identifier) return new LabelGoto(at, target.name);
  return new ComputedGoto(at, target);
}

// Expressions

/** The whole text as one expression, for EVAL. */
export function parseExpression(scanner: Scanner): Expression {
  const expression = parseOptional(scanner);
  if (scanner.next !== END_OF_TEXT) return scanner.fail(strayFault(scanner), scanner.at);
  return expression;
}

function parseOptional(scanner: Scanner): Expression {
  const at = scanner.at;
  scanner.skipBlanks();
  return endsExpression(scanner.next) ? new StringLiteral(at, '') : parseAbove(scanner, 0);
}

/** An expression whose operators all bind more tightly than `floor`. */
function parseAbove(scanner: Scanner, floor: i64): Expression {
  return climb(scanner, parseElement(scanner), floor);
}

function climb(scanner: Scanner, first: Expression, floor: i64): Expression {
  let left = first;
  for (let infix = nextInfix(scanner); infix.precedence > floor; infix = nextInfix(scanner)) {
    const at = scanner.at;
    scanner.index += infix.width;
    if (infix === CONCATENATING) {
      left = parseConcatenation(scanner, left);
    } else if (infix === ASSIGNING) {
      left = assignment(at, left, parseOptional(scanner));
    } else {
      scanner.skipBlanks();
      const right = parseAbove(scanner, infix.toRight ? infix.precedence - 1 : infix.precedence);
      left = infix === MATCHING ? new Match(at, left, right) : new Binary(at, infix.sign, left, right);
    }
  }
  return left;
}

function parseConcatenation(scanner: Scanner, first: Expression): Expression {
  const at = scanner.at;
  let parts = gather(null, first);
  do {
    parts = gather(parts, parseAbove(scanner, CONCATENATING.precedence));
  } while (nextInfix(scanner) === CONCATENATING);
  return new Concatenation(at, inOrder(parts));
}

/** To assign to a match is to replace what it matched, and to the left of `=` a blank is a match. */
export function assignment(at: i64, target: Expression, value: Expression): Expression {
  if (target instanceof Match) return new Replacement(target.at, target.subject, target.pattern, value);
  if (!(target instanceof Concatenation)) return new Assignment(at, target, value);
  const parts = target.parts;
  const rest = new Expressions(parts.length - 1);
  for (let index = 0; index < rest.length; index++) rest[index] = parts[index + 1];
  return new Replacement(target.at, parts[0], rest.length === 1 ? rest[0] : new Concatenation(target.at, rest), value);
}

function parseElement(scanner: Scanner): Expression {
  const at = scanner.at;
  const prefix = nextPrefix(scanner);
  if (prefix.length === 0) return parseSubscripts(scanner, parsePrimary(scanner));
  scanner.index++;
  const operand = parseElement(scanner);
  if (prefix === '&' && operand instanceof Identifier) return new Keyword(at, operand.name);
  return new Unary(at, prefix, operand);
}

function parsePrimary(scanner: Scanner): Expression {
  const at = scanner.at;
  const first = scanner.next;
  if (isLetter(first)) {
    const name = scanName(scanner);
    return scanner.take(OPEN) ? new Call(at, name, parseArguments(scanner)) : new Identifier(at, name);
  }
  if (isDecimal(first)) return scanNumeral(scanner);
  if (first === QUOTE || first === DOUBLE_QUOTE) return scanLiteral(scanner);
  if (scanner.take(OPEN)) {
    const choices = parseList(scanner, false);
    return choices.length === 1 ? choices[0] : new Selection(at, choices);
  }
  if (isSpace(first) || endsExpression(first)) return scanner.fail(MISSING_OPERAND, at);
  return scanner.fail(opensBracket(first) ? STRAY_BRACKET : ILLEGAL_CHARACTER, at);
}

function parseArguments(scanner: Scanner): Expressions {
  scanner.skipBlanks();
  return scanner.take(CLOSE) ? new Expressions(0) : parseList(scanner, false);
}

function parseSubscripts(scanner: Scanner, primary: Expression): Expression {
  let element = primary;
  while (opensBracket(scanner.next)) {
    const at = scanner.at;
    scanner.index++;
    element = new Subscript(at, element, parseList(scanner, true));
  }
  return element;
}

function parseList(scanner: Scanner, inBrackets: boolean): Expressions {
  let items = gather(null, parseOptional(scanner));
  while (scanner.take(COMMA)) items = gather(items, parseOptional(scanner));
  close(scanner, inBrackets, inBrackets ? UNCLOSED_SUBSCRIPT : UNCLOSED_PARENTHESIS);
  return inOrder(items);
}

function close(scanner: Scanner, bracket: boolean, unclosed: SyntaxFault): void {
  const next = scanner.next;
  if (bracket ? closesBracket(next) : next === CLOSE) scanner.index++;
  else scanner.fail(endsExpression(next) ? unclosed : strayFault(scanner), scanner.at);
}

/** What is wrong with the character after a complete expression. */
function strayFault(scanner: Scanner): SyntaxFault {
  const next = scanner.next;
  if (next === COMMA) return STRAY_COMMA;
  if (next === CLOSE) return UNOPENED_PARENTHESIS;
  if (closesBracket(next)) return UNOPENED_BRACKET;
  if (nextPrefix(scanner).length > 0) return CRAMPED_OPERATOR;
  const startsOperand = isLetter(next) || isDecimal(next) || next === QUOTE || next === DOUBLE_QUOTE || next === OPEN;
  return startsOperand ? MISSING_OPERATOR : ILLEGAL_CHARACTER;
}
