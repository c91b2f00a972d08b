/** Evaluates constant expressions, and the initializers of module variables with the static data that they need. */
import ts from 'typescript';
import type { Data, DataItem } from '../../src/low/ir.ts';
import { HEADER_BYTES } from '../../src/low/layout.ts';
import { staticElements, staticItems, staticObject, type StaticValue } from '../../src/low/objects.ts';
import type { Cell } from '../../src/low/representation.ts';
import { elementCell } from './classes.ts';
import { type Declarations, isConst, isModuleVariable, type VariableNode } from './declarations.ts';
import {
  adapted, booleanConstant, booleanOf, type Constant, FAILURE, foldBinary, foldUnary, integerConstant, integerOf,
  NULL_CONSTANT, numericLiteral, realConstant, stringConstant, textOf,
} from './folding.ts';
import { reject } from './problems.ts';
import { hasModifier, isFunctionNode } from './sources.ts';
import {
  describe, INTEGER, isAssignable, isRepresentable, lowTypeOf, presentPart, REAL, type Type, unionOf,
} from './types.ts';

const LIBRARY_REALS: Readonly<Record<string, number>> = {
  'Infinity': Infinity, 'NaN': NaN, 'Math.PI': Math.PI, 'Math.E': Math.E, 'Math.LN2': Math.LN2, 'Math.LN10': Math.LN10,
  'Number.MAX_VALUE': Number.MAX_VALUE, 'Number.MIN_VALUE': Number.MIN_VALUE, 'Number.EPSILON': Number.EPSILON,
};

/** The elements of a constant array follow its length. */
export function arrayCell(element: Type): Cell {
  return elementCell(element, HEADER_BYTES, 'constant.elements', true);
}

/** The data that one module variable defines. */
interface Definition {
  readonly symbol: string;
  readonly data: Data[];
  /** The expression whose data takes the symbol itself, since a `const` needs no cell. */
  readonly named: ts.Expression | null;
}

export function withoutWrappers(node: ts.Expression): ts.Expression {
  const isTransparent = ts.isParenthesizedExpression(node) || ts.isSatisfiesExpression(node)
    || (ts.isAsExpression(node) && ts.isConstTypeReference(node.type));
  return isTransparent ? withoutWrappers(node.expression) : node;
}

export class Constants {
  /** The bytes of every string constant so far, by symbol. */
  readonly strings = new Map<string, string>();
  private readonly values = new Map<ts.Node, Constant | undefined>();
  private readonly definitions = new Map<ts.Node, { constant: Constant; data: Data[] }>();
  private readonly underWay = new Set<ts.Node>();

  constructor(private readonly declarations: Declarations) {}

  /** The value of an expression, if it is constant and makes no new data. */
  valueOf(node: ts.Expression): Constant | undefined {
    if (!this.values.has(node)) {
      const constant = this.evaluate(withoutWrappers(node));
      this.values.set(node, constant?.text === undefined ? constant : this.string(constant.text, node));
    }
    return this.values.get(node);
  }

  /** A string, noted so that the files that use it can define its bytes. */
  string(text: string, node: ts.Node): Constant {
    if ([...text].some((character) => character > '\xff')) reject(node, 'a string can hold only characters below 256');
    const constant = stringConstant(text);
    if (constant.value.kind === 'string') this.strings.set(constant.value.symbol.name, text);
    return constant;
  }

  integer(node: ts.Expression): bigint {
    return integerOf(this.valueOf(node)) ?? reject(node, 'this must be a constant integer');
  }

  /** The initial value of a module variable, and all the data that it defines. */
  define(node: VariableNode): { constant: Constant; data: Data[] } {
    const known = this.definitions.get(node);
    if (known) return known;
    if (this.underWay.has(node)) reject(node, `'${node.name.getText()}' is defined in terms of itself`);
    this.underWay.add(node);
    try {
      const definition = this.defineAnew(node);
      this.definitions.set(node, definition);
      return definition;
    } finally {
      this.underWay.delete(node);
    }
  }

  private defineAnew(node: VariableNode): { constant: Constant; data: Data[] } {
    const { declarations } = this;
    const initializer = node.initializer ?? reject(node, 'a module variable needs an initializer');
    const symbol = declarations.sources.symbolOf(node);
    const definition: Definition = { symbol, data: [], named: isConst(node) ? withoutWrappers(initializer) : null };
    const constant = this.initial(initializer, node.type && declarations.checker.writtenType(node.type), definition);
    if (isConst(node)) return { constant, data: definition.data };
    const { type, cell } = declarations.variable(node);
    const held = lowTypeOf(type);
    const section = held === 'pair' ? 'pairs' : held === 'ref' ? 'refs' : 'mutable';
    const items = staticItems(constant.value, cell.representation);
    return { constant, data: [...definition.data, { name: symbol, section, items }] };
  }

