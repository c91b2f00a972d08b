/** Parses Summer's declarations. It gives a tree for any text, without the parts that it reports as faulty. */
import { isStackOverflow, TOO_DEEP } from '../../source/depth.ts';
import { type Diagnostic, error, inSourceOrder, note } from '../../source/diagnostic.ts';
import type { Source } from '../../source/source.ts';
import type {
  Association, Block, ClassDeclaration, Declaration, Expression, MemberDeclaration, Name, ProcedureDeclaration,
} from './ast.ts';
import { ExpressionParser } from './expressions.ts';
import { type Token, tokenize } from './lexer.ts';
import { type Arity, FIXED, Symbols } from './operators.ts';
import { Reader } from './reader.ts';

export interface Parsed {
  readonly declarations: readonly Declaration[];
  readonly errors: readonly Diagnostic[];
}

/** The files are parts of one program. */
export function parse(sources: readonly Source[]): Parsed {
  const files = sources.map(tokenize).map(({ tokens, errors }) => ({
    tokens: tokens.filter(({ kind }) => kind !== 'comment'),
    comments: tokens.filter(({ kind }) => kind === 'comment'),
    errors,
  }));
  const [declared, anywhere] = [new Symbols(), new Symbols()];
  for (const { tokens } of files) declareOperators(tokens, anywhere);
  const declarations = files.flatMap(({ tokens, errors }) => {
    const reader = new Reader(tokens, errors);
    try {
      return new Parser(reader, new ExpressionParser(reader, declared, anywhere), declared).file();
    } catch (cause) {
      if (!isStackOverflow(cause)) throw cause;
      errors.push(error(TOO_DEEP, reader.token.at));
      return [];
    }
  });
  return { declarations, errors: files.flatMap(({ errors, comments }) => blameComments(errors, comments)) };
}

/** A comment that was meant to end with its line ends at the next one's start, whose words are then taken for code. */
function blameComments(errors: readonly Diagnostic[], comments: readonly Token[]): Diagnostic[] {
  const long = comments.filter(({ text }) => text.includes('\n'));
  const byLastLine = new Map(long.map(({ text, at }) => [at.line + text.split('\n').length - 1, at]));
  return inSourceOrder(errors).flatMap((fault) => {
    const start = fault.severity === 'error' ? byLastLine.get(fault.at?.line ?? 0) : undefined;
    return start ? [fault, note('a comment starts here, and lasts until the next #', start)] : fault;
  });
}

/** In a class, the instance is the first operand, unless the operator has two parameters. */
function arityOf(formals: number, inClass: boolean): Arity | undefined {
  return (['monadic', 'dyadic'] as const)[inClass && formals < 2 ? formals : formals - 1];
}

/** Looks ahead for every `op`, so that a symbol can be used before it is declared. */
function declareOperators(tokens: readonly Token[], symbols: Symbols): void {
  let inClass = false;
  for (const [index, { text }] of tokens.entries()) {
    if (text === 'class' || text === 'end') inClass = text === 'class';
    if (text !== 'op' || tokens[index + 1].kind !== 'operator') continue;
    const formals = tokens[index + 3]?.text === ')' ? 0 : tokens[index + 4]?.text === ')' ? 1 : 2;
    symbols.declare(tokens[index + 1].text, arityOf(formals, inClass) ?? 'dyadic');
  }
}

const OUTERMOST = ['class', 'program', 'monadic', 'dyadic'];

class Parser {
  private readonly announced = new Map<string, Arity>();

  constructor(
    private readonly reader: Reader,
    private readonly expressions: ExpressionParser,
    private readonly symbols: Symbols,
  ) {}

  file(): Declaration[] {
    const { reader } = this;
    const declarations: Declaration[] = [];
    while (reader.token.kind !== 'end') {
      if (reader.sees('var', 'const')) this.expressions.data(declarations);
      else if (reader.sees('proc', 'op', 'program')) this.declaration(() => declarations.push(this.procedure(false)));
      else if (reader.sees('class')) this.declaration(() => declarations.push(this.class()));
      else if (reader.sees('monadic', 'dyadic')) this.declaration(() => this.announcement());
      else this.stray('a declaration (var, const, proc, op, class or program)');
    }
    return declarations;
  }

  private declaration(parse: () => unknown): void {
    const { reader } = this;
    const count = reader.errors.length;
    reader.recovering(parse);
    if (reader.errors.length === count) this.expressions.terminator();
    else reader.accept(';');
  }

