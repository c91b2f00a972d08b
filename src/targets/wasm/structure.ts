/**
 * Puts the blocks of any graph in an order that Wasm's structured control can follow: every loop is a run of places,
 * and every edge goes forward, or back to a header of a loop around it.
 *
 * Loops are the strongly connected components, and those within each once the edges to its headers are cut
 * (Steensgaard, "Sequentializing Program Dependence Graphs for Irreducible Programs"). A loop with several entries
 * gets one by copying the blocks that lead from the others to it, if they are few. Otherwise it keeps them all as
 * headers, and starts by choosing among them. The blocks themselves are not changed: a copy is one more node.
 */
import type { Block, LowFunction } from '../../low/ir.ts';

export interface Edge {
  readonly source: Node;
  target: Node;
  /** Which argument of the target's phis it brings. */
  readonly arrival: number;
}

export interface Node {
  readonly id: number;
  readonly block: Block;
  /** One for each successor of the block. Those that are alike are the same edge. */
  arms: Edge[];
  edges: Edge[];
  incoming: Edge[];
  place: number;
  /** The innermost around it. */
  loop: Loop | null;
  /** Its index among the headers of that loop, or -1. */
  header: number;
}

export interface Loop {
  readonly parent: Loop | null;
  readonly depth: number;
  readonly headers: readonly Node[];
  /** The loop opens at one place, and chooses its header at the next. */
  readonly start: number;
  /** The place after its last node. */
  end: number;
}

export interface Structure {
  /** In the order of their places. */
  readonly nodes: readonly Node[];
  /** Each before those within it. */
  readonly loops: readonly Loop[];
}

interface Approach {
  readonly nodes: ReadonlySet<Node>;
  readonly weight: number;
}

/** Deeper than this, one loop has every join as a header, which bounds the time. */
const DEEPEST = 64;
/** In instructions: the most that one loop copies. A function grows by its own size at most. */
const MOST_COPIED = 400;
const MOST_ENTRIES_TRIED = 6;

export function findStructure(owner: LowFunction): Structure {
  return new Structurer(owner).run();
}

const weightOf = ({ block }: Node): number => block.body.length + 1;

class Structurer {
  private readonly all: Node[] = [];
  private readonly nodes: Node[] = [];
  private readonly loops: Loop[] = [];
  private loop: Loop | null = null;
  private place = 0;
  private budget: number;

  constructor({ blocks, instructionCount }: LowFunction) {
    this.budget = instructionCount + MOST_COPIED;
    for (const block of blocks) this.newNode(block);
    const arrivals = blocks.map(arrivalsAt);
    for (const source of this.all) {
      const latest = new Map<Block, Edge>();
      source.arms = source.block.successors.map((target) => {
        const arrival = arrivals[target.id]?.get(source.block)?.pop() ?? 0;
        const twin = latest.get(target);
        if (twin && target.phis.every(({ args }) => args[arrival] === args[twin.arrival])) return twin;
        const edge = connect(source, this.all[target.id], arrival);
        latest.set(target, edge);
        return edge;
      });
    }
  }

  /** The work is a stack of components, and of the loops that end after them. */
  run(): Structure {
    const work: (Node[] | Loop)[] = components(this.all);
    for (let next = work.pop(); next; next = work.pop()) {
      if (!Array.isArray(next)) {
        next.end = this.place;
        this.loop = next.parent;
      } else if (next.length > 1 || (next[0].header < 0 && next[0].edges.some(({ target }) => target === next[0]))) {
        for (const part of this.divide(next)) work.push(part);
      } else {
        next[0].place = this.place++;
        next[0].loop = this.loop;
        this.nodes.push(next[0]);
      }
    }
    return { nodes: this.nodes, loops: this.loops };
  }

  private newNode(block: Block): Node {
    const node = { id: this.all.length, block, arms: [], edges: [], incoming: [], place: -1, loop: null, header: -1 };
    this.all.push(node);
    return node;
  }

