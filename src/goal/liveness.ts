/**
 * Liveness in the goal IR. Backtracking is explicit in the graph, so a temporary that only a resumed
 * generator needs is live exactly along the edges that can resume it.
 */
import { definitionOf, operandsOf, predecessorsOf, successors } from './graph.ts';
import type { Label, Node, Procedure, Variable } from './ir.ts';

/**
 * A variable that is live at more labels than this counts as live everywhere. That keeps the analysis linear:
 * in a long procedure, a named variable is live nearly throughout, and so is a gate along paths that never run.
 */
const MOST_LIVE_LABELS = 64;

/**
 * For each label's id, whether something reads the value that its node assigns. Only nodes that
 * `matters` count as readers from the start; any other does once its own result is read.
 */
export function liveDefinitions(
  procedure: Procedure, labels: readonly Label[], matters: (node: Node) => boolean,
): Uint8Array {
  const predecessors = predecessorsOf(procedure, labels);
  const definitions = new Array<ReturnType<typeof definitionOf>>(procedure.labelCount).fill(null);
  const assignments = procedure.variables.map((): Label[] => []);
  for (const label of labels) {
    const definition = (definitions[label.id] = definitionOf(label.node));
    if (definition) assignments[definition.variable.id].push(label);
  }
  const read = new Uint8Array(procedure.labelCount);
  const liveAt = procedure.variables.map((): Label[] => []);
  const readers = labels.filter((label) => matters(label.node));

  function markRead(label: Label): void {
    if (!read[label.id] && !matters(label.node)) readers.push(label);
    read[label.id] = 1;
  }

  function reachBack(variable: Variable, reader: Label): void {
    const live = liveAt[variable.id];
    const pending = [reader];
    for (let label = pending.pop(); label && live.length <= MOST_LIVE_LABELS; label = pending.pop()) {
      if (live.includes(label)) continue;
      if (live.push(label) > MOST_LIVE_LABELS) assignments[variable.id].forEach(markRead);
      for (const before of predecessors[label.id]) {
        const definition = definitions[before.id];
        const assigns = definition?.variable === variable && definition.edge === label;
        if (assigns) markRead(before);
        // The same label may also be where the node fails, which assigns nothing.
        if (!assigns || successors(before.node).lastIndexOf(label) > 0) pending.push(before);
      }
    }
  }

  for (const kept of procedure.keepsObserved ? procedure.observed : []) {
    if (kept.kind === 'variable') assignments[kept.id].forEach(markRead);
  }
  for (let reader = readers.pop(); reader; reader = readers.pop()) {
    for (const operand of operandsOf(reader.node)) if (operand.kind === 'variable') reachBack(operand, reader);
  }
  return read;
}
