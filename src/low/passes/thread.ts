/**
 * Jump threading. When what is known on an edge into a join decides the branches that follow, the
 * edge gets its own copy of the blocks on the way and goes straight to where they lead. That
 * dissolves gates and failure tests, and keeps a fast path apart from the slow one that would rejoin it.
 *
 * All routes are found first, on the unchanged graph, and each is a faithful copy of a path in it.
 * They are therefore independent, and one repair of SSA form serves them all.
 */
import { newBlock, newInstruction } from '../builder.ts';
import { copyExit, copyInstruction } from '../graph/copy.ts';
import { type Definition, repairUses } from '../graph/definitions.ts';
import { addEdge, keepPredecessors, predecessorIndex } from '../graph/edges.ts';
import { sortBlocks } from '../graph/order.ts';
import type { Block, Instruction, LowFunction } from '../ir.ts';
import { isConstant } from './constants.ts';
import { Facts } from './facts.ts';
import { Folder } from './folder.ts';
import { replaceTrivialPhis } from './phis.ts';
import { isTest } from './ranges.ts';

const MOST_BLOCKS = 10;
const LONGEST_BODY = 24;
/** How many machine operations one route may copy. */
const HOT_BUDGET = 8;
const COLD_BUDGET = 2;

/** A block on a route, with the index of the edge by which the route enters it. */
interface Step {
  readonly block: Block;
  readonly edge: number;
}

interface Route {
  readonly source: Block;
  readonly successor: number;
  readonly steps: readonly Step[];
  /** The successor that the last block takes, or -1 if its exit is copied too. */
  readonly choice: number;
}

/** What a copy of a block must hold if its exit is left out. */
interface Outline {
  readonly body: readonly Instruction[];
  readonly cost: number;
}

const UNCOPYABLE: Outline = { body: [], cost: Infinity };

/** Says whether it has changed anything. */
export function threadJumps(owner: LowFunction): boolean {
  return new Threader(owner).run();
}

/** By instruction id, whether a phi or another block uses the value. */
function findEscapes(owner: LowFunction): Uint8Array {
  const escapes = new Uint8Array(owner.instructionCount);
  for (const block of owner.blocks) {
    for (const { args } of block.phis) for (const { id } of args) escapes[id] = 1;
    for (const { args } of block.body) for (const value of args) if (value.block !== block) escapes[value.id] = 1;
    for (const value of block.exit.args) if (value.block !== block) escapes[value.id] = 1;
  }
  return escapes;
}

function outlineOf({ body, exit }: Block, escapes: Uint8Array): Outline {
  if (body.length > LONGEST_BODY || (exit.op !== 'goto' && exit.op !== 'branch' && exit.op !== 'switch')) {
    return UNCOPYABLE;
  }
  const needed: Instruction[] = [];
  let cost = 0;
  for (let index = body.length - 1; index >= 0; index--) {
    const instruction = body[index];
    const { op, id } = instruction;
    if (op === 'call' || op === 'stackData') return UNCOPYABLE;
    if (op !== 'store' && !escapes[id] && !needed.some(({ args }) => args.includes(instruction))) continue;
    needed.push(instruction);
    if (op !== 'pair' && op !== 'slice' && op !== 'tag' && op !== 'payload') cost++;
  }
  return { body: needed.reverse(), cost };
}

class Threader {
  private readonly facts: Facts;
  private readonly folder: Folder;
  private readonly escapes: Uint8Array;
  private readonly outlines: (Outline | null)[];
  private readonly routes: Route[] = [];
  /** By instruction id, what stands for each value of the route in hand. */
  private readonly standIns: (Instruction | null)[];
  private readonly stoodFor: number[] = [];
  /** The id of the imaginary instructions of a trial, about which no fact is known. */
  private readonly trialId: number;

  constructor(private readonly owner: LowFunction) {
    this.facts = new Facts(owner);
    this.folder = new Folder(owner);
    this.trialId = owner.instructionCount++;
    this.escapes = findEscapes(owner);
    this.outlines = new Array<Outline | null>(owner.blockCount).fill(null);
    this.standIns = new Array<Instruction | null>(owner.instructionCount).fill(null);
  }

  run(): boolean {
    const { owner, folder, routes } = this;
    this.facts.walk(folder.replacements, { edge: (source, successor, edge) => this.trace(source, successor, edge) });
    if (routes.length > 0) {
      const further = new Map<Instruction, Definition[]>();
      const copies = routes.map((route) => this.copy(route, further));
      this.divert(copies);
      sortBlocks(owner);
      repairUses(owner, further, (type) => folder.constants.undefined(type));
      replaceTrivialPhis(owner, folder.replacements);
    }
    folder.finish();
    return routes.length > 0;
  }

  private outline(block: Block): Outline {
    return (this.outlines[block.id] ??= outlineOf(block, this.escapes));
  }

  private readonly valueOf = (value: Instruction): Instruction => this.standIns[value.id] ?? value;

  private standIn({ id }: Instruction, value: Instruction): void {
    this.standIns[id] = value;
    this.stoodFor.push(id);
  }

  private dropStandIns(): void {
    for (const id of this.stoodFor) this.standIns[id] = null;
    this.stoodFor.length = 0;
  }

