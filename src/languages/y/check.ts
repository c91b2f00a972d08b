/** The warnings about modules of Y. The translation has found that every name in them is declared. */
import { type Diagnostic, warning } from '../../source/diagnostic.ts';
import { suggestion } from '../../source/nearest.ts';
import {
  type Declarator, descendantsOf, type Expression, isExpression, type Module, partsOf, type Procedure, type Reference,
  type Statement,
} from './ast.ts';

type Visible = ReadonlyMap<string, Declarator>;

export function inspect(module: Module): Diagnostic[] {
  const globals = new Map(module.variables.map((each) => [each.name, each]));
  const exported = module.exports.flatMap(({ names }) => names.flatMap(({ name }) => globals.get(name) ?? []));
  const set = new Set<Declarator>(exported);
  const reads = new Map<Declarator, { reference: Reference; visible: Visible }>();
  const found = module.procedures.flatMap((procedure) => {
    const visible = new Map([...globals, ...procedure.locals.map((each) => [each.name, each] as const)]);
    for (const { name } of procedure.parameters) set.add(visible.get(name)!);
    const nodes = descendantsOf(procedure.body);
    const targets = new Set(nodes.flatMap((node) => placesOf(node, visible)));
    for (const node of nodes) {
      const variable = node.kind === 'variable' ? visible.get(node.name) : undefined;
      if (node.kind !== 'variable' || !variable) continue;
      if (targets.has(node)) set.add(variable);
      else if (!reads.has(variable)) reads.set(variable, { reference: node, visible });
    }
    return nodes.flatMap((node) => (isExpression(node) ? faults(node, visible, procedure) : unreachable(node)));
  });
  const unset = [...reads].filter(([variable]) => !set.has(variable));
  return found.concat(unset.map(([{ name }, { reference, visible }]) => {
    const others = [...visible.values()].filter((each) => set.has(each)).map((each) => each.name);
    const advice = suggestion(name, others) || '\nAssign it a value first.';
    return warning('unset-variable', `'${name}' is read but never set${advice}`, reference.at);
  }));
}

/** What a node may assign. A procedure can change an array that it is passed. */
function placesOf(node: Statement | Expression, visible: Visible): readonly Expression[] {
  if (node.kind === 'assign') return [node.target];
  const isArray = (each: Expression) =>
    each.kind === 'variable' && !each.index && visible.get(each.name)?.kind === 'array';
  return node.kind === 'call' ? node.args.filter(isArray) : [];
}

function faults(node: Expression, visible: Visible, { parameters }: Procedure): Diagnostic[] {
  const isDivision = node.kind === 'binary' && '/%'.includes(node.operator);
  if (isDivision && node.right.kind === 'integer' && node.right.value === 0n) {
    return [warning('always-error', 'this divides by zero\nCorrect the divisor.', node.at)];
  }
  if (node.kind !== 'variable' || node.index?.kind !== 'integer') return [];
  const array = visible.get(node.name);
  const { value, at } = node.index;
  const isOwn = array?.kind === 'array' && !parameters.some(({ name }) => name === node.name);
  if (!isOwn || (value >= 1n && value <= (array.length ?? Infinity))) return [];
  const message = `'${node.name}' has no element ${value}, so this will reach memory that is not its own`;
  return [warning('always-error', `${message}\nIts subscripts go from 1 to ${array.length}.`, at)];
}

function unreachable(node: Statement): Diagnostic[] {
  const last = node.kind === 'compound' ? node.statements.findIndex((each) => !ends(each)) : -1;
  if (node.kind !== 'compound' || last < 0) return [];
  const lost = descendantsOf({ ...node, statements: node.statements.slice(last + 1) });
  // A `break` or a `return` that is there to be safe does no harm.
  if (!lost.some((each) => each.kind === 'expression')) return [];
  const at = lost.flatMap((each) => ('at' in each ? each.at : [])).reduce((a, b) => (b.offset < a.offset ? b : a));
  return [warning('unreachable-code', 'this will never run\nControl never gets here. Move it, or remove it.', at)];
}

/** Whether control can go on to the next statement. */
function ends(node: Statement): boolean {
  switch (node.kind) {
    case 'break': case 'next': case 'return': return false;
    case 'expression': return true;
    case 'compound': return node.statements.every(ends);
    case 'if': return !node.otherwise || ends(node.otherwise) || node.arms.some(({ body }) => ends(body));
    case 'switch': return !node.otherwise || ends(node.otherwise) || node.cases.some(({ body }) => ends(body));
    case 'for': return node.test !== undefined || hasBreak(node.body);
    case 'repeat': return node.until !== undefined || hasBreak(node.body);
  }
}

function hasBreak(node: Statement): boolean {
  if (node.kind === 'for' || node.kind === 'repeat') return false;
  return node.kind === 'break' || partsOf(node).some((part) => part && !isExpression(part) && hasBreak(part));
}
