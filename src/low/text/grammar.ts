/** Reads the tokens of a text in C-- into its tree, by recursive descent. It resolves no name. */
import { withinStack } from '../../source/depth.ts';
import { positionAt, type Source } from '../../source/source.ts';
import type { Signature, Traits } from '../ir.ts';
import { BITS8, CELL_TYPES, type CellType, INFIX_OPERATORS, TRAIT_NAMES } from './spelling.ts';
import {
  allStatements, type Arm, type Datum, type Declared, type Expression, type Heading, type Initializer, type Invocation,
  type Memory, type Name, type Statement, type TopLevel, type Unit,
} from './syntax.ts';
import { Tokens } from './tokens.ts';

const LOOSEST = -1;
const PRECEDENCE: ReadonlyMap<string, number> = new Map([
  ['||', LOOSEST], ['&&', 0], ...INFIX_OPERATORS.map(({ text, precedence }) => [text, precedence] as const),
]);

const TYPED_PRIMITIVES: readonly string[] = ['cast', 'payload', 'undefined'];

export function readUnit(source: Source): Unit {
  const tokens = new Tokens(source);
  const items: TopLevel[] = [];
  const next = () => withinStack(() => topLevel(tokens), () => positionAt(source, tokens.peek().at));
  while (tokens.peek().kind !== 'end') {
    if (!tokens.accept(';')) tokens.recovering(() => next().forEach((item) => items.push(item)));
  }
  tokens.faults.settle();
  return { source, items };
}

function separated<Item>(tokens: Tokens, item: (tokens: Tokens) => Item): Item[] {
  const items = [item(tokens)];
  while (tokens.accept(',')) items.push(item(tokens));
  return items;
}

function enclosed<Item>(tokens: Tokens, open: string, item: (tokens: Tokens) => Item, close: string): Item[] {
  tokens.expect(open);
  const items = tokens.sees(close) ? [] : separated(tokens, item);
  tokens.expect(close);
  return items;
}

function braced<Item>(tokens: Tokens, item: (tokens: Tokens) => Item): Item[] {
  tokens.expect('{');
  const items: Item[] = [];
  while (!tokens.accept('}')) {
    if (tokens.peek().kind === 'end') tokens.expected('"}"');
    if (!tokens.accept(';')) tokens.recovering(() => items.push(item(tokens)));
  }
  return items;
}

function ended<Item>(tokens: Tokens, item: Item): Item {
  tokens.expect(';');
  return item;
}

function name(tokens: Tokens): Name {
  const quoted = tokens.peek().kind === 'quoted';
  const { at, text } = quoted ? tokens.next() : tokens.take('name', 'a name');
  return { kind: 'name', at, name: text, quoted };
}

/** Whether a word that is not reserved is a keyword here: another word follows, which never follows a name. */
function seesKeyword(tokens: Tokens, word: string): boolean {
  const { kind, text } = tokens.peek(1);
  return tokens.sees(word) && (kind === 'name' || kind === 'quoted' || (kind === 'fixed' && /^\w/.test(text)));
}

function keyword(tokens: Tokens, word: string): boolean {
  return seesKeyword(tokens, word) && tokens.accept(word);
}

function phrase(tokens: Tokens, ...words: string[]): boolean {
  return words.every((word, index) => tokens.sees(word, index)) && words.every((word) => tokens.accept(word));
}

function seesType(tokens: Tokens): boolean {
  const { text } = tokens.peek();
  return CELL_TYPES.has(text) && tokens.sees(text);
}

function seesDeclaration(tokens: Tokens): boolean {
  const { kind, text } = tokens.peek();
  return seesType(tokens) && (kind === 'fixed' ? !tokens.sees('[', 1) : seesKeyword(tokens, text));
}

function cellType(tokens: Tokens): CellType {
  return (seesType(tokens) && CELL_TYPES.get(tokens.next().text)) || tokens.expected('a type');
}

function declared(tokens: Tokens): Declared {
  const { at } = tokens.peek();
  const type = cellType(tokens);
  const root = keyword(tokens, 'gc_root');
  if (root && type.name !== 'bits64') tokens.fail('a gc_root is a pointer, so its type is bits64', at);
  return { type, root };
}

function convention(tokens: Tokens): Signature['convention'] | null {
  if (!tokens.accept('foreign')) return null;
  const { at, text } = tokens.take('string', 'the name of a convention');
  return text === 'C' ? 'c' : text === 'C--' ? 'thaw' : tokens.fail('the only foreign convention is "C"', at);
}

