/**
 * Parses the declarations of one preprocessed file, and throws all its errors together. Clashes between global names
 * are left to `load.ts`.
 */
import { withinStack } from '../../source/depth.ts';
import { note } from '../../source/diagnostic.ts';
import type { Expression, Name, Procedure, RecordDeclaration, Unit } from './ast.ts';
import type { Expansion } from './expansion.ts';
import { ExpressionParser } from './expressions.ts';
import { END_OF_FILE, INTEGER, NAME, STRING } from './tokens.ts';

export function parseUnit(expansion: Expansion): Unit {
  const parser = new ExpressionParser(expansion);
  return withinStack(() => declarations(parser), () => parser.at);
}

function declarations(parser: ExpressionParser): Unit {
  const procedures: Procedure[] = [];
  const records: RecordDeclaration[] = [];
  const globals: Name[][] = [];
  const links: Name[][] = [];
  const invocable: Name[][] = [];
  while (parser.token !== END_OF_FILE) {
    const { at } = parser;
    try {
      if (parser.accept('procedure')) procedures.push(procedure(parser));
      else if (parser.accept('record')) records.push(record(parser));
      else if (parser.accept('global')) globals.push(names(parser, "a variable's name"));
      else if (parser.accept('link')) links.push(parser.separated(',', () => library(parser)));
      else if (parser.accept('invocable')) invocable.push(parser.separated(',', () => invocableOperand(parser)));
      else rejectOutsideProcedure(parser);
    } catch (cause) {
      parser.faults.caught(cause, at);
      while (!parser.atDeclaration) parser.advance();
    }
  }
  parser.faults.settle();
  return { procedures, records, globals: globals.flat(), links: links.flat(), invocable: invocable.flat() };
}

function rejectOutsideProcedure(parser: ExpressionParser): never {
  if (parser.atLineBreak) parser.advance();
  parser.expected("'procedure', 'record', 'global', 'link' or 'invocable'");
}

function names(parser: ExpressionParser, what: string): Name[] {
  return parser.separated(',', () => parser.name(what));
}

function quotedName(parser: ExpressionParser): Name {
  const name: Name = { kind: 'name', at: parser.at, name: parser.value };
  parser.advance();
  return name;
}

function library(parser: ExpressionParser): Name {
  return parser.token === STRING ? quotedName(parser) : parser.name("a library's name");
}

function invocableOperand(parser: ExpressionParser): Name {
  if (parser.token === NAME && parser.value === 'all') return parser.name('all');
  if (parser.token !== STRING) parser.expected("'all' or a name in double quotes");
  const name = quotedName(parser);
  if (parser.accept(':') && !parser.accept(INTEGER.text)) parser.expected('the number of operands');
  return name;
}

function record(parser: ExpressionParser): RecordDeclaration {
  const name = parser.name("the record's name");
  const opening = parser.at;
  parser.expect('(', "after the record's name");
  const fields = parser.sees(')') ? [] : names(parser, "a field's name");
  parser.close(')', opening, "','");
  requireDistinct(parser, fields, `record '${name.name}'`);
  return { name, fields };
}

function procedure(parser: ExpressionParser): Procedure {
  const earlierFaults = parser.faults.count;
  parser.braces = 0;
  const name = parser.name("the procedure's name");
  const { parameters, variadic } = clause(parser, () => parameterList(parser)) ?? { parameters: [], variadic: false };

  const declared = [parameters];
  const variables = { local: [] as Name[][], static: [] as Name[][] };
  for (let word = parser.token.text; word === 'local' || word === 'static'; word = parser.token.text) {
    parser.advance();
    const list = clause(parser, () => names(parser, "a variable's name")) ?? [];
    variables[word].push(list);
    declared.push(list);
  }
  requireDistinct(parser, declared.flat(), `procedure '${name.name}'`);

  const initial = (parser.accept('initial') && clause(parser, () => parser.expression())) || null;
  const body = procedureBody(parser, name);
  if (parser.braces !== 0) parser.faults.keepFirstAfter(earlierFaults);
  const end = parser.at;
  if (!parser.accept('end')) expectedInBody(parser, name);
  const [locals, statics] = [variables.local.flat(), variables.static.flat()];
  return { name, parameters, variadic, locals, statics, initial, body, end };
}

function parameterList(parser: ExpressionParser): { parameters: Name[]; variadic: boolean } {
  const opening = parser.at;
  parser.expect('(', "after the procedure's name");
  const parameters = parser.sees(')') ? [] : names(parser, "a parameter's name");
  const variadic = parser.accept('[');
  if (variadic) {
    parser.expect(']', "after '['");
    parser.expect(')', "after the parameter with '[]', which must be the last");
  } else {
    parser.close(')', opening, "','");
  }
  return { parameters, variadic };
}

/** Empty expressions are dropped. */
function procedureBody(parser: ExpressionParser, name: Name): Expression[] {
  const body: Expression[] = [];
  const statement = () => (parser.token.startsExpression ? parser.expression() : expectedInBody(parser, name));
  while (!parser.atBarrier) {
    const expression = !parser.accept(';') && clause(parser, statement, "an operator, ';' or a new line");
    if (expression) body.push(expression);
  }
  return body;
}

function expectedInBody(parser: ExpressionParser, { name, at }: Name): never {
  parser.expected("an expression or 'end'", note(`procedure '${name}' starts here`, at));
}

/** A part of a procedure, with the semicolon after it. Undefined after an error. */
function clause<Part>(parser: ExpressionParser, parse: () => Part, sequel = "';' or a new line"): Part | undefined {
  const part = parser.statement(() => {
    const parsed = parse();
    return parser.sees(';') || lacksEnd(parser) ? parsed : parser.expected(sequel);
  });
  parser.accept(';');
  return part;
}

/** No semicolon is inserted before these, but what is missing is the procedure's `end`. */
function lacksEnd(parser: ExpressionParser): boolean {
  return parser.token === END_OF_FILE || parser.sees('procedure');
}

function requireDistinct({ faults }: ExpressionParser, declared: readonly Name[], owner: string): void {
  const seen = new Map<string, Name>();
  for (const name of declared) {
    const first = seen.get(name.name);
    const message = `'${name.name}' is declared twice in ${owner}`;
    if (first) faults.report(message, name.at, note('the first is here', first.at));
    else seen.set(name.name, name);
  }
}
