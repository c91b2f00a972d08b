/** Parses Summer's expressions and blocks. A fault costs the statement that holds it, and no more. */
import { error, reject } from '../../source/diagnostic.ts';
import type { Position } from '../../source/source.ts';
import type {
  Block, Branch, CaseEntry, DataDeclaration, Dimensions, Expression, Identifier, Literal, TableEntry,
} from './ast.ts';
import { adviceOn } from './habits.ts';
import { stringValue, type Token } from './lexer.ts';
import { type Arity, priorityOf, type Symbols } from './operators.ts';
import type { Reader } from './reader.ts';

/** The tokens that can end a block. */
const ENDINGS = [')', ']', ',', 'elif', 'else', 'fi', 'default', 'esac', 'od', 'rof', 'yrt'];

const DEEPEST = 300;

export class ExpressionParser {
  private depth = 0;

  /** `declared` has the operator symbols met so far, and `anywhere` those of the whole program. */
  constructor(
    private readonly reader: Reader,
    private readonly declared: Symbols,
    private readonly anywhere: Symbols,
  ) {}

  expression(loosest = 0): Expression {
    return this.nested(() => this.operations(loosest));
  }

  /** Every phase recurs over the tree, so its depth has a limit. */
  private nested<Result>(parse: () => Result): Result {
    if (this.depth === DEEPEST) reject('this is nested too deeply', this.reader.token.at);
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  private operations(loosest: number): Expression {
    let left = this.monadic();
    for (let name = this.symbol('dyadic'); name && priorityOf(name) >= loosest; name = this.symbol('dyadic')) {
      const { at } = this.reader.take(name.length);
      const priority = priorityOf(name);
      if (name === ':=') left = { kind: 'assign', at, target: left, value: this.expression(priority) };
      else if (name === '&' || name === '|') left = this.series(name, left, at);
      else left = { kind: 'dyadic', at, name, left, right: this.expression(priority + 1) };
    }
    return left;
  }

  private series(name: '&' | '|', first: Expression, at: Position): Expression {
    const operands = [first];
    do operands.push(this.expression(priorityOf(name) + 1));
    while (this.symbol('dyadic') === name && this.reader.take(1));
    return { kind: name === '&' ? 'and' : 'or', at, operands };
  }

  /** The operator that comes next, if any. A colon that starts none is a delimiter. */
  private symbol(arity: Arity): string | undefined {
    const { kind, text, at } = this.reader.token;
    if (kind !== 'operator') return undefined;
    const signed = this.touchesNumber();
    const length = this.declared.first(text, arity, signed) || this.anywhere.first(text, arity, signed);
    if (length > 0) return text.slice(0, length);
    if (/^:(?!=)/.test(text)) return undefined;
    if (arity === 'monadic') return undefined;
    const advice = adviceOn(text) || '\nA program declares its own operators with op.';
    return reject(`'${text}' is not an operator${advice}`, at);
  }

  private touchesNumber(): boolean {
    const { token, following } = this.reader;
    const isNumber = following.kind === 'integer' || following.kind === 'real';
    return isNumber && following.at.offset === token.at.offset + token.text.length;
  }

  private monadic(): Expression {
    const { reader } = this;
    if (reader.sees('+', '-') && this.touchesNumber()) return this.suffixes(this.number(reader.take()));
    const name = this.symbol('monadic');
    if (!name) return this.suffixes(this.unit());
    const { at } = reader.take(name.length);
    const operand = this.nested(() => this.monadic());
    return name === '~' ? { kind: 'not', at, operand } : { kind: 'monadic', at, name, operand };
  }

  private suffixes(unit: Expression): Expression {
    const { reader } = this;
    for (let object = unit; ; ) {
      if (reader.accept('.')) object = { kind: 'select', ...reader.name(), object, actuals: this.actuals() };
      else if (reader.sees('[')) {
        const opener = reader.take();
        object = { kind: 'subscript', at: opener.at, object, index: this.expression() };
        reader.close(']', opener);
      } else return object;
    }
  }

  private actuals(): Expression[] | null {
    return this.reader.sees('(') ? this.reader.enclosed('(', ')', () => this.expression()) : null;
  }

  private unit(): Expression {
    const { reader } = this;
    const { kind, text, at } = reader.token;
    if (kind === 'name') return { kind: 'identifier', ...reader.name(), actuals: this.actuals() };
    if (kind === 'integer' || kind === 'real') return this.number();
    if (kind === 'string') return { kind, at, value: stringValue(reader.take()) };
    switch (text) {
      case 'undefined':
        reader.take();
        if (reader.accept('(')) reader.expect(')');
        return { kind: text, at };
      case 'self':
      case 'subject':
      case 'freturn':
        reader.take();
        return { kind: text, at };
      case 'return':
        return this.return(reader.take());
      case 'assert':
        reader.take();
        return { kind: text, at, operand: this.test() };
      case '(':
        return this.closedBlock(')', reader.take());
      case '[':
        return this.denotation();
      case 'array':
      case 'table':
        return this.structure(reader.take());
      case 'if':
        return this.if(reader.take());
      case 'case':
        return this.case(reader.take());
      case 'while':
        return this.while(reader.take());
      case 'for':
        return this.for(reader.take());
      case 'scan':
        return this.scan(reader.take());
      case 'try':
        return this.try(reader.take());
      default:
        return reader.expected('an expression');
    }
  }

  private number(sign?: Token): Literal {
    const token = this.reader.take();
    const { at } = sign ?? token;
    const text = (sign?.text ?? '') + token.text;
    if (token.kind === 'real') {
      if (!Number.isFinite(Number(text))) this.reader.errors.push(error('this real is too large', at));
      return { kind: 'real', at, value: Number(text) };
    }
    const value = BigInt(text);
    if (value !== BigInt.asIntN(64, value)) this.reader.errors.push(error('this integer does not fit in 64 bits', at));
    return { kind: 'integer', at, value };
  }

  private return({ at }: Token): Expression {
    const { reader } = this;
    if (reader.sees('(')) return { kind: 'return', at, value: this.closedBlock(')', reader.take()) };
    if (['name', 'integer', 'real', 'string'].includes(reader.token.kind) && reader.token.at.line === at.line) {
      reject('the value of a return stands in parentheses', reader.token.at);
    }
    return { kind: 'return', at, value: null };
  }

  private test(): Expression {
    const operand = this.expression();
    const { at } = this.reader.token;
    if (this.reader.accept('fails')) return { kind: 'not', at, operand };
    this.reader.accept('succeeds');
    return operand;
  }

  private if(opener: Token): Expression {
    const { reader } = this;
    const branches: Branch[] = [];
    do {
      const test = this.test();
      reader.expect('then');
      branches.push({ test, body: this.block() });
    } while (reader.accept('elif'));
    const otherwise = reader.accept('else') ? this.block() : null;
    reader.close('fi', opener, otherwise?.body[0].kind === 'if' ? "'fi' (or 'elif' for 'else if')" : undefined);
    return { kind: 'if', at: opener.at, branches, otherwise };
  }

  private case(opener: Token): Expression {
    const { reader } = this;
    const selector = this.expression();
    reader.expect('of');
    const entries: CaseEntry[] = [];
    while (!reader.sees('default', 'esac')) {
      entries.push(this.caseEntry());
      if (!reader.accept(',')) break;
    }
    const otherwise = reader.accept('default') && reader.expect(':') ? this.block() : null;
    reader.close('esac', opener);
    return { kind: 'case', at: opener.at, selector, entries, otherwise };
  }

  /** Only what follows an expression tells whether it is one more key or the start of the block. */
  private caseEntry(): CaseEntry {
    const { reader } = this;
    const keys = [this.expression()];
    reader.expect(':');
    for (;;) {
      const start = reader.end;
      if (reader.sees('var', 'const')) return { keys, body: this.block() };
      const next = this.statement();
      if (!reader.accept(':')) return { keys, body: this.block(start, next) };
      keys.push(next);
    }
  }

  private while({ at }: Token): Expression {
    return { kind: 'while', at, test: this.test(), body: this.closedBlock('od', this.reader.expect('do')) };
  }

  private for({ at }: Token): Expression {
    const { reader } = this;
    const variable: Identifier = { kind: 'identifier', ...reader.name(), actuals: null };
    reader.expect('in');
    return { kind: 'for', at, variable, source: this.expression(), body: this.closedBlock('od', reader.expect('do')) };
  }

  private scan(opener: Token): Expression {
    const subject = this.expression();
    this.reader.expect('for');
    return { kind: 'scan', at: opener.at, subject, body: this.closedBlock('rof', opener) };
  }

  private try(opener: Token): Expression {
    const { reader } = this;
    const attempts = reader.list(() => this.expression());
    if (reader.sees(';')) {
      reject("the attempts of a 'try' are separated by commas\nA sequence stands in parentheses.", reader.token.at);
    }
    const until = reader.accept('until') ? this.block() : null;
    reader.close('yrt', opener);
    return { kind: 'try', at: opener.at, attempts, until };
  }

  /** `array(size, fill) init [...]` or `table(size, fill) init [...]` */
  private structure({ text, at }: Token): Expression {
    const { reader } = this;
    const operands = reader.enclosed('(', ')', () => this.expression());
    if (operands.length !== 2) reject(`${text} takes a size and a default value, as in ${text}(10, 0)`, at);
    const dimensions: Dimensions = { size: operands[0], fill: operands[1] };
    const initialized = reader.following.text === '[' && reader.accept('init');
    const entries = initialized ? reader.enclosed('[', ']', () => this.entry()) : [];
    return this.filled(text === 'table', dimensions, entries, at);
  }

  private denotation(): Expression {
    const { at } = this.reader.token;
    const entries = this.reader.enclosed('[', ']', () => this.entry());
    return this.filled(entries.length > 0 && entries[0].keys.length > 0, null, entries, at);
  }

  private filled(isTable: boolean, dimensions: Dimensions | null, entries: TableEntry[], at: Position): Expression {
    const odd = entries.find(({ keys }) => keys.length > 0 !== isTable);
    const message = isTable ? 'an entry of a table needs a key and a colon' : 'an element of an array has no key';
    if (odd) this.reader.errors.push(error(message, (odd.keys[0] ?? odd.value).at));
    if (isTable) return { kind: 'table', at, dimensions, entries };
    return { kind: 'array', at, dimensions, elements: entries.map(({ value }) => value) };
  }

  private entry(): TableEntry {
    const keys: Expression[] = [];
    let value = this.expression();
    for (; this.reader.accept(':'); value = this.expression()) keys.push(value);
    return { keys, value };
  }

  private closedBlock(closer: string, opener: Token): Block {
    const block = this.block();
    this.reader.close(closer, opener);
    return block;
  }

  /** A declaration that follows an expression starts a block of its own, which holds the rest. */
  block(at = this.reader.end, first?: Expression): Block {
    const { reader } = this;
    const declarations: DataDeclaration[] = [];
    while (!first && reader.sees('var', 'const')) this.data(declarations);
    const body = [first ?? this.statement()];
    const rest = () => this.nested(() => this.block());
    while (this.separator()) body.push(reader.sees('var', 'const') ? rest() : this.statement());
    return { kind: 'block', at, declarations, body, end: reader.token.at };
  }

  private get atEnding(): boolean {
    return this.reader.atLandmark || this.reader.sees(...ENDINGS);
  }

  private statement(): Expression {
    const { reader } = this;
    const empty = { kind: 'empty', at: reader.token.at } as const;
    return this.atEnding || reader.sees(';') ? empty : (reader.recovering(() => this.test()) ?? empty);
  }

  /** Whether another statement follows. At the end of a line, a missing semicolon is reported and supplied. */
  private separator(): boolean {
    const { reader } = this;
    if (reader.accept(';')) return true;
    if (this.atEnding) return false;
    if (reader.token.at.line > reader.end.line && !reader.sees('init', 'then', 'do', 'until')) {
      reader.report(error("expected ';' at the end of this line", reader.end));
      return true;
    }
    const wanted = reader.sees(':') ? "';' (the entries of a case are separated by commas)" : "';'";
    reader.recovering(() => reader.expected(wanted));
    return reader.accept(';');
  }

  /** `var a, b := 1;` or `const c := 2;` */
  data(declarations: { push(declaration: DataDeclaration): unknown }): void {
    const { reader } = this;
    const isConstant = reader.take().text === 'const';
    reader.recovering(() => {
      do {
        const name = reader.name();
        const hasValue = this.symbol('dyadic') === ':=' && reader.take(2);
        if (!hasValue && (isConstant || reader.sees('='))) reader.expected("':='");
        const value = hasValue ? this.expression() : null;
        if (isConstant && value) declarations.push({ kind: 'constant', ...name, value });
        else declarations.push({ kind: 'variable', ...name, value });
      } while (reader.accept(','));
    });
    this.terminator();
  }

  /** The semicolon after a declaration, which the last in a block, a class or a file may do without. */
  terminator(): void {
    const { reader } = this;
    if (reader.accept(';') || reader.token.kind === 'end' || reader.atCloser || reader.sees('end')) return;
    if (reader.token.at.line > reader.end.line) reader.report(error("expected ';' after the declaration", reader.end));
    else reader.recovering(() => reader.expected("';'"));
    reader.accept(';');
  }
}