  /** Phis take their values all at once. */
  private passPhis({ block: { phis }, edge }: Step): void {
    const values = phis.map(({ args }) => this.valueOf(args[edge]));
    phis.forEach((phi, index) => this.standIn(phi, values[index]));
  }

  /** Runs a block in the imagination, so that the facts can judge its exit. */
  private imagine(step: Step): void {
    this.passPhis(step);
    for (const instruction of step.block.body) {
      const { op, type, block, detail, origin } = instruction;
      const args = instruction.args.map(this.valueOf);
      const takesApart = (op === 'tag' || op === 'payload') && args[0].op === 'pair';
      const part = takesApart ? args[0].args[op === 'tag' ? 0 : 1] : null;
      const id = this.trialId;
      const imagined = part?.type === type ? part : { op, id, type, args, block, detail, origin } as Instruction;
      this.standIn(instruction, imagined);
    }
  }

  private trace(source: Block, successor: number, edge: number): void {
    const steps: Step[] = [];
    let route: Route | null = null;
    let step: Step = { block: source.successors[successor], edge };
    let budget = source.cold ? COLD_BUDGET : HOT_BUDGET;
    let hasEntered = false;
    while (steps.length < MOST_BLOCKS && !steps.some(({ block }) => block === step.block)) {
      const { block } = step;
      const { cost } = this.outline(block);
      budget -= cost;
      const enters = this.entersLoop(step);
      // A way into the middle of an inner loop would tangle it with the one around it.
      if (budget < 0 || (enters && (cost > 0 || hasEntered))) break;
      hasEntered ||= enters;
      this.imagine(step);
      steps.push(step);
      const operand = block.exit.op === 'goto' ? null : this.valueOf(block.exit.args[0]);
      const choice = operand ? this.facts.choice(block, operand) : 0;
      if (operand && (choice >= 0 || this.testsChoiceOf(source, block, operand))) {
        route = { source, successor, steps: steps.slice(), choice };
      }
      if (choice < 0) break;
      step = { block: block.successors[choice], edge: predecessorIndex(block, choice) };
    }
    this.dropStandIns();
    if (route) this.routes.push(route);
  }

  /** A copy of a loop's first block would only peel it, again in each round. */
  private entersLoop({ block, edge }: Step): boolean {
    const retreats = (source: Block): boolean => this.facts.dominators.retreats(source, block);
    return block.predecessors.length <= MOST_BLOCKS && !retreats(block.predecessors[edge])
      && block.predecessors.some(retreats);
  }

  /** Whether a branch only asks, through a phi, how a test in the source came out. It can then move there. */
  private testsChoiceOf(source: Block, { exit }: Block, operand: Instruction): boolean {
    if (exit.op !== 'branch' || source.exit.op !== 'goto' || operand === exit.args[0]) return false;
    const isWrapped = operand.id === this.trialId && isTest(operand.op) && operand.args[1].op === 'constant';
    const { op, id, block, args } = isWrapped ? operand.args[0] : operand;
    return id !== this.trialId && block === source
      && (isTest(op) || (op === 'select' && isConstant(args[1]) && isConstant(args[2])));
  }

  private copy({ source, steps, choice }: Route, further: Map<Instruction, Definition[]>): Block {
    const { owner } = this;
    const copy = newBlock(owner, source.cold || steps.some(({ block }) => block.cold));
    const last = steps[steps.length - 1].block;
    const define = (original: Instruction): void => {
      if (!this.escapes[original.id]) return;
      const definitions = further.get(original) ?? [];
      definitions.push({ block: copy, value: this.carried(this.valueOf(original), copy) });
      further.set(original, definitions);
    };
    for (const step of steps) {
      this.passPhis(step);
      step.block.phis.forEach(define);
      for (const original of choice < 0 && step.block === last ? last.body : this.outline(step.block).body) {
        const instruction = copyInstruction(owner, copy, original, original.args.map(this.valueOf));
        copy.body.push(instruction);
        this.standIn(original, instruction);
        define(original);
      }
    }
    copy.predecessors = [source];
    copy.exit = choice < 0 ? copyExit(last.exit, last.exit.args.map(this.valueOf)) : { op: 'goto', args: [] };
    for (const index of choice < 0 ? last.successors.keys() : [choice]) {
      const target = last.successors[index];
      const edge = predecessorIndex(last, index);
      addEdge(copy, target, target.phis.map(({ args }) => this.carried(this.valueOf(args[edge]), copy)));
    }
    this.dropStandIns();
    return copy;
  }

  /** A value as it was on entry to a copy, which may define it anew. The repair sees the phi's argument as a use. */
  private carried(value: Instruction, copy: Block): Instruction {
    if (value.block === copy || this.outlines[value.block.id] === null) return value;
    const phi = newInstruction(this.owner, copy, 'phi', value.type, [value], null);
    copy.phis.push(phi);
    return phi;
  }

  private divert(copies: readonly Block[]): void {
    const lost = new Map<Block, Set<number>>();
    this.routes.forEach(({ source, successor, steps: [{ block, edge }] }, index) => {
      source.successors[successor] = copies[index];
      lost.set(block, (lost.get(block) ?? new Set<number>()).add(edge));
    });
    for (const [block, edges] of lost) keepPredecessors(block, (_, edge) => !edges.has(edge));
  }
}
