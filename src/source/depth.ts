/**
 * Trees that are too deep for the stack. How much of it a walk takes depends on the engine and on how warm the code is,
 * so a parser's limit alone cannot rule that out, and long chains of operators are real.
 */
import { reject } from './diagnostic.ts';
import type { Position } from './source.ts';

export const TOO_DEEP = 'this is too long or too deeply nested to compile\nSplit it in parts.';

/** Engines differ in what they throw, and Firefox's is no standard class. */
export function isStackOverflow(cause: unknown): boolean {
  return cause instanceof Error && /call stack|too much recursion/i.test(cause.message);
}

/** Does work that recurses over a program's trees. If the stack runs out, the program is rejected at `culprit`. */
export function withinStack<Result>(work: () => Result, culprit: () => Position | undefined): Result {
  try {
    return work();
  } catch (cause) {
    if (!isStackOverflow(cause)) throw cause;
    return reject(TOO_DEEP, culprit());
  }
}

export function deepestNode<Node>(roots: readonly Node[], partsOf: (node: Node) => readonly Node[]): Node | undefined {
  const nodes = [...roots];
  // The loop also visits the nodes that it adds, each level after the one above.
  for (const node of nodes) for (const child of partsOf(node)) nodes.push(child);
  return nodes.at(-1);
}