function traits(tokens: Tokens): Traits {
  const trait = TRAIT_NAMES.find((each) => tokens.accept(each));
  return trait ? { [trait]: true, ...traits(tokens) } : {};
}

// Declarations

function topLevel(tokens: Tokens): TopLevel[] {
  if (tokens.accept('import')) return ended(tokens, separated(tokens, imported));
  if (tokens.accept('export')) return ended(tokens, separated(tokens, () => ({ kind: 'export', name: name(tokens) })));
  if (tokens.accept('section')) return section(tokens);
  if (keyword(tokens, 'const')) return ended(tokens, separated(tokens, constant));
  if (keyword(tokens, 'register') || seesDeclaration(tokens)) return ended(tokens, registers(tokens));
  const fn = { kind: 'function', heading: heading(tokens), body: body(tokens) } as const;
  return [...allStatements(fn.body).flatMap((each) => (each.kind === 'globals' ? each.items : [])), fn];
}

function section(tokens: Tokens): TopLevel[] {
  const { text } = tokens.take('string', 'the name of a section');
  const data: Datum[] = [];
  const others: TopLevel[] = [];
  braced(tokens, () => {
    const isDatum = tokens.sees(':', 1) || tokens.sees('align') || (seesType(tokens) && !tokens.sees('(', 1));
    if (isDatum) data.push(datum(tokens));
    else others.push(...tokens.nested(() => topLevel(tokens)));
  });
  return [{ kind: 'section', section: text, data }, ...others];
}

function constant(tokens: Tokens): TopLevel {
  const named = name(tokens);
  tokens.expect('=');
  return { kind: 'const', name: named, value: expression(tokens) };
}

/** The number or the name of a machine register may follow each. The compiler is free to choose another place. */
function registers(tokens: Tokens): TopLevel[] {
  const type = cellType(tokens);
  if (seesKeyword(tokens, 'gc_root')) tokens.fail('only a local or a parameter can be a gc_root');
  return separated(tokens, () => {
    const named = name(tokens);
    if (tokens.sees('(')) tokens.fail('the heading of a function does not begin with a type', named.at);
    if (tokens.peek().kind === 'integer' || tokens.peek().kind === 'string') tokens.next();
    return { kind: 'register', name: named, type };
  });
}

function imported(tokens: Tokens): TopLevel {
  if (tokens.sees(',', 1) || tokens.sees(';', 1)) return { kind: 'import', name: name(tokens), heading: null };
  const found = heading(tokens);
  return { kind: 'import', name: found.name, heading: found };
}

function heading(tokens: Tokens): Heading {
  const formal = () => ({ ...declared(tokens), name: tokens.peek().kind === 'name' ? name(tokens) : null });
  const results = () => (tokens.sees('(') ? enclosed(tokens, '(', cellType, ')') : [cellType(tokens)]);
  return {
    inline: keyword(tokens, 'inline'),
    generator: keyword(tokens, 'generator'),
    convention: convention(tokens) ?? 'thaw',
    name: name(tokens),
    parameters: enclosed(tokens, '(', formal, ')'),
    results: tokens.accept('->') ? results() : null,
    traits: traits(tokens),
  };
}

function label(tokens: Tokens): Name {
  const named = name(tokens);
  tokens.expect(':');
  return named;
}

function datum(tokens: Tokens): Datum {
  const { at } = tokens.peek();
  if (tokens.sees(':', 1)) return { kind: 'label', at, name: label(tokens) };
  if (tokens.accept('align')) return ended(tokens, { kind: 'align', at, bytes: expression(tokens) });
  const cell = cellType(tokens);
  const [count, extra] = tokens.sees('[') ? enclosed(tokens, '[', expression, ']') : [];
  if (extra) tokens.fail('data has one dimension', extra.at);
  const cells = { kind: 'cells', at, cell, count, values: initializer(tokens, cell) } as const;
  return tokens.sees('}') ? cells : ended(tokens, cells);
}

function initializer(tokens: Tokens, cell: CellType): Initializer {
  if (tokens.peek().kind !== 'string') return tokens.sees('{') ? enclosed(tokens, '{', expression, '}') : [];
  return cell === BITS8 ? tokens.next().text : tokens.fail('only bits8 can be initialized by a string');
}

// Statements

function body(tokens: Tokens): Statement[] {
  return tokens.nested(() => braced(tokens, statement), 2);
}

