/** Questions about the shape of expressions that need no knowledge of names. */
import type { Expression } from '../ast.ts';

function present(...expressions: (Expression | null)[]): Expression[] {
  return expressions.filter((expression) => expression !== null);
}

export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'name': case 'empty': case 'integer': case 'real': case 'string': case 'cset': case 'keyword':
    case 'next': case 'fail':
      return [];
    case 'prefix': case 'not': case 'repeated': case 'create': case 'break': case 'return':
      return [node.operand];
    case 'infix': case 'assign': case 'augment': case 'alternation': case 'scan': case 'limit': case 'apply':
      return [node.left, node.right];
    case 'conjunction': case 'sequence': case 'list':
      return node.operands;
    case 'call':
      return [node.callee, ...node.operands];
    case 'subscript':
      return [node.base, node.index];
    case 'section':
      return [node.base, node.left, node.right];
    case 'field':
      return [node.base];
    case 'to':
      return present(node.from, node.limit, node.step);
    case 'if':
      return present(node.test, node.then, node.otherwise);
    case 'case':
      return present(node.subject, ...node.clauses.flatMap(({ selector, body }) => [selector, body]), node.otherwise);
    case 'while': case 'until': case 'every': case 'suspend':
      return present(node.control, node.body);
    case 'repeat':
      return [node.body];
  }
}

/** Visits in the order of the source, each node before its children. */
export function walk(roots: readonly Expression[], visit: (node: Expression) => void): void {
  const pending = roots.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    visit(node);
    const children = childrenOf(node);
    for (let at = children.length - 1; at >= 0; at--) pending.push(children[at]);
  }
}

/** The expressions whose results, variables included, an expression may hand on as its own. */
export function originsOf(node: Expression): Expression[] {
  const sources = passedOn(node);
  return sources ? sources.flatMap(originsOf) : [node];
}

function passedOn(node: Expression): readonly Expression[] | null {
  switch (node.kind) {
    case 'alternation':
      return [node.left, node.right];
    case 'assign': case 'augment': case 'limit':
      return [node.left];
    case 'scan':
      return [node.right];
    case 'repeated':
      return [node.operand];
    case 'prefix':
      return node.operator === '/' || node.operator === '\\' ? [node.operand] : null;
    case 'conjunction': case 'sequence':
      return node.operands.slice(-1);
    case 'call':
      return node.callee.kind === 'integer' ? node.operands : null;
    case 'if':
      return present(node.then, node.otherwise);
    case 'case':
      return present(...node.clauses.map(({ body }) => body), node.otherwise);
    case 'while': case 'until': case 'every': case 'suspend': case 'repeat': {
      const operands: Expression[] = [];
      walk(childrenOf(node), (inner) => inner.kind === 'break' && operands.push(inner.operand));
      return operands;
    }
    default:
      return null;
  }
}
