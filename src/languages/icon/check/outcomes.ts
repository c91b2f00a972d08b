/**
 * Which expressions can fail, and which never come to an end, found from the tree alone (O'Bagy, "The Implementation
 * of Generators and Goal-Directed Evaluation in Icon"). In doubt, an expression can fail and can end.
 */
import type { Operation } from '../../../low/representation.ts';
import { type Diagnostic, warning } from '../../../source/diagnostic.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression, Procedure } from '../ast.ts';
import { codeOf } from '../translate/survey.ts';
import { childrenOf, walk } from '../translate/tree.ts';
import type { Names } from './names.ts';

const CONSTANT_KEYWORDS = new Set(['ascii', 'cset', 'digits', 'file', 'lcase', 'letters', 'line', 'null', 'ucase']);

export class Outcomes {
  private readonly failing = new Set<Procedure>();
  /** Filled only once `failing` is complete. */
  private known: Map<Expression, boolean> | undefined;

  constructor(readonly names: Names) {
    const callers = new Map<Procedure, Set<Procedure>>(names.unit.procedures.map((each) => [each, new Set()]));
    for (const caller of callers.keys()) {
      walk(codeOf(caller), (node) => {
        const callee = names.calleeOf(node);
        if (callee?.kind === 'procedure') callers.get(callee.declaration)?.add(caller);
      });
    }
    const pending = [...callers.keys()];
    for (let procedure = pending.pop(); procedure; procedure = pending.pop()) {
      if (this.failing.has(procedure) || !this.callCanFail(procedure)) continue;
      this.failing.add(procedure);
      for (const caller of callers.get(procedure) ?? []) pending.push(caller);
    }
    this.known = new Map();
  }

  canFail(node: Expression): boolean {
    const answer = this.known?.get(node)
      ?? (this.failsItself(node) || this.failsWith(node).some((each) => this.canFail(each)));
    this.known?.set(node, answer);
    return answer;
  }

  /** The parts whose failure is that of the whole. */
  failsWith(node: Expression): readonly Expression[] {
    switch (node.kind) {
      case 'create': case 'return': case 'break': case 'alternation': case 'not':
      case 'while': case 'until': case 'every': case 'suspend': case 'repeat':
        return [];
      case 'sequence':
        return node.operands.slice(-1);
      case 'if':
        return childrenOf(node).slice(1);
      case 'case':
        return [node.subject, ...node.clauses.map(({ body }) => body), ...(node.otherwise ? [node.otherwise] : [])];
      default:
        return childrenOf(node);
    }
  }

  /** Whether it can fail although those parts succeed. */
  failsItself(node: Expression): boolean {
    switch (node.kind) {
      case 'name': case 'empty': case 'integer': case 'real': case 'string': case 'cset': case 'list': case 'field':
      case 'create': case 'return': case 'fail': case 'break': case 'next':
      case 'sequence': case 'conjunction': case 'scan': case 'repeated':
        return false;
      case 'subscript': case 'section': case 'to': case 'limit': case 'apply': case 'not':
      case 'while': case 'until': case 'every': case 'suspend':
        return true;
      case 'repeat':
        return hasBreak(node.body);
      case 'alternation':
        return this.canFail(node.left) && this.canFail(node.right);
      case 'if': case 'case':
        return node.otherwise === null;
      case 'assign':
        return node.left.kind === 'keyword';
      case 'keyword':
        return !CONSTANT_KEYWORDS.has(node.name) && mayGiveNothing(this.names.operationOf(node));
      case 'prefix': case 'infix': case 'augment':
        return mayGiveNothing(this.names.operationOf(node));
      case 'call': {
        const callee = this.names.calleeOf(node);
        if (callee?.kind === 'procedure') return this.failing.has(callee.declaration);
        return callee?.kind !== 'record' && mayGiveNothing(callee?.operation);
      }
    }
  }

  /** Whether control can go on to what follows, with or without a result. */
  ends(node: Expression): boolean {
    const isSure = (part: Expression) => !this.canFail(part);
    switch (node.kind) {
      case 'return': case 'fail': case 'break': case 'next':
        return false;
      case 'call':
        return !['stop', 'exit'].includes(this.names.builtinOf(node)) || !node.operands.every(isSure);
      case 'sequence':
        return node.operands.every((each) => this.ends(each));
      case 'scan':
        return !isSure(node.left) || this.ends(node.right);
      case 'repeat':
        return hasBreak(node.body);
      case 'if':
        return !node.otherwise || this.ends(node.then) || this.ends(node.otherwise);
      case 'case':
        if (!node.otherwise || !isSure(node.subject)) return true;
        return this.ends(node.otherwise) || node.clauses.some(({ body }) => this.ends(body));
      default:
        return true;
    }
  }

  private callCanFail(procedure: Procedure): boolean {
    let fails = procedure.body.every((each) => this.ends(each));
    walk(codeOf(procedure), (node) => {
      fails ||= node.kind === 'fail' || (node.kind === 'return' && this.canFail(node.operand));
    });
    return fails;
  }
}

function mayGiveNothing(operation: Operation | undefined): boolean {
  if (!operation || operation.generator) return true;
  const { result } = operation;
  if (result.kind === 'object') return result.absent === 'undefined';
  return result.kind === 'boolean' || (result.kind === 'union' && result.mayFail);
}

/** Whether a `break` in the body of a loop leaves that loop. The operand of a `break` is outside its loop. */
function hasBreak(node: Expression, depth = 0): boolean {
  if (node.kind === 'break') return depth === 0 || hasBreak(node.operand, depth - 1);
  const isLoop = ['while', 'until', 'every', 'suspend', 'repeat'].includes(node.kind);
  return childrenOf(node).some((child) => hasBreak(child, depth + Number(isLoop)));
}

/** A node stands at its operator. This is where its text begins, but for brackets around its first operand. */
export function startOf(node: Expression): Position {
  let { at } = node;
  for (let [first] = childrenOf(node); first?.at.offset < at.offset; [first] = childrenOf(first)) ({ at } = first);
  return at;
}

export function unreachableCode(procedure: Procedure, outcomes: Outcomes): Diagnostic[] {
  const sequences = [procedure.body];
  walk(codeOf(procedure), (node) => node.kind === 'sequence' && sequences.push(node.operands));
  // A last `return` or `exit()` that is there to be safe does no harm.
  const isIdle = (node: Expression) =>
    node.kind === 'empty' || node.kind === 'fail' || outcomes.names.builtinOf(node) === 'exit'
    || (node.kind === 'return' && node.operand.kind === 'empty');
  return sequences.flatMap((statements) => {
    const last = statements.findIndex((each) => !outcomes.ends(each));
    const lost = last < 0 ? undefined : statements.slice(last + 1).find((each) => !isIdle(each));
    if (!lost) return [];
    const before = statements[last];
    const advice = before.kind === 'return' && before.operand.kind === 'empty' && before.at.line < lost.at.line
      ? "The value of a 'return' must start on the same line."
      : `Control never gets past line ${startOf(before).line}. Move this code, or remove it.`;
    return [warning('unreachable-code', `this will never run\n${advice}`, startOf(lost))];
  });
}