function statement(tokens: Tokens): Statement {
  const { at } = tokens.peek();
  const cold = keyword(tokens, 'cold');
  if (cold || tokens.sees(':', 1)) return { kind: 'label', at, name: label(tokens), cold };
  if (keyword(tokens, 'continuation')) {
    const found = { name: name(tokens), parameters: enclosed(tokens, '(', name, ')') };
    tokens.expect(':');
    return { kind: 'continuation', at, ...found };
  }
  if (tokens.sees('import') || tokens.sees('export') || seesKeyword(tokens, 'register')) {
    return { kind: 'globals', at, items: topLevel(tokens) };
  }
  if (tokens.accept('stackdata')) return { kind: 'stackdata', at, data: braced(tokens, datum) };
  if (tokens.accept('switch')) return { kind: 'switch', at, value: expression(tokens), arms: braced(tokens, arm) };
  if (!tokens.accept('if')) return ended(tokens, simpleStatement(tokens, at));
  const condition = expression(tokens);
  const then = body(tokens);
  const rest = () => (tokens.sees('if') ? [tokens.nested(() => statement(tokens))] : body(tokens));
  return { kind: 'if', at, condition, then, otherwise: tokens.accept('else') ? rest() : [] };
}

function arm(tokens: Tokens): Arm {
  const range = () => {
    const low = expression(tokens);
    return [low, tokens.accept('..') ? expression(tokens) : low] as const;
  };
  const isDefault = tokens.accept('default');
  if (!isDefault) tokens.expect('case');
  const ranges = isDefault ? [] : separated(tokens, range);
  tokens.expect(':');
  return { ranges, body: body(tokens) };
}

function simpleStatement(tokens: Tokens, at: number): Statement {
  if (seesDeclaration(tokens)) return { kind: 'declare', at, ...declared(tokens), names: separated(tokens, name) };
  if (tokens.accept('goto')) return { kind: 'goto', at, destination: expression(tokens), targets: gotoTargets(tokens) };
  if (phrase(tokens, 'cut', 'to') || tokens.accept('cut_to')) {
    return { kind: 'cut', at, invocation: invocation(tokens, null, expression(tokens)) };
  }
  if (!['=', ',', '('].some((mark) => tokens.sees(mark, 1))) {
    if (tokens.accept('yield')) return { kind: 'yield', at, value: expression(tokens) };
    if (tokens.accept('unreachable')) return { kind: 'unreachable', at };
  }
  const foreign = convention(tokens);
  if (tokens.accept('return')) {
    return { kind: 'return', at, values: tokens.sees(';') ? [] : enclosed(tokens, '(', expression, ')') };
  }
  if (tokens.accept('jump')) return { kind: 'jump', at, invocation: invocation(tokens, foreign, expression(tokens)) };
  const targets = separated(tokens, expression);
  if (foreign || (targets.length === 1 && tokens.sees('('))) {
    return { kind: 'call', at, targets: [], invocation: invocation(tokens, foreign, targets[0]) };
  }
  tokens.expect('=');
  return assignment(tokens, at, targets);
}

function gotoTargets(tokens: Tokens): Name[] {
  if (tokens.accept('targets')) return separated(tokens, name);
  return tokens.sees('(') ? enclosed(tokens, '(', name, ')') : [];
}

function assignment(tokens: Tokens, at: number, targets: Expression[]): Statement {
  const foreign = convention(tokens);
  const values = separated(tokens, expression);
  if (values.length > 1 || !(foreign || tokens.sees('('))) return { kind: 'assign', at, targets, values };
  const inOperator = (values[0].kind === 'infix' || values[0].kind === 'prefix') && !tokens.sees(')', -1);
  if (inOperator) tokens.fail('a call is a statement, not an operand');
  return { kind: 'call', at, targets, invocation: invocation(tokens, foreign, values[0]) };
}

