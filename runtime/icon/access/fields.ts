/** Records: making them, and finding their fields. */
import type { i64, Value } from '../../machine.ts';
import { DataRecord } from '../../values/records.ts';
import type { Shape } from '../../values/records.ts';
import { runErrorOn } from '../errors.ts';
import { INVALID_FIELD, RECORD_EXPECTED } from './faults.ts';

/** @inline */
export function nextSerial(shape: Shape): i64 {
  shape.count++;
  return shape.count;
}

/** The index of the field that has this number among all the field names of the program. @inline */
export function fieldIndex(record: Value, field: i64): i64 {
  if (record instanceof DataRecord) {
    const index: i64 = record.shape.fieldIndexes[field];
    if (index >= 0) return index;
  }
  lacksField(record);
}

/** For a field that only this shape has. @inline */
export function requireShape(record: Value, shape: Shape): void {
  if (!(record instanceof DataRecord) || record.shape !== shape) lacksField(record);
}

/** @reports */
function lacksField(record: Value): never {
  runErrorOn(record instanceof DataRecord ? INVALID_FIELD : RECORD_EXPECTED, record);
}

/** @inline @types result = $1.field */
export function fieldAt(record: DataRecord, index: i64): Value {
  return record[index];
}

/** @inline @types $1.field = $3 */
export function storeField(record: DataRecord, index: i64, value: Value): void {
  record[index] = value;
}

export function fieldNamed(record: DataRecord, name: string): i64 | undefined {
  const names = record.shape.fieldNames;
  for (let index = 0; index < names.length; index++) if ((names[index] as string) === name) return index;
  return undefined;
}
