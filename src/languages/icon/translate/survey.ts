/** What the translation must know about the whole program before it starts. */
import { deepestNode } from '../../../source/depth.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression, Procedure, Unit } from '../ast.ts';
import { childrenOf, originsOf, walk } from './tree.ts';

export interface Survey {
  /** The procedures that `main` can reach by name, or that are declared invocable. */
  readonly procedures: ReadonlyMap<string, Procedure>;
  /** The names that those procedures use without declaring them. */
  readonly freeNames: ReadonlySet<string>;
  readonly keywords: ReadonlySet<string>;
  readonly literals: ReadonlySet<string>;
  /** The calls whose results an assignment, or the function `name`, may take for its variable. */
  readonly targets: ReadonlySet<Expression>;
  readonly creates: boolean;
  readonly generators: ReadonlySet<Procedure>;
  /** For each procedure, the expressions whose results it may return or suspend. */
  readonly results: ReadonlyMap<Procedure, readonly Expression[]>;
  /** If not, a global that names a procedure always holds it. */
  mayAssign(name: string): boolean;
}

export function declaredNames({ parameters, locals, statics }: Procedure): Set<string> {
  return new Set([...parameters, ...locals, ...statics].map(({ name }) => name));
}

export function codeOf({ initial, body }: Procedure): readonly Expression[] {
  return initial ? [initial, ...body] : body;
}

export function deepestPlace({ procedures }: Unit): Position | undefined {
  return deepestNode(procedures.flatMap(codeOf), childrenOf)?.at;
}

export function survey(unit: Unit): Survey {
  const declared = new Map(unit.procedures.map((procedure) => [procedure.name.name, procedure]));
  const procedures = new Map<string, Procedure>();
  const freeNames = new Set<string>();
  const keywords = new Set<string>();
  const literals = new Set<string>();
  const generators = new Set<Procedure>();
  const results = new Map<Procedure, Expression[]>();
  const targets: Expression[] = [];
  const named: Expression[] = [];
  let creates = false;

  const invocable = unit.invocable.map(({ name }) => name);
  for (const name of ['main', ...(invocable.includes('all') ? declared.keys() : invocable)]) freeNames.add(name);
  // The loop also visits the names that it adds.
  for (const name of freeNames) {
    const procedure = declared.get(name);
    if (!procedure) continue;
    procedures.set(name, procedure);
    const local = declaredNames(procedure);
    const isGlobal = (node: Expression): boolean => node.kind !== 'name' || !local.has(node.name);
    const isProcedure = (node: Expression) => node.kind === 'name' && isGlobal(node) && declared.has(node.name);
    const given: Expression[] = [];
    walk(codeOf(procedure), (node) => {
      if (node.kind === 'name' && isGlobal(node)) freeNames.add(node.name);
      else if (node.kind === 'keyword') keywords.add(node.name);
      else if (node.kind === 'string') literals.add(node.value);
      else if (node.kind === 'create') creates = true;
      else if (node.kind === 'return') given.push(node.operand);
      else if (node.kind === 'suspend') given.push(node.control);
      else targets.push(...assignedBy(node).flatMap((left) => variablesOf(left, isProcedure)).filter(isGlobal));
      if (node.kind === 'suspend') generators.add(procedure);
      if (node.kind === 'call' && node.callee.kind === 'name' && node.callee.name === 'name') {
        named.push(...node.operands.flatMap((operand) => variablesOf(operand, isProcedure)));
      }
    });
    results.set(procedure, given.flatMap(originsOf));
  }

  const throughCalls = targets.some(({ kind }) => kind === 'call' || kind === 'apply');
  const reached = throughCalls ? [...targets, ...[...results.values()].flat()] : targets;
  const assigned = new Set(reached.flatMap((node) => (node.kind === 'name' ? [node.name] : [])));
  const anything = throughCalls && freeNames.has('variable');
  const mayAssign = (name: string): boolean => anything || assigned.has(name);
  const calls = new Set([...targets, ...named].filter(({ kind }) => kind === 'call'));
  return { procedures, freeNames, keywords, literals, targets: calls, creates, generators, results, mayAssign };
}

/**
 * The expressions whose variables an assignment to this one may change. A computed callee may be an integer, which
 * selects an argument, and to assign a part of a string is to assign the whole.
 */
function variablesOf(target: Expression, isProcedure: (node: Expression) => boolean): Expression[] {
  const found = originsOf(target);
  // The loop also visits the expressions that it adds.
  for (const node of found) {
    if (node.kind === 'call' && !isProcedure(node.callee)) found.push(...node.operands.flatMap(originsOf));
    const isPart = node.kind === 'subscript' || node.kind === 'section';
    const whole = isPart ? node.base : node.kind === 'prefix' && '!?'.includes(node.operator) ? node.operand : null;
    if (whole) found.push(...originsOf(whole).filter(({ kind }) => kind !== 'name'));
  }
  return found;
}

export function assignedBy(node: Expression): Expression[] {
  if (node.kind === 'augment') return [node.left];
  if (node.kind !== 'assign') return [];
  return node.operator === ':=' || node.operator === '<-' ? [node.left] : [node.left, node.right];
}