  /** The work that a cycle becomes, last first. */
  private divide(cycle: Node[]): (Node[] | Loop)[] {
    const members = new Set(cycle);
    const entries = cycle.filter(({ incoming }) => incoming.some(({ source }) => !members.has(source)));
    const copies = entries.length > 1 ? this.copyApproach(entries, members) : null;
    if (copies) return [cycle, ...components(copies)];
    const depth = (this.loop?.depth ?? 0) + 1;
    const headers = depth < DEEPEST ? entries : cycle.filter(({ incoming }) => incoming.length > 1);
    headers.forEach((node, index) => (node.header = index));
    this.loop = { parent: this.loop, depth, headers, start: this.place, end: -1 };
    this.loops.push(this.loop);
    this.place += 2;
    return [this.loop, ...components(cycle)];
  }

  /** Leaves a cycle with one entry, and gives the copies that lead to it, unless that takes too many. */
  private copyApproach(entries: Node[], members: ReadonlySet<Node>): Node[] | null {
    let best: Approach | null = null;
    let limit = Math.min(MOST_COPIED, this.budget);
    for (const header of entries.slice(0, MOST_ENTRIES_TRIED)) {
      best = approachTo(header, entries, members, limit) ?? best;
      limit = best?.weight ?? limit;
    }
    if (!best) return null;
    this.budget -= best.weight;
    const copies = new Map([...best.nodes].map((node) => [node, this.newNode(node.block)]));
    for (const [node, copy] of copies) {
      copy.incoming = node.incoming.filter(({ source }) => !members.has(source));
      node.incoming = node.incoming.filter(({ source }) => members.has(source));
      for (const edge of copy.incoming) edge.target = copy;
    }
    for (const [node, copy] of copies) {
      const edges = new Map(node.edges.map((edge) =>
        [edge, connect(copy, copies.get(edge.target) ?? edge.target, edge.arrival)]));
      copy.arms = node.arms.map((edge) => edges.get(edge) ?? edge);
    }
    return [...copies.values()];
  }
}

function connect(source: Node, target: Node, arrival: number): Edge {
  const edge = { source, target, arrival };
  source.edges.push(edge);
  target.incoming.push(edge);
  return edge;
}

/** For a block with phis: by predecessor, the indices of its edges, last first. */
function arrivalsAt({ phis, predecessors }: Block): Map<Block, number[]> | null {
  if (phis.length === 0) return null;
  const arrivals = new Map(predecessors.map((source): [Block, number[]] => [source, []]));
  for (let index = predecessors.length - 1; index >= 0; index--) arrivals.get(predecessors[index])?.push(index);
  return arrivals;
}

/** The members that the other entries reach before a header, if they weigh less than a limit. */
function approachTo(header: Node, entries: Node[], members: ReadonlySet<Node>, limit: number): Approach | null {
  const nodes = new Set(entries.filter((each) => each !== header));
  let weight = 0;
  for (const node of nodes) {
    if ((weight += weightOf(node)) >= limit) return null;
    for (const { target } of node.edges) if (target !== header && members.has(target)) nodes.add(target);
  }
  return { nodes, weight };
}

/**
 * Tarjan's components of some nodes without the edges to headers, each before those that lead to it. The first
 * successor is visited last, so it tends to follow its block.
 */
function components(members: readonly Node[]): Node[][] {
  const found: Node[][] = [];
  const UNSEEN = -1;
  const numbers = new Map(members.map((node) => [node, UNSEEN]));
  const waiting: Node[] = [];
  const path: { node: Node; left: number; number: number; lowest: number }[] = [];
  const enter = (node: Node): void => {
    numbers.set(node, waiting.length);
    path.push({ node, left: node.edges.length, number: waiting.length, lowest: waiting.length });
    waiting.push(node);
  };
  for (const root of members) {
    if (numbers.get(root) === UNSEEN) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      if (top.left > 0) {
        const { target } = top.node.edges[--top.left];
        const number = target.header < 0 ? numbers.get(target) : undefined;
        if (number === UNSEEN) enter(target);
        else if (number !== undefined) top.lowest = Math.min(top.lowest, number);
        continue;
      }
      path.pop();
      if (top.lowest < top.number) path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, top.lowest);
      else {
        found.push(waiting.splice(top.number));
        for (const node of found[found.length - 1]) numbers.delete(node);
      }
    }
  }
  return found;
}
