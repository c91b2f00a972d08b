/** Pattern values, as far as the rest of the library builds them: by concatenation, and from the primitives. */
import type { i64, Value } from '../../machine.ts';
import { Expression, nextSerial } from '../code.ts';
import { tryText } from '../conversions.ts';

class Sequence {
  constructor(readonly serial: i64, readonly left: Value, readonly right: Value) {}
}

class Primitive {
  constructor(readonly serial: i64, readonly name: string) {}
}

/** Whether a value can stand where a pattern is needed. */
export function isPatternOperand(value: Value): boolean {
  if (value instanceof Sequence || value instanceof Primitive || value instanceof Expression) return true;
  return tryText(value) !== undefined;
}

/** Always a pattern, even of two strings. Both are pattern operands. */
export function concatenatePatterns(left: Value, right: Value): Value {
  return new Sequence(nextSerial(), left, right);
}

/** ABORT, ARB, BAL, FAIL, FENCE, REM or SUCCEED, by its name in upper case. */
export function primitivePattern(name: string): Value {
  return new Primitive(nextSerial(), name);
}
