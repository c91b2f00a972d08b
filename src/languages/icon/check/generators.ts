/**
 * The generators that are never asked for a second result. Only failure resumes one, so it is enough to know whether
 * anything after it in its bounded expression can fail. To take the first result is often the intent, as with `find`
 * or `return !set`, so a warning also needs a generator or a place where that makes no sense.
 */
import { type Diagnostic, warning } from '../../../source/diagnostic.ts';
import type { Expression, Procedure } from '../ast.ts';
import { codeOf } from '../translate/survey.ts';
import { childrenOf, originsOf, walk } from '../translate/tree.ts';
import { statementsOf } from './dropped.ts';
import type { Names } from './names.ts';
import type { Outcomes } from './outcomes.ts';

/** The sort of bounded expression: one that starts afresh at each turn, a write by itself, or any other. */
type Setting = 'loop' | 'write' | 'other';

const CONSUMERS = ['close', 'delete', 'get', 'pop', 'pull', 'read'];

export function unresumedGenerators(procedure: Procedure, outcomes: Outcomes): Diagnostic[] {
  const found: Diagnostic[] = [];
  const statements = new Set(statementsOf(procedure).map(({ node }) => node));

  function visit(node: Expression, isResumed: boolean, outer: Setting): void {
    const isWrite = /^writes?$/.test(outcomes.names.builtinOf(node));
    const setting = !statements.has(node) ? outer : isWrite ? 'write' : 'other';
    const complaint = isResumed ? undefined : complaintAbout(node, setting, procedure, outcomes);
    const { at } = node.kind === 'call' ? node.callee : node;
    if (complaint) found.push(warning('unresumed-generator', complaint, at));
    const resumes = resumptionsOf(node, isResumed || complaint !== undefined, outcomes);
    const inner = ['assign', 'call', 'infix'].includes(node.kind) ? setting : 'other';
    const isLoop = node.kind === 'while' || node.kind === 'until';
    childrenOf(node).forEach((child, index) => visit(child, resumes(index), isLoop && index === 0 ? 'loop' : inner));
  }
  for (const statement of codeOf(procedure)) visit(statement, false, 'other');
  return found;
}

/** For each child of a node, whether it may be resumed. A limitation counts as that, since it is deliberate. */
function resumptionsOf(node: Expression, isResumed: boolean, outcomes: Outcomes): (index: number) => boolean {
  const children = childrenOf(node);
  switch (node.kind) {
    case 'create': case 'limit': case 'break':
      return () => true;
    case 'return': case 'not': case 'while': case 'until': case 'repeat':
      return () => false;
    case 'every': case 'suspend':
      return (index) => index === 0;
    case 'alternation': case 'repeated':
      return () => isResumed;
    case 'sequence':
      return (index) => isResumed && index === children.length - 1;
    case 'if':
      return (index) => isResumed && index > 0;
    case 'case':
      return (index) => index > 0 && (isResumed || (index % 2 === 1 && index < 2 * node.clauses.length));
    default: {
      if (isResumed || outcomes.failsItself(node)) return () => true;
      const lastFailing = children.findLastIndex((child) => outcomes.canFail(child));
      return (index) => index < lastFailing;
    }
  }
}

function complaintAbout(
  node: Expression, setting: Setting, procedure: Procedure, outcomes: Outcomes,
): string | undefined {
  const { names } = outcomes;
  if (node.kind === 'alternation') {
    if (outcomes.canFail(node.left) || !outcomes.ends(node.left) || !isPlainValue(node.left)) return undefined;
    const advice = node.left.kind === 'name'
      ? `A variable never fails. To test it for &null, write \\${node.left.name}.`
      : "To get every alternative, use 'every' or 'suspend'.";
    return `the left side of this '|' cannot fail and nothing resumes it, so the right side is never used\n${advice}`;
  }
  const callee = names.calleeOf(node);
  const isCounter = node.kind === 'to' || names.builtinOf(node) === 'seq';
  const isEnumeration = (node.kind === 'prefix' && node.operator === '!') || names.builtinOf(node) === 'key'
    || (callee?.kind === 'procedure' && enumerates(callee.declaration));
  if (!isCounter && !(isEnumeration && setting !== 'other')) return undefined;
  if (setting !== 'loop') {
    const advice = "Put 'every' before the expression. If one result is enough, limit the generator with \\ 1.";
    return `nothing resumes this generator, so only its first result is used\n${advice}`;
  }
  if (node.kind === 'prefix' && isConsumed(node.operand, procedure, names)) return undefined;
  return "this generator starts afresh at each turn, and gives its first result again\nLoop with 'every'.";
}

/** Whether the first element may differ from turn to turn, as in a file or a set of work to do. */
function isConsumed(whole: Expression, procedure: Procedure, names: Names): boolean {
  let found = whole.kind === 'keyword';
  const isWhole = (node: Expression) => node.kind === 'name' && whole.kind === 'name' && node.name === whole.name;
  walk(codeOf(procedure), (node) => {
    found ||= node.kind === 'call' && CONSUMERS.includes(names.builtinOf(node)) && node.operands.some(isWhole);
    found ||= node.kind === 'assign' && isWhole(node.left) && originsOf(node.right).some(isOpening);
    found ||= node.kind === 'augment' && isWhole(node.left);
  });
  return found;
}

function isOpening(node: Expression): boolean {
  return node.kind === 'call' && node.callee.kind === 'name' && node.callee.name === 'open';
}

/** A call that cannot fail is often given an alternative to be safe. */
function isPlainValue(node: Expression): boolean {
  return childrenOf(node).length === 0;
}

/** Whether it is written to give many results. A matching procedure suspends only so that it can be undone. */
function enumerates(procedure: Procedure): boolean {
  let [count, isMatching] = [0, false];
  walk(codeOf(procedure), (node) => {
    isMatching ||= node.kind === 'call' && node.callee.kind === 'name' && /^(tab|move|read)$/.test(node.callee.name);
    if (node.kind === 'suspend') count++;
  });
  return count > 0 && !isMatching;
}