  private evaluate(node: ts.Expression): Constant | undefined {
    if (ts.isNumericLiteral(node)) return numericLiteral(node);
    if (ts.isStringLiteralLike(node)) return stringConstant(node.text);
    if (node.kind === ts.SyntaxKind.TrueKeyword) return booleanConstant(true);
    if (node.kind === ts.SyntaxKind.FalseKeyword) return booleanConstant(false);
    if (node.kind === ts.SyntaxKind.NullKeyword) return NULL_CONSTANT;
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)) return this.named(node);
    if (ts.isCallExpression(node)) return this.called(node);
    if (ts.isPrefixUnaryExpression(node)) {
      const operand = this.valueOf(node.operand);
      return operand && foldUnary(node.operator, operand);
    }
    if (ts.isBinaryExpression(node)) {
      const left = this.valueOf(node.left);
      const right = left && this.valueOf(node.right);
      return left && right && foldBinary(node.operatorToken.getText(), left, right);
    }
    if (ts.isConditionalExpression(node)) {
      const condition = booleanOf(this.valueOf(node.condition));
      return condition === undefined ? undefined : this.valueOf(condition ? node.whenTrue : node.whenFalse);
    }
    if (ts.isTemplateExpression(node)) {
      const parts = node.templateSpans.flatMap((span) => [textOf(this.valueOf(span.expression)), span.literal.text]);
      return parts.includes(undefined) ? undefined : stringConstant(node.head.text + parts.join(''));
    }
    return ts.isAsExpression(node) ? this.typed(this.valueOf(node.expression), node.type) : undefined;
  }

  /** A constant under a written type, if it has that type. */
  private typed(constant: Constant | undefined, written: ts.TypeNode | undefined): Constant | undefined {
    if (!constant || !written) return constant;
    const type = this.declarations.checker.writtenType(written);
    const result = adapted(constant, type);
    return isAssignable(result.type, type) ? result : undefined;
  }

  private named(node: ts.Identifier | ts.PropertyAccessExpression): Constant | undefined {
    const { checker } = this.declarations;
    const declaration = checker.declarationOf(node);
    const libraryName = checker.libraryName(node);
    if (libraryName) return libraryName in LIBRARY_REALS ? realConstant(LIBRARY_REALS[libraryName]) : undefined;
    if (declaration) return this.declared(declaration);
    if (ts.isIdentifier(node)) return node.text === 'undefined' ? FAILURE : undefined;
    const owner = node.name.text === 'length' ? this.valueOf(node.expression) : undefined;
    const length = (owner?.text ?? owner?.elements)?.length;
    return length === undefined ? undefined : integerConstant(length);
  }

  private declared(node: ts.Declaration): Constant | undefined {
    const { declarations } = this;
    if (isFunctionNode(node) && !ts.isAccessor(node)) {
      const { type, declaration } = declarations.routine(node);
      return { type, value: { kind: 'address', symbol: { name: declaration.name, offset: 0 } } };
    }
    if (ts.isEnumMember(node)) {
      const value = declarations.checker.enumValue(node);
      return Number.isInteger(value) ? integerConstant(Number(value)) : reject(node, 'an enum can hold only integers');
    }
    if (isModuleVariable(node) && isConst(node)) {
      return hasModifier(node, ts.ModifierFlags.Ambient) ? this.external(node) : this.define(node).constant;
    }
    if (!ts.isVariableDeclaration(node) || !isConst(node) || !node.initializer) return undefined;
    if (this.underWay.has(node)) return undefined;
    this.underWay.add(node);
    try {
      const constant = this.typed(this.valueOf(node.initializer), node.type);
      // A local of a wider type keeps that type, so that tests of it mean what they say.
      return constant && node.type && !isAssignable(declarations.typeOf(node), constant.type) ? undefined : constant;
    } finally {
      this.underWay.delete(node);
    }
  }

  /** The symbol of a declared object, array or function is its value. That of anything else is a cell. */
  private external(node: VariableNode): Constant | undefined {
    const { symbol, type } = this.declarations.variable(node);
    return ['instance', 'array', 'function'].includes(type.kind) ? this.at(symbol, type) : undefined;
  }

  private at(name: string, type: Type): Constant {
    const symbol = { name, offset: 0 };
    if (type.kind !== 'instance') return { type, value: { kind: 'address', symbol } };
    return { type, value: { kind: 'object', symbol, tag: this.declarations.classTag(type.className) } };
  }

  private called(node: ts.CallExpression): Constant | undefined {
    const { expression: callee, arguments: [first] } = node;
    if (!first) return undefined;
    if (ts.isPropertyAccessExpression(callee) && callee.name.text === 'charCodeAt') {
      const text = this.valueOf(callee.expression)?.text;
      const index = text === undefined ? undefined : integerOf(this.valueOf(first));
      if (text === undefined || index === undefined) return undefined;
      return index >= 0n && index < text.length ? integerConstant(text.charCodeAt(Number(index))) : undefined;
    }
    switch (this.declarations.checker.intrinsicName(node)) {
      case 'wide':
        return integerConstant(wideLiteral(first));
      case 'symbolAddress':
        return this.at(this.valueOf(first)?.text ?? reject(first, 'this must be a constant string'), INTEGER);
      case 'addressOfCode': {
        const code = this.valueOf(first);
        return code?.type.kind === 'function' ? { type: INTEGER, value: code.value } : undefined;
      }
      case 'toFloat':
        return integerOf(this.valueOf(first)) === undefined ? undefined : realConstant(Number(this.integer(first)));
      default:
        return undefined;
    }
  }

  /** Evaluates an initializer, which unlike other constants may make data. */
  private initial(expression: ts.Expression, wanted: Type | undefined, definition: Definition): Constant {
    const node = withoutWrappers(expression);
    const made = this.valueOf(node) ?? this.made(node, wanted, definition);
    const constant = wanted ? adapted(made, wanted) : made;
    if (wanted && !isAssignable(constant.type, wanted)) {
      reject(node, `expected ${describe(wanted)}, but this is ${describe(constant.type)}`);
    }
    return constant;
  }

  private made(node: ts.Expression, wanted: Type | undefined, definition: Definition): Constant {
    if (ts.isNewExpression(node)) return this.object(node, definition);
    if (ts.isArrayLiteralExpression(node)) return this.array(node, wanted && presentPart(wanted), definition);
    if (ts.isCallExpression(node) && this.declarations.checker.intrinsicName(node) === 'reserve') {
      const items: DataItem[] = [{ kind: 'zeros', count: Number((this.integer(node.arguments[0]) + 7n) & -8n) }];
      return this.add(node, INTEGER, definition, (name) => ({ name, section: 'mutable', items }));
    }
    return reject(node, 'the initializer of a module variable must be constant');
  }

  private add(node: ts.Expression, type: Type, definition: Definition, make: (name: string) => Data): Constant {
    const name = node === definition.named ? definition.symbol : `${definition.symbol}.part${definition.data.length}`;
    definition.data.push(make(name));
    return this.at(name, type);
  }

  private object(node: ts.NewExpression, definition: Definition): Constant {
    const type = this.declarations.checker.namedClass(node.expression);
    const { layout, fields } = this.declarations.classOf(type);
    const values: Record<string, StaticValue> = {};
    fields.forEach((field, index) => {
      const given = (ts.isParameter(field.node) ? node.arguments?.[index] : undefined) ?? field.node.initializer;
      if (!given) reject(node, `'${field.name}' needs a value`);
      values[field.name] = this.initial(given, field.type, definition).value;
    });
    return this.add(node, type, definition, (name) => staticObject(name, layout, values));
  }

  private array(node: ts.ArrayLiteralExpression, wanted: Type | undefined, definition: Definition): Constant {
    const written = wanted?.kind === 'array' ? wanted.element : undefined;
    const given = node.elements.map((each) => this.initial(each, written, definition));
    const joined = unionOf(given.map(({ type }) => type));
    const numeric = isAssignable(joined, unionOf([INTEGER, REAL]));
    const element = written ?? (numeric && isAssignable(REAL, joined) ? REAL : joined);
    if (!isRepresentable(element) || !lowTypeOf(element)) reject(node, `an array cannot hold ${describe(element)}`);
    const elements = given.map((each) => adapted(each, element));
    const items: DataItem[] = [
      { kind: 'word', value: BigInt(elements.length) },
      ...staticElements(arrayCell(element), elements.map(({ value }) => value)),
    ];
    const make = (name: string): Data => ({ name, section: 'constant', items });
    return { ...this.add(node, { kind: 'array', element }, definition, make), elements };
  }
}

function wideLiteral(node: ts.Expression): bigint {
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) return -wideLiteral(node.operand);
  return ts.isBigIntLiteral(node) ? BigInt(node.text.slice(0, -1)) : reject(node, 'this must be a bigint literal');
}
