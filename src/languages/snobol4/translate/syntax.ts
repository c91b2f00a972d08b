/** What the translation asks of the syntax tree: the parts of a node, and what its text alone tells of its value. */
import type { Call, Expression, Goto, Statement } from '../../../../runtime/snobol4/syntax/tree.ts';
import { deepestNode } from '../../../source/depth.ts';
import type { Position } from '../../../source/source.ts';
import type { Program } from '../program.ts';

export function partsOf(node: Expression): Expression[] {
  switch (node.kind) {
    case 'string':
    case 'integer':
    case 'real':
    case 'identifier':
    case 'keyword':
      return [];
    case 'call':
      return Array.from(node.operands);
    case 'subscript':
      return [node.base, ...Array.from(node.indices)];
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'concatenation':
      return Array.from(node.parts);
    case 'selection':
      return Array.from(node.choices);
    case 'assignment':
      return [node.target, node.value];
    case 'match':
      return [node.subject, node.pattern];
    case 'replacement':
      return [node.subject, node.pattern, node.value];
  }
}

export function gotosOf({ success, failure }: Statement): Goto[] {
  return [success, failure === success ? null : failure].filter((each) => each !== null);
}

/** Every node under these, each before its parts. */
export function nodesUnder(...roots: Expression[]): Expression[] {
  const nodes = roots;
  for (let index = 0; index < nodes.length; index++) for (const part of partsOf(nodes[index])) nodes.push(part);
  return nodes;
}

export function nodesOf(statement: Statement): Expression[] {
  return nodesUnder(...rootsOf(statement));
}

function rootsOf(statement: Statement): Expression[] {
  const inGotos = gotosOf(statement).flatMap((to) => {
    return to.kind === 'label' ? [] : [to.kind === 'direct' ? to.code : to.name];
  });
  return statement.body ? [statement.body, ...inGotos] : inGotos;
}

export function deepestPlace({ statements, position }: Program): Position | undefined {
  const node = deepestNode(statements.flatMap(({ statement }) => rootsOf(statement)), partsOf);
  return node && position(node.at);
}

/** The name of the function that a node calls. That of an operator is its number of operands and its sign. */
export function calleeOf(node: Expression): string | null {
  if (node.kind === 'call') return node.name;
  if (node.kind === 'unary') return `1${node.operator}`;
  return node.kind === 'binary' ? `2${node.operator}` : null;
}

/** Whether two nodes are the same variable or literal, or subscripts made of such. */
export function sameSyntax(left: Expression, right: Expression): boolean {
  if (left.kind === 'identifier') return right.kind === left.kind && right.name === left.name;
  if (left.kind === 'string' || left.kind === 'integer') return right.kind === left.kind && right.text === left.text;
  if (left.kind !== 'subscript' || right.kind !== 'subscript') return false;
  const [parts, others] = [partsOf(left), partsOf(right)];
  return parts.length === others.length && parts.every((part, at) => sameSyntax(part, others[at]));
}

/** The text of a literal, or of a concatenation of literals. */
export function literalText(node: Expression): string | null {
  if (node.kind === 'string') return node.text;
  if (node.kind === 'integer') return BigInt(node.text).toString();
  if (node.kind !== 'concatenation') return null;
  const texts = partsOf(node).map(literalText);
  return texts.includes(null) ? null : texts.join('');
}

/** An omitted argument is the null string. */
export function literalArgument({ operands }: Call, index: number): string | null {
  return index < operands.length ? literalText(operands[index]) : '';
}

/** The `X` of `.X`. */
export function namedVariable(node: Expression): string | null {
  if (node.kind !== 'unary' || node.operator !== '.') return null;
  return node.operand.kind === 'identifier' ? node.operand.name : null;
}

/** How the names that an indirection can give must begin and end. */
export class NameForm {
  constructor(readonly prefix: string, readonly suffix: string, readonly middle: readonly Expression[]) {}

  get isFree(): boolean {
    return this.prefix === '' && this.suffix === '';
  }

  /** The same for forms with the same ends. */
  get key(): string {
    return `${this.prefix.length} ${this.prefix}${this.suffix}`;
  }

  fits(name: string): boolean {
    return upperCase(name).startsWith(upperCase(this.prefix)) && upperCase(name).endsWith(upperCase(this.suffix));
  }
}

/** That of `$X`. Any other node has a free form, with no middle. */
export function formOf(node: Expression): NameForm {
  if (node.kind !== 'unary' || node.operator !== '$') return new NameForm('', '', []);
  if (node.operand.kind !== 'concatenation') return new NameForm('', '', [node.operand]);
  const parts = partsOf(node.operand);
  const [prefix, suffix] = [literalText(parts[0]), literalText(parts[parts.length - 1])];
  const middle = parts.slice(prefix === null ? 0 : 1, suffix === null ? undefined : -1);
  return new NameForm(prefix ?? '', suffix ?? '', middle);
}

/** Only ASCII letters have cases, since each character is a byte. */
export function upperCase(text: string): string {
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

export function lowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
