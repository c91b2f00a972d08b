/**
 * Writes the nodes of a function in their order, with its control flow. An edge that goes back continues a `loop`.
 * One that goes forward leaves a `block` that ends at its target, and that starts as late as nesting allows.
 */
import type { CodeWriter } from '../../link/wasm/code.ts';
import type { Exit, Instruction } from '../../low/ir.ts';
import type { Expressions } from './expressions.ts';
import type { Plan } from './saves.ts';
import type { Statements } from './statements.ts';
import type { Edge, Loop, Node, Structure } from './structure.ts';
import type { Comments } from './text.ts';
import type { Trees } from './trees.ts';

interface Case {
  readonly value: bigint;
  readonly label: number;
}

/** More cases than this take a table or a search. */
const MOST_TESTS = 3;
/** A table may have this many entries for each case, and engines allow few more than 65,000 in all. */
const SPARSEST = 8n;
const LARGEST_TABLE = 60_000n;

/** The loop that an edge continues, if it goes back. */
function loopContinuedBy({ source, target: { header, loop } }: Edge): Loop | null {
  return header >= 0 && loop && source.place > loop.start ? loop : null;
}

/** The place that an edge reaches by going forward. A loop is entered at its start. */
function placeReachedBy({ target: { header, loop, place } }: Edge): number {
  return header >= 0 && loop ? loop.start : place;
}

/** The edge that needs no branch, if there is one. */
function fallingEdge({ block, edges, place }: Node): Edge | undefined {
  return block.exit.op === 'switch' ? undefined : edges.find((edge) => placeReachedBy(edge) === place + 1);
}

/** By place, the ends of the blocks that open there, innermost first. */
function placeBlocks({ nodes, loops }: Structure, places: number): (number[] | undefined)[] {
  const firstSources = new Int32Array(places + 1).fill(places);
  const branch = (from: number, to: number): number => (firstSources[to] = Math.min(firstSources[to], from));
  for (const node of nodes) {
    const falling = fallingEdge(node);
    for (const edge of node.edges) {
      if (edge !== falling && !loopContinuedBy(edge)) branch(node.place, placeReachedBy(edge));
    }
  }
  // An outer loop starts before those that end with it.
  const loopStarts = new Int32Array(places + 1).fill(places);
  for (const { headers, start, end } of loops) {
    loopStarts[end] = Math.min(loopStarts[end], start);
    if (headers.length > 1) for (const { place } of headers) branch(start + 1, place);
  }
  const openings = new Array<number[] | undefined>(places).fill(undefined);
  const closed: { start: number; end: number }[] = [];
  const enclose = (first: number, end: number): number => {
    let start = first;
    while ((closed.at(-1)?.end ?? 0) > start) start = Math.min(start, closed.pop()?.start ?? 0);
    closed.push({ start, end });
    return start;
  };
  for (let place = 0; place < places; place++) {
    if (loopStarts[place] < place) enclose(loopStarts[place], place);
    if (firstSources[place] < place) (openings[enclose(firstSources[place], place)] ??= []).push(place);
  }
  return openings;
}

export class Control {
  private readonly openings: (number[] | undefined)[];
  /** Where each open block or loop ends, innermost last. */
  private readonly ends: number[] = [];
  /** By place, the label of the block that ends there, and of the loop that starts there. */
  private readonly blockLabels: Int32Array;
  private readonly loopLabels: Int32Array;
  /** The local that tells a loop with several headers which one is meant. */
  private choice: number | undefined;

  constructor(
    private readonly structure: Structure, private readonly trees: Trees, private readonly plan: Plan,
    private readonly writer: CodeWriter, private readonly expressions: Expressions,
    private readonly statements: Statements, private readonly comments: Comments | null,
  ) {
    const places = structure.nodes.length + 2 * structure.loops.length;
    this.openings = placeBlocks(structure, places);
    this.blockLabels = new Int32Array(places);
    this.loopLabels = new Int32Array(places);
  }

  write(): void {
    const { nodes, loops } = this.structure;
    let started = 0;
    for (const node of nodes) {
      if (started < loops.length && loops[started].start < node.place) this.startLoop(loops[started++]);
      this.reach(node.place);
      this.writeNode(node);
    }
    if (this.ends.length === 0) return;
    this.ends.forEach(() => this.writer.close());
    this.writer.op('unreachable');
  }

  private reach(place: number): void {
    const { writer, ends } = this;
    for (; ends.at(-1) === place; ends.pop()) writer.close();
    for (const end of this.openings[place]?.reverse() ?? []) {
      this.blockLabels[end] = writer.open('block');
      ends.push(end);
    }
  }

