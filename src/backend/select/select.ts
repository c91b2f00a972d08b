/**
 * Turns a prepared function into machine code over variables. It leaves the function as it was.
 * Critical edges get blocks of their own, and phis become copies at the ends of their predecessors.
 */
import type { Block, LowFunction, Origin } from '../../low/ir.ts';
import { connect, instance, type MachineBlock, MachineFunction, MachineInstruction, NONE } from '../code.ts';
import { WORDS } from '../description.ts';
import type { Target } from '../target.ts';
import { commonLoop, Frequencies } from './frequency.ts';
import { IdiomaticTrees } from './idioms.ts';
import type { Operator } from './operators.ts';
import { isLeaf, Reducer, type Tree } from './reduce.ts';
import { outgoingBytes, Transfers } from './transfers.ts';
import { bankOf, Values } from './values.ts';

/** A jump table needs this many cases, and at least one for every so many entries. */
const LEAST_TABLE_CASES = 5;
const SPARSEST_TABLE = 6n;
const MOST_SEQUENTIAL_CASES = 3;

interface Case {
  readonly key: bigint;
  readonly successor: number;
}

export function select(source: LowFunction, target: Target): MachineFunction {
  return new Selector(source, target).run();
}

class Selector {
  private readonly fn: MachineFunction;
  private readonly values: Values;
  private readonly reducer: Reducer;
  private readonly trees: IdiomaticTrees;
  private readonly transfers: Transfers;
  private readonly frequencies: Frequencies;
  /** By the id of a block of the source. */
  private readonly heads: MachineBlock[];
  /** The blocks that the current exit has added. */
  private added: MachineBlock[] = [];

  constructor(private readonly source: LowFunction, private readonly target: Target) {
    const { description } = target;
    this.fn = new MachineFunction(source.name, description.conventions[source.signature.convention]);
    this.fn.fixedBytes = outgoingBytes(source, description);
    this.values = new Values(source, this.fn);
    this.reducer = new Reducer(this.fn, target);
    this.trees = new IdiomaticTrees(source, this.values, this.reducer);
    this.transfers = new Transfers(description, this.values, this.trees, this.reducer);
    this.frequencies = new Frequencies(source);
    this.heads = new Array<MachineBlock>(source.blockCount);
    for (const { id, cold } of source.blocks) {
      this.heads[id] = this.fn.block(cold, this.frequencies.blocks[id], this.frequencies.loops[id]);
    }
  }

  run(): MachineFunction {
    const { blocks } = this.source;
    for (let at = blocks.length - 1; at >= 0; at--) {
      this.added = [];
      this.selectBlock(blocks[at]);
      for (const block of this.added.reverse()) this.fn.blocks.push(block);
      this.fn.blocks.push(this.heads[blocks[at].id]);
    }
    this.fn.blocks.reverse();
    return this.fn;
  }

  /** Each tree's code is in order, but the trees come last to first. */
  private selectBlock(block: Block): void {
    const { reducer, trees } = this;
    const head = this.heads[block.id];
    trees.moveTo(block, null);
    reducer.code = head.code;
    this.selectExit(block, head);
    const backwards = head.code.reverse();
    const pending: MachineInstruction[] = (reducer.code = []);
    for (const each of backwards) each.origin = block.body.at(-1)?.origin ?? null;
    const flush = (origin: Origin | null): void => {
      for (let last = pending.pop(); last; last = pending.pop()) {
        last.origin = origin;
        backwards.push(last);
      }
    };
    for (let at = block.body.length - 1; at >= 0; at--) {
      trees.moveTo(block, block.body[at]);
      this.selectInstruction(block, at);
      flush(block.body[at].origin);
    }
    if (block === this.source.blocks[0]) this.transfers.entry(this.source.signature, block.body);
    flush(null);
    backwards.reverse();
  }

  private selectInstruction({ body, cold }: Block, at: number): void {
    const { values, reducer, trees } = this;
    const instruction = body[at];
    switch (instruction.op) {
      case 'parameter':
      case 'result':
        return;
      case 'store':
        reducer.statement(trees.store(instruction));
        return;
      case 'call': {
        const defs = instruction.detail.signature.results.map(() => NONE);
        for (let next = at + 1; next < body.length; next++) {
          const result = body[next];
          if (result.op !== 'result') break;
          if (values.isNeeded(result)) defs[result.detail] = values.variable(result);
        }
        return this.transfers.call(instruction.detail, instruction.args, defs, cold);
      }
      default:
        if (!values.isNeeded(instruction) || values.isFused[instruction.id] || trees.compute(instruction)) return;
        reducer.value(trees.computation(instruction), bankOf(instruction.type), values.variable(instruction));
    }
  }

