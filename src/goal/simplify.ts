/**
 * Removes what the four-port templates wrote in case it was needed: resumptions that nothing reaches,
 * assignments that nothing reads, and chains of gotos.
 */
import { reachableLabels } from './graph.ts';
import type { Label, Node, Operate, Procedure } from './ir.ts';
import { liveDefinitions } from './liveness.ts';

/** Gives the labels that are left, in the order in which they are best laid out. Level 0 does without liveness. */
export function simplify(procedure: Procedure, level: 0 | 2 = 2): Label[] {
  const labels = reachableLabels(procedure, destination);
  dropUnusedResumptions(labels);
  return level > 0 && dropDeadAssignments(procedure, labels) ? reachableLabels(procedure, destination) : labels;
}

/** The first label on a chain that does something, or one on the cycle if the chain is an empty loop. */
function destination(start: Label): Label {
  if (!onlyJumps(start.node)) return start;
  if (!onlyJumps(start.node.next.node)) return start.node.next;
  const chain = new Set<Label>();
  let label = start;
  for (; onlyJumps(label.node) && !chain.has(label); label = label.node.next) chain.add(label);
  for (const { node } of chain) if (node.kind === 'goto') node.next = label;
  return label;
}

function onlyJumps(node: Node): node is Extract<Node, { kind: 'goto' }> {
  return node.kind === 'goto' && !node.starts;
}

function dropUnusedResumptions(labels: readonly Label[]): void {
  const started = new Set<Operate>();
  const resumed = new Set<Operate>();
  const resumptions: Label[] = [];
  for (let at = 0; at < labels.length; at++) {
    const { node } = labels[at];
    if (node.kind === 'operate' && node.resume) started.add(node);
    if (node.kind !== 'resume') continue;
    resumed.add(node.generator);
    resumptions.push(labels[at]);
  }
  for (const generator of started) if (!resumed.has(generator)) generator.resume = null;
  // A dispatch can list the resumption of a generator that no path starts.
  for (const label of resumptions) {
    if (label.node.kind === 'resume' && !started.has(label.node.generator)) label.node = { kind: 'unreachable' };
  }
}

function onlyAssigns(node: Node): node is Extract<Node, { kind: 'move' | 'construct' }> {
  return node.kind === 'construct' || (node.kind === 'move' && node.to.kind === 'variable');
}

function dropDeadAssignments(procedure: Procedure, labels: readonly Label[]): boolean {
  const read = liveDefinitions(procedure, labels, (node) => !onlyAssigns(node));
  let dropped = false;
  for (const label of labels) {
    const { node } = label;
    if (read[label.id]) continue;
    if (node.kind === 'operate' && !(node.resume && read[node.resume.id])) node.result = null;
    if (!onlyAssigns(node)) continue;
    label.node = { kind: 'goto', next: node.next };
    dropped = true;
  }
  return dropped;
}