function invocation(tokens: Tokens, foreign: Invocation['convention'], callee: Expression): Invocation {
  const args = enclosed(tokens, '(', expression, ')');
  const call: Invocation = { convention: foreign, callee, args, traits: {}, catches: false, site: 0, cutsTo: [] };
  const promise = (more: Traits) => (call.traits = { ...call.traits, ...more });
  let effectless = false;
  for (promise(traits(tokens)); !tokens.sees(';'); promise(traits(tokens))) {
    if (tokens.accept('catches')) call.catches = true;
    else if (tokens.accept('site')) call.site = Number(tokens.take('integer', 'an integer').text);
    else if (tokens.accept('variadic')) call.variadic = Number(tokens.take('integer', 'an integer').text);
    else if (tokens.accept('observes')) call.observed = enclosed(tokens, '(', expression, ')');
    else if (phrase(tokens, 'also', 'cuts', 'to')) call.cutsTo.push(...separated(tokens, name));
    else if (phrase(tokens, 'always', 'cuts', 'to')) promise({ noReturn: call.cutsTo.push(name(tokens)) > 0 });
    else if (phrase(tokens, 'never', 'returns')) promise({ noReturn: true });
    else if (phrase(tokens, 'mod', '(', ')')) promise({ noWrite: true });
    else if (tokens.accept('no_effects')) effectless = true;
    else if (tokens.accept('mod') || tokens.accept('ref')) enclosed(tokens, '(', region, ')');
    else if (tokens.peek().text === 'return_label' && tokens.next()) call.returnLabel = name(tokens);
    else if (!phrase(tokens, 'also', 'aborts')) break;
  }
  if (effectless && call.traits.noWrite) promise({ removable: true });
  return call;
}

function region(tokens: Tokens): string {
  return tokens.take('string', 'the name of a region').text;
}

// Expressions

function expression(tokens: Tokens, loosest = LOOSEST): Expression {
  let left = tokens.nested(() => operand(tokens), 2);
  for (let length = 1; ; length++) {
    const { kind, text, at } = tokens.peek();
    const precedence = kind === 'fixed' ? PRECEDENCE.get(text) : undefined;
    if (precedence === undefined || precedence < loosest) return left;
    tokens.next();
    const right = tokens.nested(() => expression(tokens, precedence + 1), length);
    left = { kind: 'infix', at, operator: text, left, right };
  }
}

function operand(tokens: Tokens): Expression {
  const { kind, text, at } = tokens.peek();
  if (kind === 'integer' || kind === 'float' || kind === 'character') return literal(tokens);
  if (kind === 'string') return { kind, at, text: tokens.next().text };
  if (kind === 'primitive') return primitive(tokens);
  if (seesType(tokens) && (kind === 'fixed' || tokens.sees('[', 1))) return memory(tokens);
  if (kind === 'name' || kind === 'quoted') return name(tokens);
  if (['-', '-f', '~', '!'].some((mark) => tokens.accept(mark))) {
    return prefixed(text[0], tokens.nested(() => operand(tokens)), at);
  }
  if (!tokens.accept('(')) tokens.expected('an expression');
  const inner = expression(tokens);
  tokens.expect(')');
  return inner;
}

function literal(tokens: Tokens): Expression {
  const { kind, text, at } = tokens.next();
  const type = tokens.accept('::') ? cellType(tokens) : undefined;
  if (type && type.type !== (kind === 'float' ? 'float' : 'word')) tokens.fail(`this is no ${type.name}`, at);
  if (kind === 'float') return { kind, at, type, value: Number(text) };
  if (kind === 'character') return { kind: 'integer', at, type, value: BigInt(text.charCodeAt(0)) };
  if (/^0\d*[89]/.test(text)) tokens.fail('a number that begins with 0 is octal, and has no digit 8 or 9', at);
  return { kind: 'integer', at, type, value: BigInt(text.replace(/^0(?=\d)/, '0o').replace(/u$/i, '')) };
}

function prefixed(operator: string, inner: Expression, at: number): Expression {
  if (operator === '-' && inner.kind === 'integer') return { ...inner, at, value: -inner.value };
  if (operator === '-' && inner.kind === 'float') return { ...inner, at, value: -inner.value };
  return { kind: 'prefix', at, operator, operand: inner };
}

function primitive(tokens: Tokens): Expression {
  const { text, at } = tokens.next();
  tokens.expect('(');
  const type = TYPED_PRIMITIVES.includes(text.slice(1)) ? cellType(tokens) : undefined;
  if (type && !tokens.sees(')')) tokens.expect(',');
  const args = tokens.sees(')') ? [] : separated(tokens, expression);
  tokens.expect(')');
  return { kind: 'primitive', at, name: text.slice(1), type, args };
}

function memory(tokens: Tokens): Memory {
  const { at } = tokens.peek();
  const cell = cellType(tokens);
  tokens.expect('[');
  const address = expression(tokens);
  if (tokens.accept('align') || tokens.accept('aligned')) tokens.take('integer', 'an integer');
  const signed = tokens.accept('signed');
  const immutable = tokens.accept('immutable');
  const access = { width: cell.width, signed, immutable, region: tokens.accept('in') ? region(tokens) : '' };
  tokens.expect(']');
  return { kind: 'memory', at, cell, address, access };
}
