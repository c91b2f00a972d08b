/** Reads the tokens of a text in C-- into its tree, by recursive descent. It resolves no name. */
import type { Source } from '../../source/source.ts';
import type { Data, Signature, Traits, ValueType } from '../ir.ts';
import { CELL_TYPES, type CellType, INFIX_OPERATORS, TRAIT_NAMES } from './spelling.ts';
import type { Arm, Datum, Expression, Heading, Invocation, Memory, Name, Statement, TopLevel } from './syntax.ts';
import { Tokens } from './tokens.ts';

const LOOSEST = -1;
const PRECEDENCE: ReadonlyMap<string, number> = new Map([
  ['||', LOOSEST], ['&&', 0], ...INFIX_OPERATORS.map(({ text, precedence }) => [text, precedence] as const),
]);

const SECTIONS: ReadonlyMap<string, Data['section']> = new Map<string, Data['section']>([
  ['constant', 'constant'], ['mutable', 'mutable'], ['pairs', 'pairs'], ['refs', 'refs'],
  ['.rodata', 'constant'], ['.data', 'mutable'], ['data', 'mutable'],
]);

export function readTree(source: Source): TopLevel[] {
  const tokens = new Tokens(source);
  const tree: TopLevel[] = [];
  while (tokens.peek().kind !== 'end') tree.push(...topLevel(tokens));
  return tree;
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
  while (!tokens.accept('}')) if (!tokens.accept(';')) items.push(item(tokens));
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

function count(tokens: Tokens): number {
  return Number(tokens.take('integer', 'an integer').text);
}

function seesType(tokens: Tokens): boolean {
  return tokens.peek().kind === 'fixed' && CELL_TYPES.has(tokens.peek().text);
}

function cellType(tokens: Tokens): CellType {
  return (seesType(tokens) && CELL_TYPES.get(tokens.next().text)) || tokens.expected('a type');
}

function valueType(tokens: Tokens): ValueType {
  const { at } = tokens.peek();
  const { type, width } = cellType(tokens);
  return width === 8 ? type : tokens.fail('only memory holds a word narrower than bits64', at);
}

function convention(tokens: Tokens): Signature['convention'] | null {
  if (!tokens.accept('foreign')) return null;
  const { at, text } = tokens.take('string', 'the name of a convention');
  return text === 'C' ? 'c' : tokens.fail('the only foreign convention is "C"', at);
}

function traits(tokens: Tokens): Traits {
  const trait = TRAIT_NAMES.find((each) => tokens.accept(each));
  return trait ? { [trait]: true, ...traits(tokens) } : {};
}

// Declarations

function topLevel(tokens: Tokens): TopLevel[] {
  if (tokens.accept('import')) return ended(tokens, separated(tokens, imported));
  if (tokens.accept('export')) {
    // Every name of a module is visible to the linker.
    separated(tokens, name);
    return ended(tokens, []);
  }
  if (!tokens.accept('section')) return [{ kind: 'function', heading: heading(tokens), body: body(tokens) }];
  const { at, text } = tokens.take('string', 'the name of a section');
  const section = SECTIONS.get(text) ?? tokens.fail('a section is "constant", "mutable", "pairs" or "refs"', at);
  return [{ kind: 'section', section, data: braced(tokens, datum) }];
}

function imported(tokens: Tokens): TopLevel {
  const bare = tokens.peek().kind !== 'fixed' && !tokens.sees('(', 1);
  if (bare) return { kind: 'import', name: name(tokens), heading: null };
  const declared = heading(tokens);
  return { kind: 'import', name: declared.name, heading: declared };
}

function heading(tokens: Tokens): Heading {
  const formal = () => ({ type: valueType(tokens), name: tokens.peek().kind === 'name' ? name(tokens) : null });
  const results = () => (tokens.sees('(') ? enclosed(tokens, '(', valueType, ')') : [valueType(tokens)]);
  return {
    inline: tokens.accept('inline'),
    generator: tokens.accept('generator'),
    convention: convention(tokens) ?? 'thaw',
    name: name(tokens),
    parameters: enclosed(tokens, '(', formal, ')'),
    results: tokens.accept('->') ? results() : null,
    traits: traits(tokens),
  };
}

function datum(tokens: Tokens): Datum {
  const { at } = tokens.peek();
  if (tokens.sees(':', 1)) {
    const label = name(tokens);
    tokens.next();
    return { kind: 'label', at, name: label };
  }
  if (tokens.accept('align')) return ended(tokens, { kind: 'align', at, bytes: count(tokens) });
  const cell = cellType(tokens);
  let size: number | null = null;
  if (tokens.accept('[')) {
    if (!tokens.sees(']')) size = count(tokens);
    tokens.expect(']');
  }
  if (cell.width === 1 && size === null && tokens.peek().kind === 'string') {
    return ended(tokens, { kind: 'string', at, text: tokens.next().text });
  }
  const values = tokens.sees('{') ? enclosed(tokens, '{', expression, '}') : [];
  if (size !== null && values.length > size) tokens.fail('there are more values than cells', at);
  return ended(tokens, { kind: 'cells', at, cell, count: size ?? Math.max(values.length, 1), values });
}

// Statements

function body(tokens: Tokens): Statement[] {
  return braced(tokens, statement);
}

function statement(tokens: Tokens): Statement {
  const { at } = tokens.peek();
  const cold = tokens.accept('cold');
  if (cold || tokens.sees(':', 1)) {
    const label = name(tokens).name;
    tokens.expect(':');
    return { kind: 'label', at, name: label, cold };
  }
  if (tokens.accept('stackdata')) return { kind: 'stackdata', at, data: braced(tokens, datum) };
  if (tokens.accept('switch')) return { kind: 'switch', at, value: expression(tokens), arms: braced(tokens, arm) };
  if (!tokens.accept('if')) return ended(tokens, simpleStatement(tokens, at));
  const condition = expression(tokens);
  const then = body(tokens);
  const otherwise = !tokens.accept('else') ? [] : tokens.sees('if') ? [statement(tokens)] : body(tokens);
  return { kind: 'if', at, condition, then, otherwise };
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
  if (seesType(tokens) && !tokens.sees('[', 1)) {
    return { kind: 'declare', at, type: valueType(tokens), names: separated(tokens, name) };
  }
  if (tokens.accept('goto')) return { kind: 'goto', at, name: name(tokens).name };
  if (tokens.accept('yield')) return { kind: 'yield', at, value: expression(tokens) };
  if (tokens.accept('unreachable')) return { kind: 'unreachable', at };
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

function assignment(tokens: Tokens, at: number, targets: Expression[]): Statement {
  const foreign = convention(tokens);
  const values = separated(tokens, expression);
  if (values.length > 1 || !(foreign || tokens.sees('('))) return { kind: 'assign', at, targets, values };
  const inOperator = (values[0].kind === 'infix' || values[0].kind === 'prefix') && !tokens.sees(')', -1);
  if (inOperator) tokens.fail('a call is a statement, not an operand');
  return { kind: 'call', at, targets, invocation: invocation(tokens, foreign, values[0]) };
}

function invocation(tokens: Tokens, foreign: Invocation['convention'], callee: Expression): Invocation {
  return {
    convention: foreign,
    callee,
    args: enclosed(tokens, '(', expression, ')'),
    traits: traits(tokens),
    catches: tokens.accept('catches'),
    site: tokens.accept('site') ? count(tokens) : 0,
    observed: tokens.accept('observes') ? enclosed(tokens, '(', expression, ')') : [],
  };
}

// Expressions

function expression(tokens: Tokens, loosest = LOOSEST): Expression {
  let left = operand(tokens);
  for (;;) {
    const { kind, text, at } = tokens.peek();
    const precedence = kind === 'fixed' ? PRECEDENCE.get(text) : undefined;
    if (precedence === undefined || precedence < loosest) return left;
    tokens.next();
    left = { kind: 'infix', at, operator: text, left, right: expression(tokens, precedence + 1) };
  }
}

function operand(tokens: Tokens): Expression {
  const { kind, text, at } = tokens.peek();
  if (kind === 'integer') return { kind, at, value: BigInt(tokens.next().text) };
  if (kind === 'float') return { kind, at, value: Number(tokens.next().text) };
  if (kind === 'character') return { kind: 'integer', at, value: BigInt(tokens.next().text.charCodeAt(0)) };
  if (kind === 'name' || kind === 'quoted') return name(tokens);
  if (kind === 'primitive') return primitive(tokens);
  if (seesType(tokens)) return memory(tokens);
  if (tokens.accept('-')) return negated(operand(tokens), at);
  if (tokens.accept('~') || tokens.accept('!')) return { kind: 'prefix', at, operator: text, operand: operand(tokens) };
  if (!tokens.accept('(')) tokens.expected('an expression');
  const inner = expression(tokens);
  tokens.expect(')');
  return inner;
}

function negated(inner: Expression, at: number): Expression {
  if (inner.kind === 'integer') return { kind: 'integer', at, value: -inner.value };
  if (inner.kind === 'float') return { kind: 'float', at, value: -inner.value };
  return { kind: 'prefix', at, operator: '-', operand: inner };
}

function primitive(tokens: Tokens): Expression {
  const { text, at } = tokens.next();
  tokens.expect('(');
  const type = seesType(tokens) && !tokens.sees('[', 1) ? valueType(tokens) : undefined;
  if (type && !tokens.sees(')')) tokens.expect(',');
  const args = tokens.sees(')') ? [] : separated(tokens, expression);
  tokens.expect(')');
  return { kind: 'primitive', at, name: text.slice(1), type, args };
}

function memory(tokens: Tokens): Memory {
  const { at } = tokens.peek();
  const { type, width } = cellType(tokens);
  tokens.expect('[');
  const address = expression(tokens);
  const signed = tokens.accept('signed');
  const immutable = tokens.accept('immutable');
  const region = tokens.accept('in') ? tokens.take('string', 'the name of a region').text : '';
  tokens.expect(']');
  return { kind: 'memory', at, type, address, access: { width, signed, region, immutable } };
}
