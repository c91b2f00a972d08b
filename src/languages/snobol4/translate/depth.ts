/**
 * A chain of operators passes the parser's loop, and may yet be too deep a tree for the walks that follow. Long chains
 * of alternatives are real, so no limit is set below what the stack can bear.
 */
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import { reject } from '../../../source/diagnostic.ts';
import { isStackOverflow } from '../../../source/faults.ts';
import type { Program } from '../program.ts';
import { nodesOf, partsOf } from './syntax.ts';

/** Does work that recurses over the program's trees. If the stack runs out, the tallest statement is blamed. */
export function withinStack<Result>(program: Program, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (!isStackOverflow(cause)) throw cause;
    const heights = program.statements.map(({ statement }) => heightOf(nodesOf(statement)));
    const { statement } = program.statements[heights.indexOf(heights.reduce((left, right) => Math.max(left, right)))];
    const message = 'this statement is too long or too deeply nested to compile\nSplit it in parts.';
    return reject(message, program.position(statement.at));
  }
}

/** Each node comes before its parts, and no later than any deeper one. */
function heightOf(nodes: readonly Expression[]): number {
  const depths = new Map<Expression, number>();
  for (const node of nodes) for (const part of partsOf(node)) depths.set(part, (depths.get(node) ?? 0) + 1);
  return depths.get(nodes[nodes.length - 1]) ?? 0;
}
