/**
 * How a procedure or a record constructor of the program is called with an array of arguments. These few entries
 * serve nearly all, so that being a value adds no code to a procedure. The translator writes any other.
 */
import { codeAt } from '../../machine.ts';
import type { i64, Results, Value } from '../../machine.ts';
import { copyValues, type Values } from '../../values/arrays.ts';
import { emptyList, listOf } from '../../values/lists.ts';
import type { List } from '../../values/lists.ts';
import { initializeField, newRecord } from '../../values/records.ts';
import type { Shape } from '../../values/records.ts';
import { argumentAt } from '../procedures.ts';
import type { Procedure } from '../procedures.ts';

type Plain0 = () => Value | undefined;
type Plain1 = (a: Value) => Value | undefined;
type Plain2 = (a: Value, b: Value) => Value | undefined;
type Plain3 = (a: Value, b: Value, c: Value) => Value | undefined;
type Plain4 = (a: Value, b: Value, c: Value, d: Value) => Value | undefined;

type Suspending0 = () => Results<Value>;
type Suspending1 = (a: Value) => Results<Value>;
type Suspending2 = (a: Value, b: Value) => Results<Value>;
type Suspending3 = (a: Value, b: Value, c: Value) => Results<Value>;
type Suspending4 = (a: Value, b: Value, c: Value, d: Value) => Results<Value>;

/** For a procedure of up to four plain parameters that does not suspend. */
export function* enterProcedure(procedure: Procedure, args: Values): Results<Value> {
  const result = callPlain(
    procedure,
    argumentAt(args, 0),
    argumentAt(args, 1),
    argumentAt(args, 2),
    argumentAt(args, 3),
  );
  if (result !== undefined) return result;
}

/** @inline */
function callPlain(procedure: Procedure, a: Value, b: Value, c: Value, d: Value): Value | undefined {
  switch (procedure.arity) {
    case 0:
      return codeAt<Plain0>(procedure.code)();
    case 1:
      return codeAt<Plain1>(procedure.code)(a);
    case 2:
      return codeAt<Plain2>(procedure.code)(a, b);
    case 3:
      return codeAt<Plain3>(procedure.code)(a, b, c);
    default:
      return codeAt<Plain4>(procedure.code)(a, b, c, d);
  }
}

/** For one that may suspend. */
export function* enterGenerator(procedure: Procedure, args: Values): Results<Value> {
  const a = argumentAt(args, 0);
  const b = argumentAt(args, 1);
  const c = argumentAt(args, 2);
  switch (procedure.arity) {
    case 0:
      yield* codeAt<Suspending0>(procedure.code)();
      break;
    case 1:
      yield* codeAt<Suspending1>(procedure.code)(a);
      break;
    case 2:
      yield* codeAt<Suspending2>(procedure.code)(a, b);
      break;
    case 3:
      yield* codeAt<Suspending3>(procedure.code)(a, b, c);
      break;
    default:
      yield* codeAt<Suspending4>(procedure.code)(a, b, c, argumentAt(args, 3));
  }
}

export function* enterConstructor(procedure: Procedure, args: Values): Results<Value> {
  const record = newRecord(procedure.shape as Shape, procedure.arity);
  for (let index = 0; index < procedure.arity; index++) initializeField(record, index, argumentAt(args, index));
  return record;
}

/** The list that a parameter written `name[]` receives. @types result = new:List; new:List.element = $1.element */
export function remainingArguments(args: Values, from: i64): List {
  return from < args.length ? listOf(copyValues(args, from, args.length - from)) : emptyList();
}
