/**
 * Puts blocks in their final order: each is followed by its likeliest successor, loops are contiguous
 * and test at the bottom, and cold blocks come last. Blocks that only jump, or that repeat another, are left out.
 */
import { instance, type Loop, type MachineBlock, type MachineFunction, type MachineInstruction } from './code.ts';
import type { Description } from './description.ts';
import { commonLoop } from './select/frequency.ts';

export interface PlacedBlock {
  readonly block: MachineBlock;
  /** They follow the block's code, and may take their near encodings. */
  readonly jumps: readonly MachineInstruction[];
  readonly aligned: boolean;
}

/** How many blocks at the top of a loop may move to its bottom. */
const LONGEST_ROTATION = 6;
/** A join directly follows a path that has more than this share of it, and the other paths go out of line. */
const MAIN_SHARE = 0.6;
/** How many of the other edges into a join each is compared with. */
const MOST_COMPARED = 4;

function isWithin(loop: Loop, { loop: inner }: MachineBlock): boolean {
  return commonLoop(loop, inner) === loop;
}

/** By the id of a join, the block that brings it most of its frequency, if one does. */
function findMainSources({ blocks, blockCount }: MachineFunction): (MachineBlock | undefined)[] {
  const sources = new Array<MachineBlock | undefined>(blockCount);
  const seen = new Uint8Array(blockCount);
  for (const { id, predecessors } of blocks) {
    const total = predecessors.reduce((sum, each) => sum + (seen[each.id] ? each.frequency : 0), 0);
    const main = predecessors.find((each) => seen[each.id] && each.frequency > MAIN_SHARE * total);
    sources[id] = main?.code.length === 0 ? sources[main.id] : main;
    seen[id] = 1;
  }
  return sources;
}

function isSameInstruction(one: MachineInstruction, other: MachineInstruction): boolean {
  return one.form === other.form && one.immediate === other.immediate && one.displacement === other.displacement &&
    one.shift === other.shift && one.condition === other.condition && one.symbol === other.symbol &&
    Object.is(one.literal, other.literal) && one.stackMap === other.stackMap &&
    one.defs.every((def, at) => def === other.defs[at]) && one.uses.every((use, at) => use === other.uses[at]);
}

function isSameBlock({ code, cold }: MachineBlock, other: MachineBlock): boolean {
  return cold === other.cold && code.length === other.code.length &&
    code.every((instruction, at) => isSameInstruction(instruction, other.code[at]));
}

/** Gives the blocks that remain. The edges into a join often need the same moves. */
function bypassBlocks({ blocks, blockCount }: MachineFunction): MachineBlock[] {
  const forwards = new Array<MachineBlock | undefined>(blockCount);
  const destination = (start: MachineBlock): MachineBlock => {
    let block = start;
    for (let next = forwards[block.id]; next; next = forwards[block.id]) block = next;
    return block;
  };
  const feeders = new Array<MachineBlock[] | undefined>(blockCount);
  for (let at = blocks.length - 1; at > 0; at--) {
    const block = blocks[at];
    if (block.successors.length !== 1) continue;
    const next = destination(block.successors[0]);
    if (block.code.length === 0) {
      // One block of an empty loop has to stay.
      if (next !== block) forwards[block.id] = next;
      continue;
    }
    const others = (feeders[next.id] ??= []);
    forwards[block.id] = others.slice(-MOST_COMPARED).find((other) => isSameBlock(block, other));
    if (!forwards[block.id]) others.push(block);
  }
  const remaining = blocks.filter(({ id }) => !forwards[id]);
  const tables = new Map<MachineBlock[], MachineBlock[]>();
  for (const block of remaining) {
    block.successors = block.successors.map(destination);
    const last = block.code.at(-1);
    if (!last || !Array.isArray(last.literal)) continue;
    // The copies of a dispatch share its table.
    const table = tables.get(last.literal) ?? last.literal.map(destination);
    tables.set(last.literal, (last.literal = table));
  }
  return remaining;
}

