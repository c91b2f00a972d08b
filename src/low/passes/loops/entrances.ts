/** Gives a loop a header of its own and one edge from outside, so that there is one place for what runs before it. */
import { newBlock, newInstruction } from '../../builder.ts';
import { addEdge, keepPredecessors } from '../../graph/edges.ts';
import type { Block, LowFunction } from '../../ir.ts';

const MOST_EDGES = 16;

/** The edges to a header that are `entering` come to a new block instead. A phi of the header may become trivial. */
export function joinEntrances(owner: LowFunction, header: Block, entering: readonly boolean[]): void {
  const join = newBlock(owner, header.cold);
  join.predecessors = header.predecessors.filter((_, edge) => entering[edge]);
  join.phis = header.phis.map(({ type, args }) =>
    newInstruction(owner, join, 'phi', type, args.filter((_, edge) => entering[edge]), null));
  for (const from of join.predecessors) from.successors = from.successors.map((to) => (to === header ? join : to));
  keepPredecessors(header, (_, edge) => !entering[edge]);
  join.exit = { op: 'goto', args: [] };
  addEdge(join, header, join.phis);
}

/**
 * Threading the first test of nested loops leaves them with one header. The inner loop is then known by its
 * counter, which the outer one's edges set afresh, and by a value that only those edges change.
 */
export function partNestedLoops(owner: LowFunction, header: Block): boolean {
  const { predecessors, phis } = header;
  if (predecessors.length < 3 || predecessors.length > MOST_EDGES || header.cold) return false;
  const isBack = predecessors.map(({ id }) => id >= header.id);
  if (isBack.filter(Boolean).length < 2) return false;
  const choices = phis.flatMap((counter) => {
    const steps = counter.args.map((next, edge) => isBack[edge] && next.op === 'add' && next.args[0] === counter);
    const inner = counter.args.map((next, edge) => isBack[edge] && (steps[edge] || next === counter));
    const hasOuter = predecessors.some(({ cold }, edge) => isBack[edge] && !inner[edge] && !cold);
    const hasInvariant = (): boolean => phis.some((phi) =>
      phi.args.every((next, edge) => !inner[edge] || next === phi)
      && phi.args.some((next, edge) => isBack[edge] && next !== phi));
    return steps.includes(true) && hasOuter && hasInvariant() ? [inner] : [];
  });
  if (choices.length === 0) return false;
  const [innermost] = choices.sort((a, b) => a.filter(Boolean).length - b.filter(Boolean).length);
  joinEntrances(owner, header, innermost.map((isInner) => !isInner));
  return true;
}
