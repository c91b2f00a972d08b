/**
 * The graph of statements, as far as their gotos spell it out, and which of them run only once. Statements are known
 * by their indices. That one runs once is an estimate, which decides only how much code is spent on it.
 */
import type { Expression, Goto } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Program } from '../program.ts';
import type { Definition, Survey } from './survey.ts';
import { formOf, gotosOf, NameForm, nodesOf, nodesUnder } from './syntax.ts';

/** A program of this weight takes long enough to compile that only its loops get every fast path. */
const LARGE_PROGRAM = 2500;
const SMALL_LOOP = 400;

type Graph = readonly (readonly number[])[];

export class Flow {
  readonly labels = new Map<string, number>();
  /** Where each statement goes by running on, or by a goto to a label. Nothing leads to END, which is the last. */
  readonly successors: Graph;
  /** The first statement of each function that a literal DEFINE names. */
  readonly bodies: readonly number[];
  readonly nodes: readonly (readonly Expression[])[];
  /** The statements that can be reached with no call. */
  readonly inMain: ReadonlySet<number>;
  readonly once: Uint8Array;
  /** Marks the statements whose larger operations should stay calls. */
  readonly compact: Uint8Array;

  constructor(private readonly program: Program, private readonly survey: Survey) {
    const statements = program.statements.slice(0, -1).map(({ statement }) => statement);
    for (const [index, { label }] of statements.entries()) if (label !== '') this.labels.set(label, index);
    this.successors = statements.map(({ success, failure }, index) => {
      const targets = [success, failure].map((to) => (to === null ? index + 1 : this.targetOf(to)));
      return [...new Set(targets)].filter((target) => target >= 0 && target < statements.length);
    });
    this.bodies = [...survey.definitions.values()].flatMap(({ label }) => this.labels.get(label) ?? []);
    this.nodes = statements.map(nodesOf);
    this.inMain = new Set(this.reachedFrom(this.roots([])));
    this.once = this.findOnce();
    this.compact = this.findCompact();
  }

  /** The labels that the runtime must know, if it may have to call these functions. */
  exposedLabels(definitions: readonly Definition[]): [label: string, statement: number][] {
    const entries = new Set(definitions.map(({ label }) => label));
    return [...this.labels].filter(([label]) => entries.has(label) || this.survey.exposes(label));
  }

  /** The statements at which the runtime may then enter. */
  roots(definitions: readonly Definition[]): number[] {
    const all = [this.program.start, ...this.exposedLabels(definitions).map(([, index]) => index)];
    return all.filter((index) => index < this.successors.length);
  }

  reachedFrom(roots: readonly number[]): number[] {
    return postorder(this.successors, roots);
  }

  /** A measure of their code: the nodes of their trees, and one more for each. */
  weightOf(statements: readonly number[]): number {
    return statements.reduce((sum, index) => sum + this.nodes[index].length + 1, 0);
  }

  private targetOf(to: Goto): number {
    return to.kind === 'label' ? (this.labels.get(to.name) ?? -1) : -1;
  }

  private findCompact(): Uint8Array {
    const compact = new Uint8Array(this.successors.length);
    if (this.weightOf([...compact.keys()]) >= LARGE_PROGRAM) compact.fill(1);
    for (const loop of findLoops(this.successors)) {
      if (this.weightOf(loop) <= SMALL_LOOP) for (const index of loop) compact[index] = 0;
    }
    return compact;
  }

  /** The main program runs once outside its loops, and so does a function with only one call, if that runs once. */
  private findOnce(): Uint8Array {
    const graph = this.withLikelyGotos();
    const repeated = new Set(findLoops(graph).flat());
    const callers = new Map<Expression, number>();
    this.nodes.forEach((nodes, index) => {
      const deferred = new Set(nodes.flatMap((n) => (n.kind === 'unary' && n.operator === '*' ? nodesUnder(n) : [])));
      for (const node of nodes) if (node.kind === 'call' && !deferred.has(node)) callers.set(node, index);
    });
    const soleCallers = new Map<number, number>();
    const often: number[] = [];
    for (const { name, label } of this.survey.definitions.values()) {
      const body = this.labels.get(label);
      const calls = this.survey.calls.get(name) ?? [];
      const caller = calls.length === 1 ? callers.get(calls[0]) : undefined;
      if (body !== undefined && caller !== undefined && !repeated.has(caller)) soleCallers.set(body, caller);
      else if (body !== undefined) often.push(body);
    }
    const withCalls = graph.map((targets) => [...targets]);
    for (const [body, caller] of soleCallers) withCalls[caller].push(body);
    const once = new Uint8Array(graph.length);
    for (const index of postorder(withCalls, [this.program.start])) once[index] = repeated.has(index) ? 0 : 1;
    for (const index of postorder(withCalls, often)) once[index] = 0;
    return once;
  }

  /**
   * Adds a node for each form of computed goto. It leads to the labels that fit the form or, if any would, to those
   * that nothing else leads to.
   */
  private withLikelyGotos(): Graph {
    const graph = [...this.successors.map((targets) => [...targets]), []];
    const reached = new Set([...this.successors.flat(), ...this.bodies, this.program.start]);
    const hubs = new Map<string, number>();
    const hubFor = (form: NameForm): number => {
      const fits = ([label, index]: [string, number]) => (form.isFree ? !reached.has(index) : form.fits(label));
      const hub = hubs.get(form.key) ?? graph.push([...this.labels].filter(fits).map(([, index]) => index)) - 1;
      hubs.set(form.key, hub);
      return hub;
    };
    for (const [index, { statement }] of this.program.statements.entries()) {
      for (const to of gotosOf(statement)) {
        if (to.kind === 'computed') graph[index].push(hubFor(formOf(to.name)));
        if (to.kind === 'direct') graph[index].push(hubFor(new NameForm('', '', [])));
      }
    }
    return graph;
  }
}

/** The nodes that the roots reach, but for those already marked in `seen`. */
export function postorder(graph: Graph, roots: Iterable<number>, seen = new Uint8Array(graph.length)): number[] {
  const order: number[] = [];
  const pending = [...roots].reverse();
  // The complement of a node stands for leaving it.
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node < 0) order.push(~node);
    if (node < 0 || seen[node]) continue;
    seen[node] = 1;
    pending.push(~node);
    for (const next of graph[node]) if (!seen[next]) pending.push(next);
  }
  return order;
}

/** The strongly connected components that have a cycle, by Kosaraju's two walks. */
function findLoops(graph: Graph): number[][] {
  const reversed = graph.map((): number[] => []);
  graph.forEach((targets, node) => targets.forEach((target) => reversed[target].push(node)));
  const seen = new Uint8Array(graph.length);
  const components = postorder(graph, graph.keys()).reverse().map((root) => postorder(reversed, [root], seen));
  return components.filter((nodes) => nodes.length > 1 || nodes.some((node) => graph[node].includes(node)));
}