/** A block is ready once its main source is placed, or all the blocks as cold as it that lead forward to it. */
function orderBlocks(fn: MachineFunction): MachineBlock[] {
  const { blockCount } = fn;
  const mainSources = findMainSources(fn);
  const blocks = bypassBlocks(fn);
  const ranks = new Int32Array(blockCount);
  blocks.forEach(({ id }, rank) => (ranks[id] = rank));
  const waits = (from: MachineBlock, to: MachineBlock): boolean =>
    from.cold === to.cold && ranks[from.id] < ranks[to.id];
  const waiting = new Int32Array(blockCount);
  for (const block of blocks) for (const next of block.successors) if (waits(block, next)) waiting[next.id]++;

  const order: MachineBlock[] = [];
  const isPlaced = new Uint8Array(blockCount);
  const readyByDepth: MachineBlock[][] = [];
  const takeDeepest = (): MachineBlock | undefined => {
    while (readyByDepth.length > 0 && !readyByDepth[readyByDepth.length - 1]?.length) readyByDepth.pop();
    return readyByDepth.at(-1)?.pop();
  };
  for (const start of [blocks[0], ...blocks.filter(({ cold }) => !cold), ...blocks.filter(({ cold }) => cold)]) {
    for (let block = isPlaced[start.id] ? undefined : start; block; block = takeDeepest()) {
      order.push(block);
      isPlaced[block.id] = 1;
      const from = block;
      const isMain = (next: MachineBlock): boolean => mainSources[next.id] === from && next.loop === from.loop;
      const ready = from.successors.filter((next) => {
        if (!waits(from, next)) return false;
        if (isMain(next) && waiting[next.id] > 0) waiting[next.id] = 1;
        return --waiting[next.id] === 0;
      });
      if (ready.length > 1) ready.sort((a, b) => a.frequency - b.frequency || ranks[b.id] - ranks[a.id]);
      for (const next of ready) (readyByDepth[next.loop.depth] ??= []).push(next);
    }
  }
  return order;
}

/** Where a loop ends by jumping back to a test that leaves it, moves that test to the end. */
function rotateLoops(order: MachineBlock[], positions: Int32Array): void {
  for (let end = 1; end < order.length; end++) {
    const { successors, cold } = order[end];
    if (cold || successors.length !== 1) continue;
    const { loop, id } = successors[0];
    const start = positions[id];
    const after = order.at(end + 1);
    if (start === 0 || start >= end || !isWithin(loop, order[end]) || isWithin(loop, order[start - 1])) continue;
    if (after && !after.cold && isWithin(loop, after) && after.frequency >= order[end].frequency) continue;
    const top = order.slice(start, Math.min(end, start + LONGEST_ROTATION));
    const leaves = (next: MachineBlock): boolean => !next.cold && !isWithin(loop, next);
    const tests = top.map((block) =>
      block.loop === loop && block.successors.length === 2 && block.successors.some(leaves));
    const falling = top.findIndex((block, at) => tests[at] && block.successors.some((next) => next === after));
    const count = 1 + (falling < 0 ? tests.indexOf(true) : falling);
    if (count === 0) continue;
    order.copyWithin(start, start + count, end + 1);
    top.slice(0, count).forEach((block, at) => (order[end + 1 - count + at] = block));
    for (let at = start; at <= end; at++) positions[order[at].id] = at;
  }
}

function jumpsOf(block: MachineBlock, next: MachineBlock | undefined, { idioms }: Description): MachineInstruction[] {
  const { code, successors } = block;
  if (successors.length === 0 || Array.isArray(code.at(-1)?.literal)) return [];
  const jumps = successors.length === 2 ? code.splice(-1) : [];
  let last = successors[0];
  for (const branch of jumps) {
    const [whenTrue, whenFalse] = successors;
    branch.negated = whenTrue === next || (whenFalse !== next && whenFalse.frequency > whenTrue.frequency);
    branch.target = branch.negated ? whenFalse : whenTrue;
    last = branch.negated ? whenTrue : whenFalse;
  }
  if (last === next) return jumps;
  const jump = instance(idioms.goto);
  jump.target = last;
  return [...jumps, jump];
}

export function layOut(fn: MachineFunction, description: Description): PlacedBlock[] {
  const order = orderBlocks(fn);
  const positions = new Int32Array(fn.blockCount);
  order.forEach(({ id }, at) => (positions[id] = at));
  rotateLoops(order, positions);

  const isLoopTop = new Uint8Array(fn.blockCount);
  order.forEach(({ successors, cold, loop }, at) => {
    for (const next of successors) {
      const top = positions[next.id];
      if (!cold && top > 0 && top <= at && !isWithin(loop, order[top - 1])) isLoopTop[next.id] = 1;
    }
  });
  return order.map((block, at) => (
    { block, jumps: jumpsOf(block, order[at + 1], description), aligned: isLoopTop[block.id] === 1 }
  ));
}
