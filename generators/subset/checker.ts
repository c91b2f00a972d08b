/** The questions put to TypeScript's checker: what a name means, what a type is, and how it is narrowed. */
import ts from 'typescript';
import { reject } from './problems.ts';
import { annotationsOf, type Sources } from './sources.ts';
import {
  BOOLEAN, describe, type FunctionType, has, type InstanceType, INTEGER, isAssignable, isRepresentable, membersOf,
  type Narrow, NEVER, NULL, OBJECT, REAL, STRING, type Type, UNDEFINED, unionOf, VOID,
} from './types.ts';

const SIMPLE_TYPES: readonly (readonly [ts.TypeFlags, Type])[] = [
  [ts.TypeFlags.BooleanLike, BOOLEAN],
  [ts.TypeFlags.StringLike, STRING],
  [ts.TypeFlags.EnumLike, INTEGER],
  [ts.TypeFlags.Null, NULL],
  [ts.TypeFlags.Undefined, UNDEFINED],
  [ts.TypeFlags.Void, VOID],
  [ts.TypeFlags.Never, NEVER],
  [ts.TypeFlags.NonPrimitive, OBJECT],
];

/** A plain `number` is an integer where it is written, but where it is inferred it may be a real. */
const ANY_NUMBER = unionOf([INTEGER, REAL]);

export class Checker {
  private readonly checker: ts.TypeChecker;
  private readonly declarations = new Map<ts.Node, ts.Declaration | undefined>();
  private readonly written = new Map<ts.Type, Type | undefined>();
  private readonly inferred = new Map<ts.Type, Type | undefined>();

  constructor(private readonly sources: Sources) {
    this.checker = sources.program.getTypeChecker();
  }

  /** What a name refers to. It may be qualified by a module, an enum or a class, but not by a value. */
  declarationOf(node: ts.Node): ts.Declaration | undefined {
    if (!ts.isIdentifier(node) && !(ts.isPropertyAccessExpression(node) && this.isNamespace(node.expression))) {
      return undefined;
    }
    if (!this.declarations.has(node)) {
      const found = this.checker.getSymbolAtLocation(node);
      const symbol = found && found.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(found) : found;
      const implementation = symbol?.declarations?.find((each) => ts.isFunctionDeclaration(each) && each.body);
      this.declarations.set(node, implementation ?? symbol?.valueDeclaration);
    }
    return this.declarations.get(node);
  }

  private isNamespace(node: ts.Node): boolean {
    const declaration = this.declarationOf(node);
    return declaration !== undefined
      && (ts.isSourceFile(declaration) || ts.isEnumDeclaration(declaration) || ts.isClassDeclaration(declaration));
  }

  /** The name, such as `Math.min`, of something in JavaScript's own library. */
  libraryName(node: ts.Node): string | undefined {
    const root = ts.isPropertyAccessExpression(node) ? node.expression : node;
    if (!ts.isIdentifier(root) || !this.declarationOf(root)?.getSourceFile().isDeclarationFile) return undefined;
    return ts.isPropertyAccessExpression(node) ? `${root.text}.${node.name.text}` : root.text;
  }

  /** The name of the intrinsic, or of the function of JavaScript's library, that a call calls. */
  intrinsicName({ expression }: ts.CallExpression): string | undefined {
    const callee = this.declarationOf(expression);
    const isIntrinsic = callee && ts.isFunctionDeclaration(callee) && this.sources.isMachine(callee.getSourceFile());
    return isIntrinsic ? callee.name?.text : this.libraryName(expression);
  }

  enumValue(member: ts.EnumMember): string | number | undefined {
    return this.checker.getConstantValue(member);
  }

  instanceOf(declaration: ts.ClassDeclaration): InstanceType {
    return { kind: 'instance', className: this.sources.symbolOf(declaration), declaration };
  }

  /** The class that an expression names, as after `new` and `instanceof`. */
  namedClass(node: ts.Expression): InstanceType {
    const declaration = this.declarationOf(node);
    if (declaration && ts.isClassDeclaration(declaration)) return this.instanceOf(declaration);
    return reject(node, `'${node.getText()}' is not a class of the subset`);
  }

  writtenType(node: ts.TypeNode): Type {
    if (ts.isTypePredicateNode(node)) return node.assertsModifier ? VOID : BOOLEAN;
    return this.required(this.checker.getTypeFromTypeNode(node), node);
  }

  /** The type that the checker gives to a declaration or an expression. */
  typeAt(node: ts.Node): Type {
    return this.required(this.checker.getTypeAtLocation(node), node);
  }

  /** The result of a function as it is written, which for a generator is what it yields. */
  writtenResult(node: ts.TypeNode): Pick<FunctionType, 'result' | 'generator'> {
    const yielded = ts.isTypePredicateNode(node) ? undefined : this.yielded(this.checker.getTypeFromTypeNode(node));
    if (!yielded) return { result: this.writtenType(node), generator: false };
    const result = this.required(yielded, node);
    if (has(result, 'undefined') || !isRepresentable(unionOf([result, NULL, UNDEFINED]))) {
      reject(node, `a generator cannot yield ${describe(result)}`);
    }
    return { result, generator: true };
  }

