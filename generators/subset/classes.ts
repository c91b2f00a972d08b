/** Lays out a class as `src/low/layout.ts` describes. */
import ts from 'typescript';
import {
  BYTE_ELEMENTS, CLASS_SHIFT, ELEMENT_KIND_SHIFT, HALF_WORD_ELEMENTS, HEADER_BYTES, NO_ELEMENTS, PAIR_COUNT_SHIFT,
  PAIR_ELEMENTS, RAW_COUNT_SHIFT, REF_COUNT_SHIFT, REF_ELEMENTS, WORD_ELEMENTS,
} from '../../src/low/layout.ts';
import { type Cell, type ClassLayout, typeOf } from '../../src/low/representation.ts';
import type { Declarations } from './declarations.ts';
import { reject } from './problems.ts';
import { hasModifier } from './sources.ts';
import { type InstanceType, lowTypeOf, narrowOf, representationOf, type Type } from './types.ts';

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly node: ts.ParameterDeclaration | ts.PropertyDeclaration;
}

export interface Class {
  readonly layout: ClassLayout;
  /** The constructor's parameters, then the other fields. */
  readonly fields: readonly Field[];
  readonly element: Type | null;
}

/** A cell of one or two whole words. */
export function wordCell(type: Type, offset: number, region: string, immutable: boolean): Cell {
  const width = lowTypeOf(type) === 'pair' ? 16 : 8;
  return { representation: representationOf(type), width, offset, region, signed: false, immutable };
}

export function elementCell(type: Type, offset: number, region: string, immutable: boolean): Cell {
  const cell = wordCell(type, offset, region, immutable);
  const narrow = narrowOf(type);
  return narrow ? { ...cell, width: narrow === 'u8' ? 1 : 4, signed: narrow === 'i32' } : cell;
}

function elementKind(cell: Cell | null): number {
  if (!cell) return NO_ELEMENTS;
  if (typeOf(cell.representation) === 'ref') return REF_ELEMENTS;
  if (cell.width === 16) return PAIR_ELEMENTS;
  return cell.width === 8 ? WORD_ELEMENTS : cell.width === 4 ? HALF_WORD_ELEMENTS : BYTE_ELEMENTS;
}

function fieldNodes(declaration: ts.ClassDeclaration): Field['node'][] {
  const base = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  if (base) reject(base, 'a class cannot have a base class');
  if (declaration.typeParameters) reject(declaration.typeParameters[0], 'a class cannot have type parameters');
  const constructor = declaration.members.find(ts.isConstructorDeclaration);
  const first = constructor?.body?.statements[0];
  if (first) reject(first, 'the body of a constructor must be empty');
  const plain = constructor?.parameters.find((parameter) => !ts.isParameterPropertyDeclaration(parameter, constructor));
  if (plain) reject(plain, 'a parameter of a constructor must be a property: mark it public, private or readonly');
  const properties = declaration.members.filter(ts.isPropertyDeclaration);
  const own = properties.filter((property) => !hasModifier(property, ts.ModifierFlags.Static));
  return [...constructor?.parameters ?? [], ...own];
}

export function layOutClass(declarations: Declarations, { className: name, declaration }: InstanceType): Class {
  const fields = fieldNodes(declaration)
    .map((node) => ({ name: node.name.getText(), type: declarations.typeOf(node), node }));
  const index = declaration.members.find(ts.isIndexSignatureDeclaration);
  const length = index && fields.find((field) => field.name === 'length' && field.type.kind === 'integer');
  if (index && !length) reject(index, "a class with elements needs an integer field 'length'");

  const others = fields.filter((field) => field !== length);
  const pairs = others.filter(({ type }) => lowTypeOf(type) === 'pair');
  const refs = others.filter(({ type }) => lowTypeOf(type) === 'ref');
  const raw = others.filter((field) => !pairs.includes(field) && !refs.includes(field));
  const cells: Record<string, Cell> = {};
  let bytes = HEADER_BYTES;
  for (const field of [...length ? [length] : [], ...pairs, ...refs, ...raw]) {
    const immutable = hasModifier(field.node, ts.ModifierFlags.Readonly);
    cells[field.name] = wordCell(field.type, bytes, `${name}.${field.name.replace('#', '')}`, immutable);
    bytes += cells[field.name].width;
  }

  const element = index ? declarations.checker.writtenType(index.type) : null;
  const elements = element && elementCell(element, bytes, `${name}.elements`, false);
  const tag = declarations.classTag(name);
  const parts = [
    [elementKind(elements), ELEMENT_KIND_SHIFT], [-tag, CLASS_SHIFT],
    [pairs.length, PAIR_COUNT_SHIFT], [refs.length, REF_COUNT_SHIFT], [raw.length, RAW_COUNT_SHIFT],
  ];
  const header = parts.reduce((bits, [value, shift]) => bits | (BigInt(value) << BigInt(shift)), 1n);
  return { layout: { name, tag, header, bytes, fields: cells, elements }, fields, element };
}
