/**
 * The entries through which procedures, functions and operators are called when the callee is a value.
 * Each takes the arguments as one array, and is a generator whether or not its callee is.
 */
import { Builder, newProcedure } from '../../../goal/builder.ts';
import {
  type Callee,
  integer,
  type Operand,
  type Procedure,
  type Program,
  type StaticObject,
} from '../../../goal/ir.ts';
import type { Operation, Runtime } from '../../../low/representation.ts';
import { newRecord } from './invocation.ts';
import { builtinObject, isVariadic, Library } from './library.ts';
import { PROCEDURE_KINDS, procedureObject, staticInstance } from './symbols.ts';

function entry(object: StaticObject, runtime: Runtime, write: (g: Builder, args: Operand) => void): Procedure {
  const representation = { kind: 'object', className: 'values.Values', absent: 'never' } as const;
  const procedure = newProcedure(`${object.name}.entry`, [{ name: 'args', representation }], true);
  write(new Builder(procedure, runtime), procedure.parameters[0]);
  return procedure;
}

function unpacked(g: Builder, args: Operand, count: number): Operand[] {
  return Array.from({ length: count }, (_, index) => g.operate('icon.argumentAt', [args, integer(index)]));
}

function passResults(g: Builder, callee: Callee, operands: readonly Operand[]): void {
  const fail = g.aside(() => g.fail());
  const { value, resume } = g.generate(callee, operands, { fail });
  if (resume === fail) return g.return(value);
  g.suspend(value);
  g.goto(resume);
}

export function procedureEntry(
  object: StaticObject,
  callee: Procedure,
  variadic: boolean,
  runtime: Runtime,
): Procedure {
  return entry(object, runtime, (g, args) => {
    const count = callee.parameters.length - (variadic ? 1 : 0);
    const operands = unpacked(g, args, count);
    if (variadic) operands.push(g.operate('icon.remainingArguments', [args, integer(count)]));
    passResults(g, callee, operands);
  });
}

export function constructorEntry(
  object: StaticObject,
  shape: StaticObject,
  count: number,
  runtime: Runtime,
): Procedure {
  return entry(object, runtime, (g, args) => g.return(newRecord(g, shape, unpacked(g, args, count))));
}

/** The entries of all the built-in functions and operators, which become part of the runtime image. */
export function builtinEntries(runtime: Runtime): Program {
  const library = new Library(runtime);
  const procedures: Procedure[] = [];
  const define = (symbol: string, name: string, kind: number, operation: Operation): StaticObject => {
    const arity = isVariadic(operation) ? Number(operation.annotations.arity ?? -1) : operation.parameters.length;
    const object = procedureObject(symbol, name, arity, kind);
    procedures.push(
      entry(object, runtime, (g, args) => {
        passResults(g, operation.name, isVariadic(operation) ? [args] : unpacked(g, args, arity));
      }),
    );
    return object;
  };
  const functions = [...library.all('builtin')]
    .filter(([name]) => !name.includes('/'))
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([name, operation]) => define(builtinObject(name).name, name, PROCEDURE_KINDS.builtin, operation));
  const operators = [...library.all('operator')].map(([key, operation]) =>
    define(`${operation.name}.operator`, key.slice(0, key.lastIndexOf('/')), PROCEDURE_KINDS.operator, operation),
  );
  const exports = [
    staticInstance('icon.functionTable', 'values.Values', {}, functions),
    staticInstance('icon.operatorTable', 'values.Values', {}, operators),
  ];
  return { procedures, globals: [], exports, main: null, escapeTest: null };
}
