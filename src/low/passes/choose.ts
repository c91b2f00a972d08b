/**
 * Turns a branch that only picks between cheap words into `select`, which cannot be mispredicted. It runs after
 * inlining and threading, since they can do more with the branch than with the choice.
 */
import { newInstruction } from '../builder.ts';
import { keepOnlyEdge } from '../graph/edges.ts';
import type { Block, Instruction, LowFunction, Op } from '../ir.ts';
import { mergeBlocks } from './merge.ts';

const CHEAP: ReadonlySet<Op> = new Set<Op>(['add', 'sub', 'neg', 'not', 'and', 'or', 'xor', 'shl', 'shr', 'sar']);
/** Both arms then run always, so they must be short. Each choice counts as one operation. */
const MOST_OPERATIONS = 3;

export function chooseValues(owner: LowFunction): void {
  let changed = false;
  for (const block of owner.blocks)
    changed = (!block.cold && block.exit.op === 'branch' && flatten(owner, block)) || changed;
  if (changed) mergeBlocks(owner);
}

/** The block that an edge passes through on its way to a join, if it does nothing that must not run anyway. */
function armOf(next: Block): Block | null {
  const passes = next.predecessors.length === 1 && next.phis.length === 0 && next.exit.op === 'goto' && !next.cold;
  const harmless = ({ op, type }: Instruction): boolean => op === 'constant' || (type === 'word' && CHEAP.has(op));
  return passes && next.body.every(harmless) ? next : null;
}

function flatten(owner: LowFunction, block: Block): boolean {
  const arms = block.successors.map(armOf);
  const [join, otherJoin] = arms.map((arm, index) => (arm ?? block).successors[arm ? 0 : index]);
  if (join !== otherJoin || arms[0] === arms[1]) return false;
  const [ifTrue, ifFalse] = arms.map((arm) => join.predecessors.indexOf(arm ?? block));
  const chosen = join.phis.filter(({ args }) => args[ifTrue] !== args[ifFalse]);
  const hoisted = arms.flatMap((arm) => arm?.body ?? []);
  const operations = chosen.length + hoisted.filter(({ op }) => op !== 'constant').length;
  if (operations > MOST_OPERATIONS || chosen.some(({ type }) => type !== 'word')) return false;

  for (const instruction of hoisted) instruction.block = block;
  for (const arm of arms) if (arm) arm.body = [];
  block.body.push(...hoisted);
  for (const { args } of chosen) {
    args[ifTrue] = newInstruction(
      owner,
      block,
      'select',
      'word',
      [block.exit.args[0], args[ifTrue], args[ifFalse]],
      null,
    );
    block.body.push(args[ifTrue]);
  }
  keepOnlyEdge(block, 0);
  return true;
}
