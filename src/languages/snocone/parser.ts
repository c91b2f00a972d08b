/**
 * Snocone, after Koenig, "The Snocone Programming Language". Each control structure becomes SNOBOL4 statements with
 * gotos, and each declaration a call of DEFINE or DATA that runs before the first statement.
 */
import {
  Assignment, Call, type Expression, Identifier, LabelGoto, Statement, StringLiteral,
} from '../../../runtime/snobol4/syntax/tree.ts';
import { isStackOverflow } from '../../source/depth.ts';
import { note, reject } from '../../source/diagnostic.ts';
import { Faults } from '../../source/faults.ts';
import type { Files, Position, Source } from '../../source/source.ts';
import type { DialectName, Program } from '../snobol4/program.ts';
import { ExpressionParser, isComparison, listOf } from './expressions.ts';
import { Cursor, type Token, tokenize } from './lexer.ts';

const RESERVED_LABELS = ['end', 'return', 'freturn', 'nreturn', 'abort', 'continue'];

export function parseProgram(
  sources: readonly Source[],
  files: Files,
  folders: readonly string[],
  dialect: DialectName,
): Program {
  const faults = new Faults();
  const tokens = tokenize(sources, files, folders, faults);
  const statements = new Parser(tokens, dialect, faults).program();
  faults.settle();
  return {
    dialect,
    statements: statements.map((statement, index) => ({ statement, number: index + 1, mustSucceed: false })),
    start: 0,
    foldsCase: true,
    plusOperators: true,
    readsData: false,
    data: '',
    firstArgument: 1,
    position: (at) => tokens[at].at,
  };
}

class Parser {
  private readonly cursor: Cursor;
  private readonly expressions: ExpressionParser;
  private readonly declarations: Statement[] = [];
  private readonly statements: Statement[] = [];
  private readonly labels = new Map<string, Position>();
  private readonly procedures = new Map<string, Position>();
  /** The label of the next statement. */
  private pending = '';
  private inventions = 0;
  /** The name of the procedure that is being read. */
  private procedure: string | undefined;

  constructor(tokens: readonly Token[], private readonly dialect: DialectName, private readonly faults: Faults) {
    this.cursor = new Cursor(tokens);
    this.expressions = new ExpressionParser(this.cursor, (name) => this.spell(name));
  }

  program(): Statement[] {
    const { cursor } = this;
    try {
      for (this.skipSeparators(); cursor.peek().kind !== 'end'; this.skipSeparators()) this.recovering();
    } catch (cause) {
      if (!isStackOverflow(cause)) throw cause;
      this.faults.report('this statement is nested too deeply', cursor.peek().at);
    }
    this.place(this.spell('end'));
    this.emit(cursor.at, null);
    return [...this.declarations, ...this.statements];
  }

  private spell(name: string): string {
    return this.dialect === 'spitbol' ? name : name.toUpperCase();
  }

  // Making statements

  /** No name in Snocone has a point. */
  private invent(): string {
    return this.spell(`l.${++this.inventions}`);
  }

  private place(label: string): void {
    if (this.pending !== '') this.emit(this.cursor.at, null);
    this.pending = label;
  }

  private emit(at: number, body: Expression | null, onSuccess?: string, onFailure?: string): void {
    const success = onSuccess === undefined ? null : new LabelGoto(at, onSuccess);
    const failure = onFailure === undefined ? null : onFailure === onSuccess ? success : new LabelGoto(at, onFailure);
    this.statements.push(new Statement(at, this.pending, body, success, failure));
    this.pending = '';
  }

  private jump(at: number, label: string): void {
    this.emit(at, null, label, label);
  }

  private declare(at: number, callee: string, ...texts: string[]): void {
    const call = new Call(at, this.spell(callee), listOf(texts.map((text) => new StringLiteral(at, text))));
    this.declarations.push(new Statement(at, '', call, null, null));
  }

  // Reading statements

  private skipSeparators(): void {
    while (this.cursor.take(';') || this.cursor.take('\n'));
  }

  private atEndOfStatement(): boolean {
    const { cursor } = this;
    return cursor.peek().kind === 'end' || ['\n', ';', '}', 'else', 'while'].some((text) => cursor.sees(text));
  }

  /** A statement of a block or of the program. An error costs it, with its body and its `else`. */
  private recovering(): void {
    const { cursor, procedure } = this;
    const [start, { at }] = [cursor.at, cursor.peek()];
    try {
      this.statement();
    } catch (cause) {
      this.faults.caught(cause, at);
      this.procedure = procedure;
      for (let from = start; from === start || cursor.sees('else') || cursor.sees('{'); from = cursor.at) {
        cursor.skipFaulty(from);
        this.skipSeparators();
        if (cursor.peek().kind === 'end') break;
      }
    }
  }

