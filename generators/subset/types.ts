/** The subset's own types. They tell integers from reals, which the checker does not do in arithmetic. */
import type ts from 'typescript';
import type { Signature, ValueType } from '../../src/low/ir.ts';
import { type Representation, typeOf } from '../../src/low/representation.ts';

export type Narrow = 'u8' | 'i32' | 'u32';

export interface InstanceType {
  readonly kind: 'instance';
  readonly className: string;
  readonly declaration: ts.ClassDeclaration;
}

export interface FunctionType {
  readonly kind: 'function';
  readonly parameters: readonly Type[];
  /** For a generator, what it yields. */
  readonly result: Type;
  readonly generator: boolean;
  readonly convention: Signature['convention'];
}

export type Type =
  | { readonly kind: 'integer'; readonly narrow?: Narrow }
  /** An `object` is an instance of any class. */
  | { readonly kind: 'real' | 'boolean' | 'string' | 'null' | 'undefined' | 'object' | 'void' | 'never' }
  | InstanceType
  | FunctionType
  /** The address of constant data: a length, then the elements. */
  | { readonly kind: 'array'; readonly element: Type }
  | { readonly kind: 'union'; readonly members: readonly Type[] };

export const INTEGER: Type = { kind: 'integer' };
export const REAL: Type = { kind: 'real' };
export const BOOLEAN: Type = { kind: 'boolean' };
export const STRING: Type = { kind: 'string' };
export const NULL: Type = { kind: 'null' };
export const UNDEFINED: Type = { kind: 'undefined' };
export const OBJECT: Type = { kind: 'object' };
export const VOID: Type = { kind: 'void' };
export const NEVER: Type = { kind: 'never' };
/** Whatever a pair can hold. */
export const ANY_PAIR: Type = { kind: 'union', members: [NULL, UNDEFINED, INTEGER, REAL, STRING, OBJECT] };

export function membersOf(type: Type): readonly Type[] {
  return type.kind === 'union' ? type.members : type.kind === 'never' ? [] : [type];
}

export function has(type: Type, kind: Type['kind']): boolean {
  return membersOf(type).some((member) => member.kind === kind);
}

export function isAbsence(type: Type): boolean {
  return type.kind === 'null' || type.kind === 'undefined';
}

export function unionOf(types: readonly Type[]): Type {
  let members: Type[] = [];
  for (const member of types.flatMap(membersOf)) {
    if (members.some((earlier) => isAssignable(member, earlier))) continue;
    members = [...members.filter((earlier) => !isAssignable(earlier, member)), member];
  }
  return members.length > 1 ? { kind: 'union', members } : members[0] ?? NEVER;
}

/** The type without `null` and `undefined`. */
export function presentPart(type: Type): Type {
  return unionOf(membersOf(type).filter((member) => !isAbsence(member)));
}

export function isAssignable(from: Type, to: Type): boolean {
  return from === to || membersOf(from).every((member) => membersOf(to).some((target) => fits(member, target)));
}

function fits(from: Type, to: Type): boolean {
  switch (from.kind) {
    case 'instance':
      return to.kind === 'object' || (to.kind === 'instance' && to.declaration === from.declaration);
    case 'function':
      return to.kind === 'function' && canStandFor(from, to);
    case 'array':
      return to.kind === 'array' && needsNoConversion(from.element, to.element)
        && narrowOf(from.element) === narrowOf(to.element);
    default:
      return from.kind === to.kind;
  }
}

function needsNoConversion(from: Type, to: Type): boolean {
  return isAssignable(from, to) && lowTypeOf(from) === lowTypeOf(to);
}

function canStandFor(from: FunctionType, to: FunctionType): boolean {
  const yieldsAlike = from.generator && isAssignable(from.result, to.result);
  return from.generator === to.generator && from.convention === to.convention
    && (from.result.kind === 'never' || yieldsAlike || needsNoConversion(from.result, to.result))
    && from.parameters.length === to.parameters.length
    && from.parameters.every((parameter, index) => needsNoConversion(to.parameters[index], parameter));
}

export function narrowOf(type: Type): Narrow | undefined {
  return type.kind === 'integer' ? type.narrow : undefined;
}

/** The one member of a union that is otherwise just one of `null` and `undefined`, for which zero can stand. */
function soleMember(members: readonly Type[]): Type | undefined {
  const present = members.filter((member) => !isAbsence(member));
  return members.length === 2 && present.length === 1 ? present[0] : undefined;
}

/** False for a union that has a member with no tag. */
export function isRepresentable(type: Type): boolean {
  if (type.kind !== 'union' || representationOf(type).kind === 'address') return true;
  return !(['boolean', 'function', 'array', 'void'] as const).some((kind) => has(type, kind));
}

export function representationOf(type: Type): Representation {
  switch (type.kind) {
    case 'integer':
    case 'real':
    case 'boolean':
    case 'string':
    case 'void':
    case 'never':
      return { kind: type.kind };
    case 'function':
    case 'array':
      return { kind: 'address' };
    case 'instance':
      return { kind: 'object', className: type.className, absent: 'never' };
    case 'null':
    case 'undefined':
    case 'object':
      return { kind: 'union', mayFail: type.kind === 'undefined' };
    case 'union': {
      const sole = soleMember(type.members);
      const mayFail = has(type, 'undefined');
      if (sole?.kind === 'function' || sole?.kind === 'array') return { kind: 'address' };
      if (sole?.kind !== 'instance') return { kind: 'union', mayFail };
      return { kind: 'object', className: sole.className, absent: mayFail ? 'undefined' : 'null' };
    }
  }
}

export function lowTypeOf(type: Type): ValueType | null {
  return typeOf(representationOf(type));
}

export function signatureOf({ parameters, result, generator, convention }: FunctionType): Signature {
  const returned = generator ? 'pair' : lowTypeOf(result);
  return {
    parameters: parameters.map((parameter) => lowTypeOf(parameter) ?? 'word'),
    results: returned ? [returned] : [],
    convention,
  };
}

/** The type as the source would write it. */
export function describe(type: Type): string {
  switch (type.kind) {
    case 'integer':
      return type.narrow ?? 'i64';
    case 'real':
      return 'f64';
    case 'instance':
      return type.declaration.name?.text ?? type.className;
    case 'function': {
      const result = type.generator ? `Results<${describe(type.result)}>` : describe(type.result);
      return `${type.convention === 'c' ? '@c ' : ''}(${type.parameters.map(describe).join(', ')}) => ${result}`;
    }
    case 'array':
      return `readonly ${type.element.kind === 'union' ? `(${describe(type.element)})` : describe(type.element)}[]`;
    case 'union':
      return type.members.map(describe).join(' | ');
    default:
      return type.kind;
  }
}
