/** Tarjan's strongly connected components, without recursion. */

/** Each component comes after all that it reaches. */
export function components<Node>(nodes: readonly Node[], successorsOf: (node: Node) => Node[]): Node[][] {
  const found: Node[][] = [];
  const open: Node[] = [];
  /** A node's place in `open`, or infinity once its component is complete. */
  const depths = new Map<Node, number>();
  const path = [{ depth: -1, lowest: -1, rest: nodes.toReversed() }];
  while (path.length > 0) {
    const top = path[path.length - 1];
    const next = top.rest.pop();
    if (next === undefined) {
      path.pop();
      if (path.length === 0) break;
      if (top.lowest < top.depth) {
        path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, top.lowest);
        continue;
      }
      const component = open.splice(top.depth);
      for (const member of component) depths.set(member, Infinity);
      found.push(component);
    } else if (depths.has(next)) {
      top.lowest = Math.min(top.lowest, depths.get(next) ?? Infinity);
    } else {
      depths.set(next, open.length);
      path.push({ depth: open.length, lowest: open.length, rest: successorsOf(next) });
      open.push(next);
    }
  }
  return found;
}
