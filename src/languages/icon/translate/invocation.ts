/** Fits a list of arguments to what is called. Both direct calls and the entries for indirect ones use this. */
import type { Builder } from '../../../goal/builder.ts';
import { NULL, type Operand, type StaticObject } from '../../../goal/ir.ts';
import type { RecordDeclaration } from '../ast.ts';

/** Missing arguments are null, and extra ones are dropped. */
export function fitted(args: readonly Operand[], count: number): Operand[] {
  return Array.from({ length: count }, (_, index) => args[index] ?? NULL);
}

export function newArray(g: Builder, values: readonly Operand[]): Operand {
  return g.construct('values.Values', {}, values);
}

export function newList(g: Builder, values: readonly Operand[]): Operand {
  return values.length === 0 ? g.operate('values.emptyList', []) : g.operate('values.listOf', [newArray(g, values)]);
}

export function newRecord(
  g: Builder, { name, fields }: RecordDeclaration, shape: StaticObject, values: readonly Operand[],
): Operand {
  const header = { shape, serial: g.operate('icon.nextSerial', [shape]) };
  const names = { name: name.name, fields: fields.map((field) => field.name) };
  return g.construct('values.DataRecord', header, fitted(values, fields.length), names);
}
