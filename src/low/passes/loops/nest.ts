/**
 * The loops that are worth improving: those with one way in, whose usual path makes no call. A call takes
 * every register, so a value that is moved out of such a loop would only be read back from the frame.
 * It needs sorted blocks. The description outlives their numbering, so one serves every loop pass.
 */
import { findLoops } from '../../graph/loops.ts';
import { sortBlocks } from '../../graph/order.ts';
import type { Access, Block, Instruction, InstructionOf, LowFunction } from '../../ir.ts';
import { isSafepoint, mayWrite } from '../effects.ts';
import { fold } from '../fold.ts';
import { joinEntrances, partNestedLoops } from './entrances.ts';

/** A block is listed in no more loops than this, which keeps the work linear. */
const HIGHEST_NEST = 4;

export class Loop {
  /** In order, without those of inner loops. */
  readonly own: Block[] = [];
  /** Those of its own blocks that every trip passes through, in order. */
  readonly spine: Block[] = [];
  readonly members = new Set<Block>();
  readonly stores: InstructionOf<'store'>[] = [];
  callsWrite = false;
  collects = false;
  /** 1 for an innermost loop. */
  height = 1;
  isFit = true;
  private readonly regions = new Set<string>();

  constructor(readonly header: Block, readonly parent: Loop | null) {}

  /** Where the edge from outside stands among the header's predecessors. */
  get entrance(): number {
    return this.header.predecessors.findIndex((source) => !this.members.has(source));
  }

  /** The source of the only back edge, if there is only one. */
  get latch(): Block | null {
    return this.header.predecessors.length === 2 ? this.header.predecessors[1 - this.entrance] : null;
  }

  defines({ block }: Instruction): boolean {
    return this.members.has(block);
  }

  /** What the loop adds to a phi of its header on each trip, if that is always the same. */
  stepOf(phi: Instruction): Instruction | null {
    if (phi.op !== 'phi' || phi.block !== this.header || phi.type !== 'word' || !this.latch) return null;
    const { op, args } = phi.args[1 - this.entrance];
    const step = op !== 'add' ? null : args[0] === phi ? args[1] : args[1] === phi ? args[0] : null;
    return step && !this.defines(step) ? step : null;
  }

  /** Whether anything in the loop may change a cell. */
  threatens({ region }: Access): boolean {
    if (this.callsWrite) return true;
    return region === '' ? this.collects || this.stores.length > 0 : this.regions.has('') || this.regions.has(region);
  }

  admit(block: Block): void {
    this.members.add(block);
    for (const instruction of block.body) {
      if (instruction.op === 'store') {
        this.stores.push(instruction);
        this.regions.add(instruction.detail.region);
      } else if (instruction.op === 'call') {
        this.callsWrite ||= mayWrite(instruction.detail);
        this.collects ||= isSafepoint(instruction.detail);
      }
    }
  }

  /** Takes note of a new block on the way into the loop. */
  precede(block: Block): void {
    this.parent?.own.splice(this.parent.own.indexOf(this.header), 0, block);
    for (let around = this.parent; around?.isFit; around = around.parent) around.members.add(block);
  }
}

/** Gives each loop before those around it. Among a loop's `own` blocks, an inner loop's header stands for it. */
export function findNest(owner: LowFunction): Loop[] {
  if (owner.blocks.every(({ id, successors }) => successors.every((next) => next.id > id))) return [];
  for (let round = 1; round < HIGHEST_NEST; round++) {
    if (owner.blocks.slice().filter((block) => partNestedLoops(owner, block)).length === 0) break;
    sortBlocks(owner);
    fold(owner);
  }
  let loops = findQuietLoops(owner);
  const scattered = loops.filter((loop) => {
    const entrances = entrancesOf(loop);
    return entrances.length > 1 && entrances.every((block) => block === loop.header);
  });
  if (scattered.length > 0) {
    // Outer loops go first, since a new block belongs to no loop yet.
    for (const { header, members } of scattered.reverse()) {
      joinEntrances(owner, header, header.predecessors.map((source) => !members.has(source)));
    }
    sortBlocks(owner);
    fold(owner);
    loops = findQuietLoops(owner);
  }
  return loops.filter((loop) => entrancesOf(loop).length === 1);
}

function findQuietLoops(owner: LowFunction): Loop[] {
  const { blocks } = owner;
  const { enclosing, isHeader, depths } = findLoops(owner);
  const innermost = new Array<Loop | null>(owner.blockCount).fill(null);
  const around = ({ id }: Block): Loop | null => (enclosing[id] ? innermost[enclosing[id].id] : null);
  const headers = blocks.filter(({ id }) => isHeader[id]).sort((a, b) => depths[a.id] - depths[b.id]);
  const loops = headers.map((header) => (innermost[header.id] = new Loop(header, around(header)))).reverse();
  for (const block of blocks) {
    const loop = (innermost[block.id] ??= around(block));
    if (loop?.isFit && !block.cold && block.body.some(({ op }) => op === 'call')) loop.isFit = false;
  }
  for (const { parent, height, isFit } of loops) {
    if (!parent) continue;
    parent.height = Math.max(parent.height, height + 1);
    parent.isFit &&= isFit && parent.height <= HIGHEST_NEST;
  }
  for (const block of blocks) {
    const loop = innermost[block.id];
    if (!loop?.isFit) continue;
    loop.own.push(block);
    if (loop.header === block) loop.parent?.own.push(block);
    for (let each: Loop | null = loop; each?.isFit; each = each.parent) each.admit(block);
  }
  const fit = loops.filter((loop) => loop.isFit && !loop.header.cold);
  for (const loop of fit) findSpine(loop, innermost);
  return fit;
}

/** The target of each edge from outside. */
function entrancesOf({ members }: Loop): Block[] {
  const entrances: Block[] = [];
  for (const block of members) for (const source of block.predecessors) if (!members.has(source)) entrances.push(block);
  return entrances;
}

/** No trip avoids a block unless some edge passes over it. */
function findSpine(loop: Loop, innermost: readonly (Loop | null)[]): void {
  let farthest = 0;
  for (const block of loop.members) {
    if (farthest <= block.id && innermost[block.id] === loop) loop.spine.push(block);
    for (const next of block.successors) {
      if (loop.members.has(next)) farthest = Math.max(farthest, next === loop.header ? Infinity : next.id);
    }
  }
}

/** Whether a branch on its overflow computes a value anyway. */
export function isChecked({ op, block }: Instruction): boolean {
  const testsOverflow = ({ exit }: Block): boolean => exit.op === 'branch' && exit.args[0].op === `${op}Overflows`;
  return testsOverflow(block) || (block.predecessors.length === 1 && testsOverflow(block.predecessors[0]));
}