  /** Passes over everything up to the next declaration. */
  private stray(wanted: string): void {
    const { reader } = this;
    reader.report(reader.unexpected(wanted));
    do reader.take();
    while (!reader.atLandmark);
  }

  private procedure(inClass: boolean): ProcedureDeclaration {
    const { reader } = this;
    const { text, at: start } = reader.take();
    const kind = text === 'proc' ? 'procedure' : text === 'op' ? 'operator' : 'program';
    const name = kind === 'operator' ? this.symbol() : reader.name();
    const formals = this.formals();
    if (kind === 'operator') this.declareOperator(name, formals.length, inClass);
    if (kind === 'program' && formals.length > 1) {
      reader.errors.push(error('a program has at most one parameter: the array of its arguments', formals[1].at));
    }
    const empty: Expression = { kind: 'empty', at: reader.end };
    const isEmpty = reader.atLandmark || reader.sees(';');
    const body = isEmpty ? empty : (reader.recovering(() => this.expressions.expression()) ?? empty);
    return { kind, ...name, start, formals, body, end: reader.end };
  }

  private formals(): Name[] {
    return this.reader.enclosed('(', ')', () => this.reader.name());
  }

  private symbol(length?: number): Name {
    if (this.reader.token.kind !== 'operator') this.reader.expected('an operator symbol');
    const { text, at } = this.reader.take(length);
    return { name: text, at };
  }

  private declareOperator({ name, at }: Name, formals: number, inClass: boolean): void {
    const arity = arityOf(formals, inClass);
    if (!arity) this.reader.errors.push(error('an operator has one operand or two', at));
    else if (FIXED[arity].includes(name)) this.reader.errors.push(error(`'${name}' cannot be redefined`, at));
    else this.symbols.declare(name, arity);
  }

  /** `monadic +?, **` or `dyadic <=>` */
  private announcement(): void {
    const { reader, announced } = this;
    const arity = reader.take().text === 'monadic' ? 'monadic' : 'dyadic';
    for (const symbol of reader.list(() => this.symbol())) {
      const earlier = announced.get(symbol.name) ?? arity;
      if (earlier !== arity) reader.errors.push(error(`'${symbol.name}' has been declared ${earlier}`, symbol.at));
      announced.set(symbol.name, arity);
      this.declareOperator(symbol, arity === 'monadic' ? 1 : 2, false);
    }
  }

  private class(): ClassDeclaration {
    const { reader } = this;
    const { at: start } = reader.take();
    const name = reader.name();
    const formals = reader.sees('begin') ? [] : this.formals();
    if (!reader.accept('begin')) reader.report(reader.unexpected("'begin'"));
    const parts = this.classBody();
    if (!reader.accept('end')) reader.report(reader.unexpected(`'end ${name.name}'`));
    else if (reader.token.text !== name.name) reader.report(reader.unexpected(`the class's name, '${name.name}'`));
    const closingName = reader.token.kind === 'name' ? reader.name() : null;
    return { kind: 'class', ...name, start, formals, ...parts, closingName, end: reader.end };
  }

  private classBody(): Pick<ClassDeclaration, 'superclass' | 'fetches' | 'stores' | 'members' | 'init'> {
    const { reader, expressions } = this;
    let superclass: Name | null = null;
    const fetches: Association[] = [];
    const stores: Association[] = [];
    const members: MemberDeclaration[] = [];
    let init: Block | null = null;
    if (reader.accept('subclass')) this.declaration(() => (superclass = reader.expect('of') && reader.name()));
    while (reader.token.kind !== 'end' && !reader.sees('end', ...OUTERMOST)) {
      if (reader.accept('fetch')) this.declaration(() => reader.list(() => fetches.push(this.association())));
      else if (reader.accept('store')) this.declaration(() => reader.list(() => stores.push(this.association())));
      else if (reader.sees('var', 'const')) expressions.data(members);
      else if (reader.sees('proc', 'op')) this.declaration(() => members.push(this.procedure(true)));
      else if (!init && reader.accept('init')) {
        if (!reader.accept(':')) reader.report(reader.unexpected("':'"));
        init = expressions.block();
      } else this.stray("a declaration, 'init' or 'end'");
    }
    return { superclass, fetches, stores, members, init };
  }

  private association(): Association {
    const { reader } = this;
    const { kind, text } = reader.token;
    const touchesColon = text.length > 1 && text.endsWith(':') && reader.following.kind === 'name';
    const field = kind === 'operator' ? this.symbol(text.length - Number(touchesColon)) : reader.name();
    return { ...field, procedure: reader.accept(':') ? reader.name() : null };
  }
}