  private statement(): void {
    const { cursor } = this;
    cursor.take('\n');
    while (cursor.peek().kind === 'name' && cursor.sees(':', 1)) this.label();
    const { at } = cursor;
    if (cursor.take('{')) this.block();
    else if (cursor.take('if')) this.conditional(at);
    else if (cursor.take('while')) this.loop(at, this.condition(), null);
    else if (cursor.take('for')) this.forLoop(at);
    else if (cursor.take('do')) this.doLoop();
    else if (cursor.take('procedure')) this.procedureDeclaration(at);
    else if (cursor.take('struct')) this.structDeclaration(at);
    else if (cursor.sees('else')) reject("this 'else' follows no 'if'", cursor.peek().at);
    else this.simpleStatement(at);
  }

  private label(): void {
    const { at } = this.cursor.peek();
    const name = this.cursor.name('a label');
    if (RESERVED_LABELS.includes(name)) reject(`the label '${name}' is reserved`, at);
    this.defineOnce(this.labels, 'label', name, at);
    this.place(this.spell(name));
    this.cursor.advance();
  }

  private defineOnce(defined: Map<string, Position>, what: string, name: string, at: Position): void {
    const first = defined.get(name);
    const message = `the ${what} '${name}' is defined twice`;
    if (first) this.faults.report(message, at, note('it is first defined here', first));
    else defined.set(name, at);
  }

  private simpleStatement(at: number): void {
    const { cursor } = this;
    const exit = ['return', 'freturn', 'nreturn'].find((word) => cursor.take(word));
    if (exit) {
      this.leave(at, exit);
    } else if (cursor.take('goto') || (cursor.sees('to', 1) && cursor.take('go') && cursor.take('to'))) {
      this.jump(at, this.spell(cursor.name('a label')));
    } else {
      this.emit(at, this.expressions.parse());
    }
    if (!this.atEndOfStatement()) cursor.fail('an operator or the end of the statement');
  }

  /** If the expression fails, the procedure still returns, with the value that its variable had. */
  private leave(at: number, exit: string): void {
    const { cursor, procedure } = this;
    let body: Expression | null = null;
    if (exit !== 'freturn' && !this.atEndOfStatement()) {
      if (procedure === undefined) reject(`only a procedure can ${exit} a value`, cursor.peek().at);
      body = new Assignment(at, new Identifier(at, procedure), this.expressions.parse());
    }
    this.emit(at, body, this.spell(exit), this.spell(exit));
  }

  private block(): void {
    for (this.skipSeparators(); !this.cursor.take('}'); this.skipSeparators()) {
      if (this.cursor.peek().kind === 'end') this.cursor.fail("'}'");
      this.recovering();
    }
  }

  private condition(): Expression {
    return this.expressions.parenthesized("'('");
  }

  private conditional(at: number): void {
    const otherwise = this.invent();
    this.emit(at, this.condition(), undefined, otherwise);
    this.statement();
    this.skipSeparators();
    if (!this.cursor.take('else')) return this.place(otherwise);
    const after = this.invent();
    this.jump(at, after);
    this.place(otherwise);
    this.statement();
    this.place(after);
  }

  private loop(at: number, test: Expression, step: Expression | null): void {
    const [again, after] = [this.invent(), this.invent()];
    this.place(again);
    this.emit(at, test, undefined, after);
    this.statement();
    this.emit(at, step, again, again);
    this.place(after);
  }

  private forLoop(at: number): void {
    const [first, second, third] = ['(', ',', ','].map((before) => {
      this.cursor.expect(before);
      return this.expressions.parse();
    });
    this.cursor.expect(')');
    this.emit(at, first);
    // The paper puts the step second. A comparison is no use as a step, so one there shows the order of C.
    if (isComparison(second)) this.loop(at, second, third);
    else this.loop(at, third, second);
  }

  private doLoop(): void {
    const again = this.invent();
    this.place(again);
    this.statement();
    this.skipSeparators();
    const { at } = this.cursor;
    this.cursor.expect('while');
    this.emit(at, this.condition(), again);
  }

  private names(): string {
    const { cursor } = this;
    const names: string[] = [];
    if (cursor.peek().kind !== 'name') return '';
    do {
      names.push(this.spell(cursor.name('a name')));
    } while (cursor.take(','));
    return names.join(',');
  }

  private procedureDeclaration(at: number): void {
    const { cursor } = this;
    const position = cursor.peek().at;
    if (this.procedure !== undefined) reject('a procedure cannot be declared inside another', position);
    const written = cursor.name('the name of the procedure');
    this.defineOnce(this.procedures, 'procedure', written, position);
    const name = this.spell(written);
    cursor.expect('(');
    const parameters = this.names();
    cursor.expect(')');
    // A label may have the name of a procedure, so the entry has another.
    const [entry, after] = [this.invent(), this.invent()];
    this.declare(at, 'define', `${name}(${parameters})${this.names()}`, entry);
    this.jump(at, after);
    this.place(entry);
    this.procedure = name;
    cursor.take('\n');
    cursor.expect('{');
    this.block();
    this.procedure = undefined;
    this.jump(cursor.at - 1, this.spell('return'));
    this.place(after);
  }

  private structDeclaration(at: number): void {
    const { cursor } = this;
    const name = this.spell(cursor.name('the name of the structure'));
    cursor.take('\n');
    cursor.expect('{');
    this.declare(at, 'data', `${name}(${this.names()})`);
    cursor.take('\n');
    cursor.expect('}');
  }
}
