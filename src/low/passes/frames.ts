/**
 * Lowers a generator to the protocol of `generators.ts`. A yield allocates a suspension that holds
 * the values live there, and returns it. The function's new entry restores them and goes on. A
 * suspension is never changed, so filling it needs no write barrier.
 */
import { Builder, newBlock, newCall, newFunction, newInstruction } from '../builder.ts';
import { loweredSignature, RESUME_SIGNATURE, SUSPENDED } from '../generators.ts';
import { copyInstruction } from '../graph/copy.ts';
import { type Definition, repairUses } from '../graph/definitions.ts';
import { closeBlock, moveExit, splitEdge } from '../graph/edges.ts';
import { findLiveness } from '../graph/liveness.ts';
import { sortBlocks } from '../graph/order.ts';
import type { Block, Instruction, Library, LowFunction } from '../ir.ts';
import {
  CLASS_SHIFT, CODE_WORD, ELEMENT_KIND_SHIFT, PAIR_BYTES, PAIR_COUNT_SHIFT, RAW_COUNT_SHIFT, REF_COUNT_SHIFT,
  RESUME_CODE_OFFSET, SUSPENSION_TAG,
} from '../layout.ts';
import { isConstant } from './constants.ts';
import { removeDeadCode } from './dead.ts';
import { Folder } from './folder.ts';

const WORD_BYTES = 8;
const CELLS_OFFSET = RESUME_CODE_OFFSET + WORD_BYTES;
const COUNT_MASK = 0xffff;

/** The suspension of one yield. If there are several, the first raw word says which this is. */
interface Frame {
  readonly resumed: Block;
  readonly cells: readonly { readonly value: Instruction; readonly offset: number }[];
  readonly stateOffset: number | null;
  readonly bytes: number;
  readonly header: bigint;
}

/** Changes the generator in place, and gives the function that resumes it, if it can yield. */
export function lowerGenerator(owner: LowFunction, library: Library): LowFunction[] {
  const yields = owner.blocks.filter(({ exit }) => exit.op === 'yield');
  for (const block of yields) splitEdge(owner, block, 0);
  rebuildPairsAtUses(owner);
  // The loads need a block of their own, before any pair that has been rebuilt from them.
  for (const block of yields) splitEdge(owner, block, 0);
  removeDeadCode(owner);
  const { liveOut } = findLiveness(owner, (value) => !isConstant(value));
  const frames = yields.map((block) => layOut(owner, block, liveOut[block.id], yields.length > 1));

  owner.generator = false;
  owner.signature = loweredSignature(owner.signature);
  for (const block of owner.blocks) {
    if (block.exit.op === 'return') block.exit.args.push(new Builder(owner, block).zeroRef());
  }
  const { suspension, resuming } = openEntry(owner, frames.length > 0);
  if (!resuming) {
    sortBlocks(owner);
    return [];
  }
  const resumer = newResumer(owner);
  frames.forEach((frame, state) => suspend(owner, frame, state, resumer, library));
  const restored = resume(new Builder(owner, resuming), suspension, frames);
  sortBlocks(owner);
  const folder = new Folder(owner);
  repairUses(owner, restored, (type) => folder.constants.undefined(type));
  folder.finish();
  return [resumer];
}

/** A suspension then holds a pair's operands, not the pair: a constant tag takes no room and stays known. */
function rebuildPairsAtUses(owner: LowFunction): void {
  const rebuilt = (value: Instruction, block: Block): Instruction => {
    if (value.op !== 'pair' || value.block === block || isConstant(value)) return value;
    if (value.args[0].op !== 'constant' || value.args[1].type === 'derived') return value;
    const copy = copyInstruction(owner, block, value, value.args.slice());
    block.body.push(copy);
    return copy;
  };
  for (const block of owner.blocks) {
    const { body } = block;
    block.body = [];
    for (const instruction of body) {
      instruction.args = instruction.args.map((value) => rebuilt(value, block));
      block.body.push(instruction);
    }
    block.exit.args = block.exit.args.map((value) => rebuilt(value, block));
  }
  for (const { phis, predecessors } of owner.blocks) {
    for (const phi of phis) phi.args = phi.args.map((value, edge) => rebuilt(value, predecessors[edge]));
  }
}

function layOut(owner: LowFunction, yielding: Block, live: readonly Instruction[], hasState: boolean): Frame {
  if (live.some(({ type, op }) => type === 'derived' || op === 'stackData')) {
    throw new Error(`${owner.name}: an address inside an object or the frame is live across a yield`);
  }
  let bytes = CELLS_OFFSET;
  const take = (size: number): number => (bytes += size) - size;
  const cellsOf = (size: number, ...types: string[]): Frame['cells'] =>
    live.filter(({ type }) => types.includes(type)).map((value) => ({ value, offset: take(size) }));
  const pairs = cellsOf(PAIR_BYTES, 'pair');
  const refs = cellsOf(WORD_BYTES, 'ref');
  const stateOffset = hasState ? take(WORD_BYTES) : null;
  const raw = cellsOf(WORD_BYTES, 'word', 'float');
  if (live.length >= COUNT_MASK) throw new Error(`${owner.name}: too many values are live across a yield`);
  const header = [
    [CODE_WORD, ELEMENT_KIND_SHIFT], [-SUSPENSION_TAG, CLASS_SHIFT], [pairs.length, PAIR_COUNT_SHIFT],
    [refs.length, REF_COUNT_SHIFT], [raw.length + Number(hasState), RAW_COUNT_SHIFT],
  ].reduce((bits, [field, shift]) => bits | (BigInt(field) << BigInt(shift)), 1n);
  return { resumed: yielding.successors[0], cells: [...pairs, ...refs, ...raw], stateOffset, bytes, header };
}

