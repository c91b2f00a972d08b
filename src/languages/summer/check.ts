/**
 * The warnings about a Summer program. Names that nothing declares are errors, and a failure that nothing tests ends
 * the run with a message, so less goes unnoticed here than in the other languages.
 */
import { type Diagnostic, warning } from '../../source/diagnostic.ts';
import { suggestion } from '../../source/nearest.ts';
import type { Position } from '../../source/source.ts';
import { childrenOf, type Dyadic, type Expression, type Name, outcomesOf } from './ast.ts';
import { FIELDS } from './library.ts';
import type { Meaning, Resolution } from './meanings.ts';

/** For each comparison, the signs of `left - right` at which it holds. */
const SIGNS: ReadonlyMap<string, readonly number[]> = new Map(
  Object.entries({ '<': [-1], '<=': [-1, 0], '=': [0], '>=': [0, 1], '>': [1], '~=': [-1, 1] }),
);

/** A use in a class has a meaning for each subclass too. */
type Uses = ReadonlyMap<unknown, readonly Meaning[]>;

export function inspect(program: Resolution): Diagnostic[] {
  const uses = new Map<Name, Meaning[]>();
  for (const { meanings } of [program, ...program.classes]) {
    for (const [use, meaning] of meanings) uses.set(use, [...(uses.get(use) ?? []), meaning]);
  }
  const targets = targetsIn(program.expressions);
  return [
    ...unsetVariables(program, uses, targets),
    ...unknownFields(program, targets),
    ...program.expressions.flatMap((node) => unreachableCode(node, uses)),
    ...program.expressions.flatMap((node) => (node.kind === 'dyadic' && !uses.has(node) ? ofConstants(node) : [])),
  ];
}

function targetsIn(expressions: readonly Expression[]): Set<Expression> {
  const targets = new Set(expressions.flatMap((node) =>
    (node.kind === 'assign' ? node.target : node.kind === 'for' ? node.variable : [])));
  // The loop also visits the parts that it adds.
  for (const target of targets) {
    for (const part of outcomesOf(target) ?? (target.kind === 'array' ? target.elements : [])) targets.add(part);
  }
  return targets;
}

function unsetVariables(program: Resolution, uses: Uses, targets: ReadonlySet<Expression>): Diagnostic[] {
  const declarationsOf = (use: unknown): Name[] =>
    (uses.get(use) ?? []).flatMap((meaning) => ('declaration' in meaning ? meaning.declaration : []));
  const declared = [
    ...program.declarations.flatMap((each) => (each.kind === 'class' ? each.members : each)),
    ...program.expressions.flatMap((node) => (node.kind === 'block' ? node.declarations : [])),
  ];
  const stored = program.classes.flatMap(({ stores }) => [...stores.values()]);
  const set = new Set([...targets].flatMap(declarationsOf));
  for (const meaning of stored) if ('declaration' in meaning) set.add(meaning.declaration);
  const unset = new Set<Name>(declared.filter((each) => each.kind === 'variable' && !each.value && !set.has(each)));
  return program.expressions.flatMap((node) => {
    const variables = node.kind === 'identifier' ? declarationsOf(node) : [];
    if (variables.length === 0 || !variables.every((each) => unset.has(each))) return [];
    const [{ name }] = variables;
    for (const each of variables) unset.delete(each);
    const advice = suggestion(name, [...set].map((each) => each.name)) || '\nAssign it a value first.';
    return warning('unset-variable', `'${name}' is never set, so it is always undefined${advice}`, node.at);
  });
}

function unknownFields({ expressions, classes }: Resolution, targets: ReadonlySet<Expression>): Diagnostic[] {
  const fetched = new Set([...FIELDS.keys(), ...classes.flatMap(({ fetches }) => [...fetches.keys()])]);
  const stored = new Set(classes.flatMap(({ stores }) => [...stores.keys()]));
  return expressions.flatMap((node) => {
    const [known, word] = targets.has(node) ? [stored, 'store'] : [fetched, 'fetch'];
    if (node.kind !== 'select' || known.has(node.name)) return [];
    const advice = suggestion(node.name, known) || `\nList it after '${word}' in its class.`;
    const message = `no class has a field '${node.name}' to ${word}, so this will be a run-time error${advice}`;
    return warning(node.actuals ? 'undefined-function' : 'always-error', message, node.at);
  });
}

function unreachableCode(node: Expression, uses: Uses): Diagnostic[] {
  const last = node.kind === 'block' ? node.body.findIndex((each) => !ends(each, uses)) : -1;
  if (node.kind !== 'block' || last < 0) return [];
  // A last `return` that is there to be safe does no harm.
  const lost = node.body.slice(last + 1).find((each) => childrenOf(each).length > 0 || each.kind === 'identifier');
  const advice = `Control never gets past line ${node.body[last].at.line}. Move this code, or remove it.`;
  return lost ? [warning('unreachable-code', `this will never run\n${advice}`, startOf(lost))] : [];
}

/** Whether control can go on to the next statement. */
function ends(node: Expression, uses: Uses): boolean {
  const isStop = (meaning: Meaning) => meaning.kind === 'library' && meaning.name === 'stop';
  if (node.kind === 'return' || node.kind === 'freturn' || uses.get(node)?.every(isStop)) return false;
  if (node.kind === 'block') return node.body.every((each) => ends(each, uses));
  return (node.kind !== 'if' && node.kind !== 'case') || (outcomesOf(node) ?? []).some((each) => ends(each, uses));
}

function startOf(node: Expression): Position {
  let { at } = node;
  for (let [first] = childrenOf(node); first?.at.offset < at.offset; [first] = childrenOf(first)) ({ at } = first);
  return at;
}

function ofConstants({ name, left, right, at }: Dyadic): Diagnostic[] {
  if ((name === '/' || name === '%') && right.kind === 'integer' && right.value === 0n) {
    return [warning('always-error', 'this will be a run-time error: it divides by zero\nCorrect the divisor.', at)];
  }
  if (!(left.kind === 'integer' || left.kind === 'string') || right.kind !== left.kind) return [];
  const sign = Number(left.value > right.value) - Number(left.value < right.value);
  if (SIGNS.get(name)?.includes(sign) ?? true) return [];
  const message = 'both sides are constants, so this always fails\nCorrect the comparison, or remove it.';
  return [warning('always-fails', message, at)];
}
