/** The meaning of each function, class and module variable, worked out when it is first needed. */
import ts from 'typescript';
import type { Declaration, Traits } from '../../src/low/ir.ts';
import type { Cell, Operation, Representation } from '../../src/low/representation.ts';
import { Checker } from './checker.ts';
import { type Class, layOutClass, wordCell } from './classes.ts';
import { Constants } from './constants.ts';
import { reject } from './problems.ts';
import { annotationsOf, type FunctionNode, hasModifier, type Sources } from './sources.ts';
import {
  describe, type FunctionType, type InstanceType, lowTypeOf, membersOf, representationOf, signatureOf, type Type,
  VOID,
} from './types.ts';

export type VariableNode = ts.VariableDeclaration | ts.PropertyDeclaration;

export interface Routine {
  readonly node: FunctionNode;
  /** A method's first parameter is `this`. */
  readonly type: FunctionType;
  readonly declaration: Declaration;
}

export interface ModuleVariable {
  readonly symbol: string;
  readonly type: Type;
  readonly cell: Cell;
}

/** A variable at the top level of a file, or a static property of a class. */
export function isModuleVariable(node: ts.Node): node is VariableNode {
  if (ts.isPropertyDeclaration(node)) return hasModifier(node, ts.ModifierFlags.Static);
  return ts.isVariableDeclaration(node) && ts.isVariableStatement(node.parent.parent)
    && ts.isSourceFile(node.parent.parent.parent) && !node.getSourceFile().isDeclarationFile;
}

export function isConst(node: VariableNode): boolean {
  return (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0 || hasModifier(node, ts.ModifierFlags.Readonly);
}

const NO_RESULT = { result: VOID, generator: false };

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, compute: () => Value): Value {
  const value = known.get(key) ?? compute();
  known.set(key, value);
  return value;
}

export class Declarations {
  readonly checker: Checker;
  readonly constants = new Constants(this);
  private readonly routines = new Map<ts.Node, Routine>();
  private readonly classes = new Map<ts.Node, Class>();
  private readonly variables = new Map<ts.Node, ModuleVariable>();
  private readonly exported = new Map<string, ts.FunctionDeclaration>();

  constructor(readonly sources: Sources) {
    this.checker = new Checker(sources);
    for (const node of sources.files.flatMap((file) => file.statements.filter(ts.isFunctionDeclaration))) {
      if (node.body && hasModifier(node, ts.ModifierFlags.Export)) this.exported.set(sources.symbolOf(node), node);
    }
  }

  classTag(className: string): number {
    const tag = this.sources.classTags.get(className);
    if (tag === undefined) throw new Error(`the class ${className} has no tag`);
    return tag;
  }

  classOf(type: InstanceType): Class {
    return remembered(this.classes, type.declaration, () => layOutClass(this, type));
  }

  /** The type of a parameter, a field or a module variable: as written, or else that of its initializer. */
  typeOf(node: VariableNode | ts.ParameterDeclaration): Type {
    if (!ts.isMemberName(node.name)) reject(node, 'destructuring is outside the subset');
    if (ts.isParameter(node) && node.dotDotDotToken) reject(node, 'a rest parameter is outside the subset');
    if (!ts.isVariableDeclaration(node) && node.questionToken) reject(node, "use a default value instead of '?'");
    if (!node.type && !node.initializer) reject(node, `'${node.name.text}' needs a type`);
    const constant = !node.type && node.initializer ? this.constants.valueOf(node.initializer) : undefined;
    const type = node.type ? this.checker.writtenType(node.type) : constant?.type ?? this.checker.typeAt(node.name);
    if (!lowTypeOf(type)) reject(node, `'${node.name.text}' cannot be ${describe(type)}`);
    return type;
  }

  variable(node: VariableNode): ModuleVariable {
    return remembered(this.variables, node, () => {
      const symbol = this.sources.symbolOf(node);
      const type = this.typeOf(node);
      return { symbol, type, cell: wordCell(type, 0, symbol, isConst(node)) };
    });
  }

  routine(node: FunctionNode): Routine {
    return remembered(this.routines, node, () => {
      if (!ts.isSourceFile(node.parent) && !ts.isClassDeclaration(node.parent)) {
        reject(node, 'a function must be declared at the top level');
      }
      const name = this.sources.symbolOf(node);
      const annotations = annotationsOf(node);
      const type = this.functionType(node, 'c' in annotations || 'entry' in annotations ? 'c' : 'thaw');
      const noReturn = type.result.kind === 'never' && !type.generator;
      const traits: Traits = {
        ...noReturn && { noReturn },
        ...(noReturn || 'cold' in annotations) && { cold: true },
        ...'reports' in annotations && { reports: true },
        ...'c' in annotations && { noCollect: true },
        ...'pure' in annotations && { noCollect: true, noWrite: true, removable: true },
      };
      const { generator } = type;
      const inline = 'inline' in annotations;
      return { node, type, declaration: { name, signature: signatureOf(type), traits, generator, inline } };
    });
  }

  /** An exported function that the compiler itself calls, such as `heap.allocate`, on behalf of `user`. */
  support(symbol: string, user: ts.Node): Routine {
    return this.routine(this.exported.get(symbol) ?? reject(user, `this needs ${symbol}, which is not defined`));
  }

  operation({ node, type, declaration: { name, generator } }: Routine): Operation {
    const held = (each: Type, written: ts.TypeNode | undefined): Representation =>
      written?.getText() === 'Address' ? { kind: 'address' } : representationOf(each);
    const parameters = type.parameters.map((parameter, index) => held(parameter, node.parameters[index].type));
    const gives = membersOf(type.result).flatMap((member) => {
      if (member.kind === 'instance') return [member.className];
      if (['undefined', 'void', 'boolean'].includes(member.kind)) return [];
      return [member.kind === 'function' || member.kind === 'array' ? 'integer' : member.kind];
    });
    const result = held(type.result, node.type);
    return { name, parameters, result, gives, generator, annotations: annotationsOf(node) };
  }

  private functionType(node: FunctionNode, convention: FunctionType['convention']): FunctionType {
    if (node.typeParameters) reject(node.typeParameters[0], 'a function cannot have type parameters');
    if (!node.type && !ts.isSetAccessor(node)) reject(node.name ?? node, 'a function needs a result type');
    const { result, generator } = node.type ? this.checker.writtenResult(node.type) : NO_RESULT;
    if (node.asteriskToken && !generator) reject(node.type ?? node, 'a generator must return Results<T>');
    const parameters = node.parameters.map((parameter) => this.typeOf(parameter));
    if (convention === 'c') {
      const pair = [...parameters, result].findIndex((type) => lowTypeOf(type) === 'pair');
      if (pair >= 0 || generator) reject(node.parameters[pair] ?? node.type, 'C has no strings or unions');
      const callbacks = parameters.map((type) => type.kind === 'function' ? { ...type, convention } : type);
      return { kind: 'function', parameters: callbacks, result, generator, convention };
    }
    if (ts.isClassDeclaration(node.parent) && !hasModifier(node, ts.ModifierFlags.Static)) {
      parameters.unshift(this.checker.instanceOf(node.parent));
    }
    return { kind: 'function', parameters, result, generator, convention };
  }
}