  private selectExit(block: Block, head: MachineBlock): void {
    const { exit, successors } = block;
    const { signature } = this.source;
    switch (exit.op) {
      case 'goto':
        this.copyToPhis(block, 0);
        return connect(head, this.heads[successors[0].id]);
      case 'branch': {
        const { test, negated } = this.trees.test(exit.args[0]);
        const fused = this.values.fused.get(block.id);
        if (fused) test.variable = this.values.variable(fused);
        this.reducer.statement(this.reducer.node('branch', test));
        for (const index of negated ? [1, 0] : [0, 1]) {
          const successor = successors[index];
          const direct = successor.predecessors.length === 1 && successor.phis.length === 0;
          connect(head, direct ? this.heads[successor.id] : this.edge(block, index));
        }
        return;
      }
      case 'switch': {
        const subject = this.reducer.value(this.trees.operand(exit.args[0]), WORDS);
        const cases = exit.cases.map((key, successor) => ({ key, successor }));
        return this.selectCases(block, head, subject, cases.sort((a, b) => (a.key < b.key ? -1 : 1)));
      }
      case 'return':
        return this.transfers.return(signature, exit.args);
      case 'jump': {
        const results = (): number[] => exit.call.signature.results.map((type) => this.fn.variable(bankOf(type)));
        return this.transfers.jump(signature, exit.call, exit.args, results);
      }
      case 'unreachable':
        this.reducer.code.push(instance(this.target.description.idioms.trap));
        return;
      case 'yield':
        throw new Error('The back end cannot compile a generator.');
    }
  }

  /** A new block on the way to a successor. */
  private edge(from: Block, index: number): MachineBlock {
    const { frequencies, reducer } = this;
    const to = from.successors[index];
    const loop = commonLoop(frequencies.loops[from.id], frequencies.loops[to.id]);
    const edge = this.fn.block(from.cold || to.cold, frequencies.edge(from, to), loop);
    this.added.push(edge);
    reducer.code = edge.code;
    this.copyToPhis(from, index);
    connect(edge, this.heads[to.id]);
    return edge;
  }

  private copyToPhis(from: Block, index: number): void {
    const { values, reducer } = this;
    const to = from.successors[index];
    if (to.phis.length === 0) return;
    let place = to.predecessors.indexOf(from);
    for (let at = from.successors.indexOf(to); at < index; at = from.successors.indexOf(to, at + 1)) {
      place = to.predecessors.indexOf(from, place + 1);
    }
    const copies = new MachineInstruction('copies', null, [], []);
    reducer.code.push(copies);
    // Constants come after the copies, which may read the variables that they overwrite.
    for (const phi of to.phis) {
      if (values.useCounts[phi.id] === 0) continue;
      const tree = this.trees.plain(phi.args[place]);
      if (isLeaf(tree)) {
        copies.defs.push(values.variable(phi));
        copies.uses.push(tree.variable);
      } else {
        reducer.value(tree, bankOf(phi.type), values.variable(phi));
      }
    }
  }

  /** Finds the case by halving, down to a few comparisons or a jump table. */
  private selectCases(source: Block, from: MachineBlock, subject: number, cases: readonly Case[]): void {
    const { reducer } = this;
    const otherwise = (): MachineBlock => this.edge(source, source.successors.length - 1);
    const next = (): MachineBlock => {
      const block = this.fn.block(from.cold, from.frequency / 2, from.loop);
      this.added.push(block);
      connect(from, block);
      return block;
    };
    const branch = (operator: Operator, left: Tree, key: bigint): void => {
      reducer.statement(reducer.node('branch', reducer.node(operator, left, reducer.constant(key))));
    };
    reducer.code = from.code;
    if (cases.length === 0) return connect(from, otherwise());

    const least = cases[0].key;
    const span = cases[cases.length - 1].key - least;
    if (cases.length <= MOST_SEQUENTIAL_CASES) {
      branch('eq', reducer.leaf(subject), least);
      connect(from, this.edge(source, cases[0].successor));
      this.selectCases(source, next(), subject, cases.slice(1));
    } else if (cases.length >= LEAST_TABLE_CASES && span < SPARSEST_TABLE * BigInt(cases.length)) {
      const offset = reducer.node('add', reducer.leaf(subject), reducer.constant(BigInt.asIntN(64, -least)));
      const index = least === 0n ? subject : reducer.value(offset, WORDS);
      branch('ule', reducer.leaf(index), span);
      const inside = next();
      connect(from, otherwise());
      const table = new Array<MachineBlock>(Number(span) + 1);
      if (table.length > cases.length) connect(inside, table.fill(otherwise())[0]);
      for (const { key, successor } of cases) {
        connect(inside, (table[Number(key - least)] = this.edge(source, successor)));
      }
      reducer.code = inside.code;
      reducer.statement(reducer.node('dispatch', reducer.leaf(index))).literal = table;
    } else {
      const half = cases.length >> 1;
      branch('lt', reducer.leaf(subject), cases[half].key);
      this.selectCases(source, next(), subject, cases.slice(0, half));
      this.selectCases(source, next(), subject, cases.slice(half));
    }
  }
}