/** Adds the suspension as the first parameter, and a test of it before the old entry's code. */
function openEntry(owner: LowFunction, canResume: boolean): { suspension: Instruction; resuming: Block | null } {
  const [entry] = owner.blocks;
  const suspension = newInstruction(owner, entry, 'parameter', 'ref', [], 0);
  for (const instruction of entry.body) if (instruction.op === 'parameter') instruction.detail++;
  entry.body.unshift(suspension);
  if (!canResume) return { suspension, resuming: null };

  const start = newBlock(owner);
  const resuming = newBlock(owner);
  const stays = (instruction: Instruction): boolean => instruction.op === 'parameter' || isConstant(instruction);
  start.body = entry.body.filter((instruction) => !stays(instruction));
  entry.body = entry.body.filter(stays);
  for (const instruction of start.body) instruction.block = start;
  moveExit(entry, start);
  const builder = new Builder(owner, entry);
  builder.branch(builder.binary('eq', suspension, builder.zeroRef()), start, resuming);
  return { suspension, resuming };
}

function newResumer({ name, signature }: LowFunction): LowFunction {
  const resumer = newFunction({
    name: `${name}.resume`, signature: RESUME_SIGNATURE, traits: {}, generator: false, inline: false,
  });
  const builder = new Builder(resumer);
  const unused = signature.parameters.slice(1).map((type) => builder.emit('undefined', type, [], null));
  const args = [builder.symbol(name), builder.parameters[0], ...unused];
  builder.exit({ op: 'jump', args, call: newCall(signature, {}) });
  return resumer;
}

function suspend(owner: LowFunction, frame: Frame, state: number, resumer: LowFunction, library: Library): void {
  const allocator = library.declaration('heap.allocate');
  if (!allocator) throw new Error(`${owner.name}: a generator needs heap.allocate`);
  const [yielding] = frame.resumed.predecessors;
  const [result] = yielding.exit.args;
  closeBlock(yielding, { op: 'unreachable', args: [] });
  const builder = new Builder(owner, yielding);
  const [suspension] = builder.call(allocator, [builder.word(frame.bytes), builder.word(frame.header)]);
  const fill = (offset: number, value: Instruction): void =>
    builder.store(builder.offset(suspension, offset), value, SUSPENDED);
  fill(RESUME_CODE_OFFSET, builder.symbol(resumer.name));
  if (frame.stateOffset !== null) fill(frame.stateOffset, builder.word(state));
  for (const { value, offset } of frame.cells) fill(offset, value);
  builder.return(result, suspension);
}

/** Goes to the code after each yield, and gives the definitions that it has made on the way. */
function resume(builder: Builder, suspension: Instruction, frames: readonly Frame[]): Map<Instruction, Definition[]> {
  const otherwise = frames[frames.length - 1].resumed;
  if (frames.length === 1) builder.goto(otherwise);
  else {
    const cases = frames.slice(0, -1).map(({ resumed }, state) => [BigInt(state), resumed] as const);
    builder.switch(builder.load('word', stateAddress(builder, suspension, frames), SUSPENDED), cases, otherwise);
  }
  const restored = new Map<Instruction, Definition[]>();
  for (const { resumed: block, cells } of frames) {
    builder.enter(block);
    for (const { value, offset } of cells) {
      const definitions = restored.get(value) ?? [];
      const loaded = builder.emit('load', value.type, [builder.offset(suspension, offset)], SUSPENDED);
      definitions.push({ block, value: loaded });
      restored.set(value, definitions);
    }
  }
  return restored;
}

function stateAddress(builder: Builder, suspension: Instruction, frames: readonly Frame[]): Instruction {
  const { stateOffset } = frames[0];
  if (stateOffset && frames.every((frame) => frame.stateOffset === stateOffset)) {
    return builder.offset(suspension, stateOffset);
  }
  const header = builder.load('word', suspension, SUSPENDED);
  const bytesOf = (shift: number, size: number): Instruction => {
    const count = builder.binary('and', builder.binary('shr', header, builder.word(shift)), builder.word(COUNT_MASK));
    return builder.binary('mul', count, builder.word(size));
  };
  const before = builder.binary('add', bytesOf(PAIR_COUNT_SHIFT, PAIR_BYTES), bytesOf(REF_COUNT_SHIFT, WORD_BYTES));
  return builder.offset(builder.binary('add', suspension, before), CELLS_OFFSET);
}
