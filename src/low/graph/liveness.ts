/**
 * Liveness of SSA values, by walking up from each use to the definition. The cost is that of the
 * answer: the sum of the sizes of the live sets. The roots of a call count as its uses.
 */
import type { Block, Instruction, LowFunction } from '../ir.ts';

export interface Liveness {
  /** By block id. A block's own phis are not live into it. */
  readonly liveIn: readonly (readonly Instruction[])[];
  /** By block id. It includes the arguments that the successors' phis take from the block. */
  readonly liveOut: readonly (readonly Instruction[])[];
}

/** For each value that is used away from its definition, the blocks at whose ends it is needed. */
interface Demand {
  readonly value: Instruction;
  readonly atStart: Block[];
  readonly atEnd: Block[];
}

function gatherDemands(owner: LowFunction, tracks: (value: Instruction) => boolean): Demand[] {
  const demands: Demand[] = [];
  const places = new Int32Array(owner.instructionCount);
  const demand = (value: Instruction): Demand => {
    places[value.id] ||= demands.push({ value, atStart: [], atEnd: [] });
    return demands[places[value.id] - 1];
  };
  const use = (value: Instruction | null, block: Block): void => {
    if (value && value.block !== block && tracks(value)) demand(value).atStart.push(block);
  };
  for (const block of owner.blocks) {
    for (const { args } of block.phis) {
      for (let index = 0; index < args.length; index++) {
        if (tracks(args[index])) demand(args[index]).atEnd.push(block.predecessors[index]);
      }
    }
    for (const instruction of block.body) {
      for (const argument of instruction.args) use(argument, block);
      if (instruction.op !== 'call') continue;
      for (const root of instruction.detail.roots) {
        use(root.pointer, block);
        use(root.tag, block);
      }
    }
    for (const argument of block.exit.args) use(argument, block);
  }
  return demands;
}

/** Values that `tracks` refuses appear in no set. */
export function findLiveness(owner: LowFunction, tracks: (value: Instruction) => boolean = () => true): Liveness {
  const liveIn = Array.from({ length: owner.blockCount }, (): Instruction[] => []);
  const liveOut = Array.from({ length: owner.blockCount }, (): Instruction[] => []);
  // The id of the last value that was added to each set.
  const lastIn = new Int32Array(owner.blockCount).fill(-1);
  const lastOut = new Int32Array(owner.blockCount).fill(-1);
  for (const { value, atStart, atEnd } of gatherDemands(owner, tracks)) {
    for (;;) {
      for (let block = atEnd.pop(); block; block = atEnd.pop()) {
        if (lastOut[block.id] === value.id) continue;
        lastOut[block.id] = value.id;
        liveOut[block.id].push(value);
        if (block !== value.block) atStart.push(block);
      }
      const block = atStart.pop();
      if (!block) break;
      if (lastIn[block.id] === value.id) continue;
      lastIn[block.id] = value.id;
      liveIn[block.id].push(value);
      for (const source of block.predecessors) atEnd.push(source);
    }
  }
  return { liveIn, liveOut };
}
