/**
 * Procedures, functions and operators as values. Each has an entry that takes the arguments as one array, and is a
 * generator whether or not its callee is. Most of a program's own share those of `runtime/icon/access/entries.ts`.
 */
import { Builder, type Edges, newProcedure } from '../../../goal/builder.ts';
import {
  type Callee, type Constant, integer, NULL, type Operand, type Procedure, type Program, type StaticObject, string,
} from '../../../goal/ir.ts';
import type { Operation, Runtime } from '../../../low/representation.ts';
import type { Procedure as Declaration, RecordDeclaration } from '../ast.ts';
import { builtinObject, isVariadic, Library } from './library.ts';
import type { Translation } from './program.ts';
import { callTemplate } from './reporting.ts';
import { staticInstance } from './symbols.ts';

type Fields = Record<string, Constant>;

/** The values of `Procedure.kind` in the runtime. */
const KINDS = { procedure: 0, builtin: 1, record: 2, operator: 3 };
const MOST_SHARED_PARAMETERS = 4;
/** The sites of the runtime image have no texts, so such a call observes its template first. */
const IN_LIBRARY = { at: { file: '', line: 0 }, procedure: '', statement: 0, detail: '' };

function address(name: string): Constant {
  return { kind: 'address', name };
}

function fieldsOf(name: string, arity: number, kind: keyof typeof KINDS, entry: string): Fields {
  const entered = { entry: address(entry), code: integer(0), shape: NULL, signature: integer(0) };
  return { name: string(name), arity: integer(arity), kind: integer(KINDS[kind]), ...entered };
}

function newEntry(symbol: string, runtime: Runtime, write: (g: Builder, args: Operand) => void): Procedure {
  const parameter = (name: string, className: string) =>
    ({ name, representation: { kind: 'object', className, absent: 'never' } }) as const;
  const parameters = [parameter('self', 'icon.Procedure'), parameter('args', 'values.Values')];
  const procedure = newProcedure(`${symbol}.entry`, parameters, true);
  write(new Builder(procedure, runtime), procedure.parameters[1]);
  return procedure;
}

function unpacked(g: Builder, args: Operand, count: number): Operand[] {
  return Array.from({ length: count }, (_, index) => g.operate('icon.argumentAt', [args, integer(index)]));
}

function passResults(g: Builder, callee: Callee, operands: readonly Operand[], edges: Edges = {}): void {
  const fail = g.aside(() => g.fail());
  const { value, resume } = g.generate(callee, operands, { ...edges, fail });
  if (resume === fail) return g.return(value);
  g.suspend(value);
  g.goto(resume);
}

export function procedureFields({ name, variadic }: Declaration, code: Procedure, program: Translation): Fields {
  const count = code.parameters.length;
  if (!variadic && count <= MOST_SHARED_PARAMETERS) {
    const shared = code.generator ? 'icon.enterGenerator' : 'icon.enterProcedure';
    return { ...fieldsOf(name.name, count, 'procedure', shared), code: address(code.name) };
  }
  const entry = newEntry(`value.${name.name}`, program.runtime, (g, args) => {
    const operands = unpacked(g, args, variadic ? count - 1 : count);
    if (variadic) operands.push(g.operate('icon.remainingArguments', [args, integer(count - 1)]));
    passResults(g, code, operands);
  });
  return fieldsOf(name.name, variadic ? -count : count, 'procedure', program.add(entry).name);
}

export function constructorFields({ name, fields }: RecordDeclaration, shape: StaticObject): Fields {
  return { ...fieldsOf(name.name, fields.length, 'record', 'icon.enterConstructor'), shape };
}

/** The entries of all the built-in functions and operators, which become part of the runtime image. */
export function builtinEntries(runtime: Runtime): Program {
  const library = new Library(runtime);
  const procedures: Procedure[] = [];
  const define = (symbol: string, name: string, kind: keyof typeof KINDS, operation: Operation): StaticObject => {
    const arity = isVariadic(operation) ? Number(operation.annotations.arity ?? -1) : operation.parameters.length;
    const entry = newEntry(symbol, runtime, (g, args) => {
      const operands = isVariadic(operation) ? [args] : unpacked(g, args, arity);
      const template = isVariadic(operation) ? `${name}($*)` : callTemplate(name, arity);
      passResults(g, operation.name, operands, { site: IN_LIBRARY, observed: [string(template), ...operands] });
    });
    procedures.push(entry);
    return staticInstance(symbol, 'icon.Procedure', fieldsOf(name, arity, kind, entry.name));
  };
  const functions = [...library.all('builtin')]
    .filter(([name]) => !name.includes('/'))
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([name, operation]) => define(builtinObject(name).name, name, 'builtin', operation));
  // Icon does not let a string invoke an activation.
  const operators = [...library.all('operator')].filter(([key]) => !key.startsWith('@')).map(([key, operation]) =>
    define(`${operation.name}.operator`, key.slice(0, key.lastIndexOf('/')), 'operator', operation),
  );
  const exports = [
    staticInstance('icon.functionTable', 'values.Values', {}, functions),
    staticInstance('icon.operatorTable', 'values.Values', {}, operators),
  ];
  return { procedures, globals: [], exports, main: null, escapeTest: null };
}
