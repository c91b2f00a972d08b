/** What SNOBOL4 adds to the runtime image: the entries for calling built-in functions by name, and a catcher. */
import { LOOSE_ARGUMENTS } from '../../../runtime/snobol4/entries.ts';
import { Builder, newProcedure } from '../../goal/builder.ts';
import {
  INTEGER, integer, type Operand, type Procedure, type Program, type StaticObject, string,
} from '../../goal/ir.ts';
import type { Operation, Representation, Runtime } from '../../low/representation.ts';

function instanceOf(className: string): Representation {
  return { kind: 'object', className, absent: 'never' };
}

/** Whether it takes its arguments as one array. */
export function isVariadic({ parameters }: Operation): boolean {
  return parameters.length === 1 && parameters[0].kind === 'object' && parameters[0].className === 'values.Values';
}

/** The built-in functions and operators by their names, which are in upper case and in order. */
export function builtinFunctions(runtime: Runtime): Map<string, Operation> {
  const named = runtime.annotated('function').flatMap((operation) =>
    operation.annotations.function.trim().split(/\s+/).map((name) => [name, operation] as const),
  );
  return new Map(named.sort(([left], [right]) => (left < right ? -1 : 1)));
}

/** The runtime's `Builtin` of a name, for a program that lists only those it can call. */
export function builtinObject(name: string): StaticObject {
  return { kind: 'object', name: `snobol4.builtin.${name}`, className: 'snobol4.Builtin', contents: null };
}

export const FUNCTION_TABLE: StaticObject = {
  kind: 'object',
  name: 'snobol4.functionTable',
  className: 'values.Values',
  contents: null,
};

function entryOf(operation: Operation, runtime: Runtime): Procedure {
  const parameters = [{ name: 'args', representation: instanceOf('values.Values') }];
  const procedure = newProcedure(`${operation.name}.entry`, parameters, false);
  const g = new Builder(procedure, runtime);
  const [args] = procedure.parameters;
  const operands = isVariadic(operation)
    ? [args]
    : operation.parameters.map((_, index) => g.operate('snobol4.argumentOf', [args, integer(index)]));
  returnResult(g, operation, operands);
  return procedure;
}

function hasCaller(operation: Operation): boolean {
  return !isVariadic(operation) && !('byName' in operation.annotations);
}

/** The runtime's `Caller` for a function that takes its arguments one by one. */
function callerOf(operation: Operation, runtime: Runtime): Procedure {
  const parameters = [
    { name: 'definition', representation: instanceOf('snobol4.Definition') },
    { name: 'count', representation: INTEGER },
    ...Array.from({ length: LOOSE_ARGUMENTS }, () => ({ name: 'argument' })),
  ];
  const procedure = newProcedure(`${operation.name}.caller`, parameters, false);
  const operands = operation.parameters.map((_, index) => procedure.parameters[2 + index] ?? string(''));
  returnResult(new Builder(procedure, runtime), operation, operands);
  return procedure;
}

function returnResult(g: Builder, operation: Operation, operands: readonly Operand[]): void {
  const result = g.operate(operation.name, operands, { fail: g.aside(() => g.fail()) });
  g.return(result.kind === 'null' ? string('') : result);
}

/** The subset cannot catch an escape, so `attempt` of `runtime/snobol4/control.ts` is written here. */
function attempt(runtime: Runtime): Procedure {
  const parameters = [
    { name: 'code', representation: instanceOf('snobol4.Code') },
    { name: 'at', representation: INTEGER },
  ];
  const procedure = newProcedure('snobol4.attempt', parameters, false);
  const g = new Builder(procedure, runtime);
  g.return(g.operate('snobol4.runFrom', procedure.parameters, { caught: g.aside(() => g.fail()) }));
  return procedure;
}

export function snobol4Entries(runtime: Runtime): Program {
  const entries = new Map(runtime.annotated('function').map((each) => [each.name, entryOf(each, runtime)]));
  const elements = [...builtinFunctions(runtime)].map(([name, operation]): StaticObject => {
    const arity = integer(isVariadic(operation) ? -1 : operation.parameters.length);
    const entry = { kind: 'address', name: `${operation.name}.entry` } as const;
    const caller = hasCaller(operation) ? `${operation.name}.caller` : 'snobol4.callByArray';
    const fields = { name: string(name), arity, entry, call: { kind: 'address', name: caller } } as const;
    return { ...builtinObject(name), contents: { fields, elements: [] } };
  });
  const callers = runtime.annotated('function').filter(hasCaller).map((each) => callerOf(each, runtime));
  return {
    procedures: [...entries.values(), ...callers, attempt(runtime)],
    globals: [],
    exports: [{ ...FUNCTION_TABLE, contents: { fields: {}, elements } }],
    main: null,
    escapeTest: 'snobol4.takeEscape',
  };
}
