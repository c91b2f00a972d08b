/**
 * Finds the procedures that may be on the stack between a `create` and an `@`. Each must be able to suspend when
 * control goes to a co-expression below it (see `runtime/icon/coexpressions.ts`). Without `create`, there are none.
 */
import type { Expression, Procedure } from '../ast.ts';
import { codeOf, declaredNames, type Survey } from './survey.ts';
import type { Symbols } from './symbols.ts';
import { walk } from './tree.ts';

/** Stands for whatever an indirect call reaches, which is any procedure. */
const ANYTHING = 'anything';
type Caller = Procedure | typeof ANYTHING;

function closure(roots: Iterable<Caller>, edges: ReadonlyMap<Caller, readonly Caller[]>): Set<Caller> {
  const reached = new Set(roots);
  for (const caller of reached) for (const next of edges.get(caller) ?? []) reached.add(next);
  return reached;
}

export function interruptibleProcedures(survey: Survey, symbols: Symbols): ReadonlySet<Procedure> {
  if (!survey.creates) return new Set();
  const procedures = [...survey.procedures.values()];
  const callees = new Map<Caller, Caller[]>([[ANYTHING, procedures]]);
  const created: Caller[] = [];
  const activating: Caller[] = [];
  for (const procedure of procedures) {
    const local = declaredNames(procedure);
    const called: Caller[] = [];
    walk(codeOf(procedure), (node) => {
      called.push(...calledBy(node, local, symbols));
      if (node.kind === 'create') walk([node.operand], (inner) => created.push(...calledBy(inner, local, symbols)));
      if ('operator' in node && node.operator === '@') activating.push(procedure);
    });
    callees.set(procedure, called);
  }

  const callers = new Map<Caller, Caller[]>([...callees.keys()].map((callee) => [callee, []]));
  for (const [caller, called] of callees) for (const callee of called) callers.get(callee)?.push(caller);
  const belowCreate = closure(created, callees);
  const aboveActivation = closure(activating, callers);
  return new Set(procedures.filter((procedure) => belowCreate.has(procedure) && aboveActivation.has(procedure)));
}

function calledBy(node: Expression, local: ReadonlySet<string>, symbols: Symbols): Caller[] {
  if (node.kind === 'apply') return [ANYTHING];
  if (node.kind !== 'call' || node.callee.kind === 'integer') return [];
  const callable = symbols.fixedCallee(node.callee, local);
  if (!callable) return [ANYTHING];
  return callable.kind === 'procedure' ? [callable.declaration] : [];
}
