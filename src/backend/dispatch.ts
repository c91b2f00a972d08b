/**
 * Gives each arm of a switch in a loop its own copy of the code that finds the next arm. That saves a jump
 * on each trip, and lets the processor predict an arm from the one before. It runs just before layout.
 */
import type { MachineBlock, MachineFunction, MachineInstruction } from './code.ts';
import { commonLoop } from './select/frequency.ts';

const LONGEST_COPY = 14;
const MOST_COPIES = 48;
const MOST_JOINS = 3;

/** A block, and the code on the way from its end to the end of another. */
type Arm = readonly [block: MachineBlock, way: readonly MachineInstruction[]];

function armsOf({ predecessors, code }: MachineBlock, rest: Arm[1], joins: number): Arm[] {
  const way = [...code, ...rest];
  return predecessors.flatMap((each): Arm[] => {
    if (each.cold || each.successors.length > 1) return [];
    const isJoin = each.predecessors.length > 1 && joins > 0 && way.length + each.code.length <= LONGEST_COPY;
    return isJoin && canRepeat(each) ? armsOf(each, way, joins - 1) : [[each, way]];
  });
}

function canRepeat({ code }: MachineBlock): boolean {
  return code.length <= LONGEST_COPY && code.every(({ target, stackMap }) => !target && !stackMap);
}

export function copyDispatch(fn: MachineFunction): void {
  const added = new Map<MachineBlock, MachineBlock>();
  const copyOf = (each: MachineInstruction): MachineInstruction => each.copy(each.defs);
  for (const dispatch of fn.blocks) {
    if (dispatch.cold || dispatch.loop.depth === 0 || !Array.isArray(dispatch.code.at(-1)?.literal)) continue;
    // The block before it checks the bounds of the table.
    const [head] = dispatch.predecessors;
    if (!canRepeat(head) || !canRepeat(dispatch)) continue;
    const arms = armsOf(head, [], MOST_JOINS).filter(([{ loop }]) => commonLoop(loop, head.loop) === head.loop);
    for (const [arm, way] of arms.length < 2 || arms.length > MOST_COPIES ? [] : arms) {
      const copy = fn.block(false, arm.frequency, arm.loop);
      copy.code = dispatch.code.map(copyOf);
      copy.successors = dispatch.successors;
      copy.predecessors = [arm];
      arm.code.push(...way.map(copyOf));
      arm.successors = head.successors.map((next) => (next === dispatch ? copy : next));
      added.set(arm, copy);
    }
  }
  if (added.size > 0) fn.blocks = fn.blocks.flatMap((block) => [block, added.get(block) ?? []].flat());
}
