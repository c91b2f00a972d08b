/**
 * Liveness in the goal IR. Backtracking is explicit in the graph, so a temporary that only a resumed
 * generator needs is live exactly along the edges that can resume it.
 */
import { definitionOf, operandsOf, predecessorsOf, successors } from './graph.ts';
import type { Label, Node, Procedure, Variable } from './ir.ts';

/**
 * For each label's id, whether something reads the value that its node assigns. Only nodes that
 * `matters` count as readers from the start; any other does once its own result is read.
 */
export function liveDefinitions(
  procedure: Procedure, labels: readonly Label[], matters: (node: Node) => boolean,
): Uint8Array {
  const predecessors = predecessorsOf(procedure, labels);
  const read = new Uint8Array(procedure.labelCount);
  const liveAt = procedure.variables.map((): Set<number> | null => null);
  const readers = labels.filter((label) => matters(label.node));

  function reachBack(variable: Variable, reader: Label): void {
    const live = (liveAt[variable.id] ??= new Set());
    const pending = [reader];
    for (let label = pending.pop(); label; label = pending.pop()) {
      if (live.has(label.id)) continue;
      live.add(label.id);
      for (const before of predecessors[label.id]) {
        const definition = definitionOf(before.node);
        const assigns = definition?.variable === variable && definition.edge === label;
        if (assigns && !read[before.id]) {
          read[before.id] = 1;
          if (!matters(before.node)) readers.push(before);
        }
        if (!assigns || successors(before.node).lastIndexOf(label) > 0) pending.push(before);
      }
    }
  }

  for (let reader = readers.pop(); reader; reader = readers.pop()) {
    for (const operand of operandsOf(reader.node)) if (operand.kind === 'variable') reachBack(operand, reader);
  }
  return read;
}