  private startLoop({ start, end, headers }: Loop): void {
    this.reach(start);
    this.loopLabels[start] = this.writer.open('loop');
    this.ends.push(end);
    this.reach(start + 1);
    if (headers.length === 1) return;
    const labels = headers.map(({ place }) => this.blockLabels[place]);
    this.writer.get(this.choiceLocal());
    if (labels.length === 2) this.writer.branch('br_if', labels[1]).branch('br', labels[0]);
    else this.writer.branchTable(labels);
  }

  private choiceLocal(): number {
    return (this.choice ??= this.writer.newLocal('i32'));
  }

  private writeNode(node: Node): void {
    const saves = this.plan.before(node);
    this.trees.statements[node.block.id].forEach(({ root, defines }, index) => {
      this.comments?.note(this.writer.length, node.block, root, index === 0);
      this.statements.save(saves[index]);
      if ('id' in root) this.statements.perform(root, defines);
      else this.writeExit(root, node);
    });
  }

  private writeExit(exit: Exit, node: Node): void {
    switch (exit.op) {
      case 'goto':
        return this.follow(node.edges[0], node.edges[0] === fallingEdge(node));
      case 'branch':
        return this.branch(exit.args[0], node);
      case 'switch':
        return this.switch(exit.args[0], exit.cases, node);
      case 'return':
        return this.statements.return(exit.args);
      case 'jump':
        return this.statements.jump(exit.args, exit.call);
      case 'unreachable':
        return void this.writer.op('unreachable');
      case 'yield':
        throw new Error(`${this.writer.name}: a generator was not lowered`);
    }
  }

  private labelOf(edge: Edge): number {
    const loop = loopContinuedBy(edge);
    return loop ? this.loopLabels[loop.start] : this.blockLabels[placeReachedBy(edge)];
  }

  private choosesHeader({ target: { header, loop } }: Edge): boolean {
    return header >= 0 && loop !== null && loop.headers.length > 1;
  }

  private isBare(edge: Edge): boolean {
    return !this.choosesHeader(edge) && this.plan.crossing(edge) === null;
  }

  private follow(edge: Edge, falls: boolean): void {
    const crossing = this.plan.crossing(edge);
    if (crossing) this.statements.cross(crossing);
    if (this.choosesHeader(edge)) this.writer.i32(edge.target.header).set(this.choiceLocal());
    if (!falls) this.writer.branch('br', this.labelOf(edge));
  }

  private branch(condition: Instruction, node: Node): void {
    const { writer } = this;
    const [whenTrue, whenFalse] = node.arms;
    const falling = fallingEdge(node);
    const last = falling ?? (this.isBare(whenTrue) ? whenFalse : whenTrue);
    const first = last === whenTrue ? whenFalse : whenTrue;
    if (first !== last) {
      this.expressions.pushCondition(condition, first === whenTrue);
      const [isRare, isOtherRare] = [first.target.block.cold, last.target.block.cold];
      if (isRare !== isOtherRare) writer.hint(isOtherRare);
      if (this.isBare(first)) writer.branch('br_if', this.labelOf(first));
      else {
        writer.open('if');
        this.follow(first, false);
        writer.close();
      }
    }
    this.follow(last, last === falling);
  }

  /** An edge that has code gets a block of its own, after which that code stands. */
  private switch(selector: Instruction, values: readonly bigint[], { arms, edges }: Node): void {
    const { writer } = this;
    const detours = new Map(edges.filter((edge) => !this.isBare(edge)).map((edge) => [edge, writer.open('block')]));
    const labels = arms.map((edge) => detours.get(edge) ?? this.labelOf(edge));
    const cases = values.map((value, index) => ({ value, label: labels[index] }));
    this.search(selector, cases.sort((a, b) => (a.value < b.value ? -1 : 1)), labels[values.length]);
    for (const edge of [...detours.keys()].reverse()) {
      writer.close();
      this.follow(edge, false);
    }
  }

  private search(selector: Instruction, cases: readonly Case[], otherwise: number): void {
    const { writer, expressions } = this;
    if (cases.length <= MOST_TESTS) {
      for (const { value, label } of cases) expressions.push(selector).i64(value).op('i64.eq').branch('br_if', label);
      writer.branch('br', otherwise);
      return;
    }
    const least = cases[0].value;
    const span = cases[cases.length - 1].value - least + 1n;
    if (span <= SPARSEST * BigInt(cases.length) && span <= LARGEST_TABLE) {
      const labels = new Array<number>(Number(span) + 1).fill(otherwise);
      for (const { value, label } of cases) labels[Number(value - least)] = label;
      const index = (): CodeWriter => expressions.push(selector).i64(least).op('i64.sub');
      index().i64(span).op('i64.ge_u').branch('br_if', otherwise);
      index().op('i32.wrap_i64').branchTable(labels);
      return;
    }
    const middle = cases.length >> 1;
    expressions.push(selector).i64(cases[middle].value).op('i64.lt_s').open('if');
    this.search(selector, cases.slice(0, middle), otherwise);
    writer.close();
    this.search(selector, cases.slice(middle), otherwise);
  }
}