  /** What is left of a value's own type where `node` reads it. */
  narrowed(node: ts.Expression, own: Type): Type {
    if (own.kind !== 'union' && own.kind !== 'object') return own;
    const flow = this.translate(this.checker.getTypeAtLocation(node), this.inferred);
    if (!flow) return own;
    const kept = membersOf(own).filter((member) => isAssignable(member, flow) || this.isMerged(node, member, flow));
    const left = unionOf([...kept, ...membersOf(flow).filter((member) => isAssignable(member, own))]);
    return left.kind === 'never' || isAssignable(own, left) ? own : left;
  }

  /**
   * In an inferred type the checker merges a number into `object`, and a class into one of the same shape.
   * Such a member must stay for as long as one that may have absorbed it does.
   */
  private isMerged(node: ts.Expression, member: Type, flow: Type): boolean {
    const declaration = this.declarationOf(node);
    if (!declaration || !ts.isVariableDeclaration(declaration) || declaration.type) return false;
    const declared = this.translate(this.checker.getTypeAtLocation(declaration.name), this.inferred);
    if (declared && isAssignable(member, declared)) return false;
    return has(flow, 'object') || (member.kind === 'instance' && has(flow, 'instance'));
  }

  private required(type: ts.Type, node: ts.Node): Type {
    const translated = this.translate(type, this.written);
    if (!translated) {
      const text = ts.isTypeNode(node) ? node.getText() : this.checker.typeToString(type);
      reject(node, `the type '${text}' is unknown or outside the subset`);
    }
    if (!isRepresentable(translated)) reject(node, `a union cannot hold all of ${describe(translated)}`);
    return translated;
  }

  private translate(type: ts.Type, known: Map<ts.Type, Type | undefined>): Type | undefined {
    if (!known.has(type)) {
      // A type that contains itself finds this entry, and so is outside the subset.
      known.set(type, undefined);
      known.set(type, this.translateAnew(type, known));
    }
    return known.get(type);
  }

  private translateAnew(type: ts.Type, known: Map<ts.Type, Type | undefined>): Type | undefined {
    const simple = SIMPLE_TYPES.find(([flags]) => type.flags & flags);
    if (simple) return simple[1];
    if (type.flags & ts.TypeFlags.NumberLike) return known === this.written ? INTEGER : ANY_NUMBER;
    if (type.isUnion()) {
      const members = type.types.map((member) => this.translate(member, known));
      return members.every((member) => member !== undefined) ? unionOf(members) : undefined;
    }
    if (type.isIntersection()) {
      const parts = type.types.map((part) => this.translate(part, known));
      return this.machineType(type) ?? parts.find((part) => part && part.kind !== 'object');
    }
    const declaration = type.getSymbol()?.valueDeclaration;
    if (type.isClass() && declaration && ts.isClassDeclaration(declaration)) return this.instanceOf(declaration);
    if (this.checker.isArrayType(type)) {
      const element = this.translate(this.checker.getTypeArguments(type as ts.TypeReference)[0], this.written);
      return element && { kind: 'array', element };
    }
    const signatures = type.getCallSignatures();
    return signatures.length === 1 ? this.functionType(signatures[0]) : undefined;
  }

  private machineType(type: ts.Type): Type | undefined {
    const machine = this.marker(type, 'machine');
    if (machine === 'i64') return { kind: 'integer', narrow: this.marker(type, 'width') as Narrow | undefined };
    return machine === 'f64' ? REAL : undefined;
  }

  private marker(type: ts.Type, name: string): string | undefined {
    const property = type.getProperty(name);
    const marker = property && this.checker.getTypeOfSymbol(property).getNonNullableType();
    return marker?.isStringLiteral() ? marker.value : undefined;
  }

  private yielded(type: ts.Type): ts.Type | undefined {
    if (type.getSymbol()?.name !== 'Generator') return undefined;
    return this.checker.getTypeArguments(type as ts.TypeReference)[0];
  }

  private functionType(signature: ts.Signature): FunctionType | undefined {
    const parameters = signature.parameters
      .map((parameter) => this.translate(this.checker.getTypeOfSymbol(parameter), this.written));
    const yielded = this.yielded(signature.getReturnType());
    const result = this.translate(yielded ?? signature.getReturnType(), this.written);
    if (!result || !parameters.every((parameter) => parameter !== undefined)) return undefined;
    const owner = signature.declaration?.parent;
    const convention = owner && ts.isTypeAliasDeclaration(owner) && 'c' in annotationsOf(owner) ? 'c' : 'thaw';
    return { kind: 'function', parameters, result, generator: yielded !== undefined, convention };
  }
}
