/** What each node of the goal IR reads, writes and leads to. */
import type { Label, Node, Operand, Operate, Procedure, Variable } from './ir.ts';

function outcomes({ next, fail, caught }: Operate): Label[] {
  if (caught) return fail ? [next, fail, caught] : [next, caught];
  return fail ? [next, fail] : [next];
}

export function successors(node: Node): readonly Label[] {
  switch (node.kind) {
    case 'operate':
      return outcomes(node);
    case 'resume':
      return outcomes(node.generator);
    case 'move':
    case 'construct':
    case 'goto':
    case 'suspend':
      return [node.next];
    case 'dispatch':
      return node.targets;
    case 'return':
    case 'fail':
    case 'jump':
    case 'unreachable':
      return [];
  }
}

/** Replaces each edge of a node by what `redirect` gives for it. */
export function redirectEdges(node: Node, redirect: (label: Label) => Label): void {
  if (node.kind === 'dispatch') node.targets = node.targets.map(redirect);
  if ('next' in node) node.next = redirect(node.next);
  if (node.kind !== 'operate') return;
  node.fail &&= redirect(node.fail);
  node.caught &&= redirect(node.caught);
}

export function operandsOf(node: Node): readonly Operand[] {
  switch (node.kind) {
    case 'operate':
      if (node.observed.length === 0 || node.observed === node.operands) return node.operands;
      return [...node.operands, ...node.observed];
    case 'construct':
    case 'jump':
      return node.operands;
    case 'move':
      return [node.from];
    case 'dispatch':
      return [node.selector];
    case 'return':
    case 'suspend':
      return [node.value];
    case 'resume':
    case 'goto':
    case 'fail':
    case 'unreachable':
      return [];
  }
}

/** The variable that a node assigns when it succeeds, and the edge on which it has done so. */
export function definitionOf(node: Node): { readonly variable: Variable; readonly edge: Label } | null {
  const source = node.kind === 'resume' ? node.generator : node;
  if (source.kind === 'move') return source.to.kind === 'variable' ? { variable: source.to, edge: source.next } : null;
  if (source.kind !== 'operate' && source.kind !== 'construct') return null;
  return source.result && { variable: source.result, edge: source.next };
}

/**
 * The labels that the entry reaches, in reverse postorder, with success edges leading to the next one.
 * `redirect` is applied to the edges of each before they are followed.
 */
export function reachableLabels(procedure: Procedure, redirect = (label: Label) => label): Label[] {
  const seen = new Uint8Array(procedure.labelCount);
  const postorder: Label[] = [];
  // A label stays here under its successors, and is finished when it comes to the top again.
  const pending = [(procedure.entry = redirect(procedure.entry))];
  const path: number[] = [];
  while (pending.length > 0) {
    const top = pending.length - 1;
    const label = pending[top];
    if (seen[label.id]) {
      if (path[path.length - 1] === top) {
        path.pop();
        postorder.push(label);
      }
      pending.pop();
      continue;
    }
    seen[label.id] = 1;
    path.push(top);
    const { node } = label;
    redirectEdges(node.kind === 'resume' ? node.generator : node, redirect);
    const next = successors(node);
    for (let edge = 0; edge < next.length; edge++) if (!seen[next[edge].id]) pending.push(next[edge]);
  }
  return postorder.reverse();
}

/** For each label's id, how many edges lead to it from the given labels. */
export function countPredecessors(procedure: Procedure, labels: readonly Label[]): Int32Array {
  const counts = new Int32Array(procedure.labelCount);
  for (let at = 0; at < labels.length; at++) {
    const next = successors(labels[at].node);
    for (let edge = 0; edge < next.length; edge++) counts[next[edge].id]++;
  }
  return counts;
}

/** For each label's id, the given labels that lead to it, once for each edge. */
export function predecessorsOf(procedure: Procedure, labels: readonly Label[]): Label[][] {
  const predecessors = new Array<Label[]>(procedure.labelCount);
  for (const { id } of labels) predecessors[id] = [];
  for (const label of labels) for (const next of successors(label.node)) predecessors[next.id].push(label);
  return predecessors;
}

/** For each label's id, whether it lies between the ends of an edge that leads back. They are in reverse postorder. */
export function findLooping(procedure: Procedure, labels: readonly Label[]): Uint8Array {
  const places = new Int32Array(procedure.labelCount);
  labels.forEach(({ id }, place) => (places[id] = place));
  const looping = new Uint8Array(procedure.labelCount);
  let earliest = Infinity;
  for (let place = labels.length - 1; place >= 0; place--) {
    for (const { id } of successors(labels[place].node)) earliest = Math.min(earliest, places[id]);
    looping[labels[place].id] = Number(earliest <= place);
  }
  return looping;
}
