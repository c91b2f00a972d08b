/** The range of a loop's counter: a phi that only grows, by steps that a test keeps from overflowing. */
import type { Dominators } from '../graph/dominators.ts';
import type { Block, Instruction } from '../ir.ts';
import { ANY, type Range } from './ranges.ts';

/** The greatest that a value can be once an edge has been taken, as far as that edge's own test shows. */
function boundOn({ exit, successors }: Block, target: Block, value: Instruction): bigint {
  if (exit.op !== 'branch' || successors[0] === successors[1]) return ANY.high;
  const { op, args } = exit.args[0];
  const [strict, weak] = successors[0] === target ? ['lt', 'le'] : ['ge', 'gt'];
  if ((op !== strict && op !== weak) || args[0] !== value) return ANY.high;
  const limit = args[1].op === 'constant' ? args[1].detail : ANY.high;
  return op === strict ? limit - 1n : limit;
}

/** `start` is its range on the edges that enter the loop. */
export function counterRange(phi: Instruction, start: Range, dominators: Dominators): Range {
  const header = phi.block;
  if (phi.type !== 'word' || start.low === ANY.low) return ANY;
  let high = start.high;
  let headroom = 0n;
  for (let edge = 0; edge < phi.args.length; edge++) {
    const source = header.predecessors[edge];
    const next = phi.args[edge];
    if (!dominators.retreats(source, header) || next === phi) continue;
    const [counter, step] = next.args;
    if (next.op !== 'add' || counter !== phi || step.op !== 'constant' || step.detail <= 0n) return ANY;
    if (!dominators.dominates(header, source)) return ANY;
    const body = header.successors.find((each) => each.predecessors.length === 1 && dominators.dominates(each, source));
    const afterTopTest = (body ? boundOn(header, body, phi) : ANY.high) + step.detail;
    const reached = afterTopTest <= ANY.high ? afterTopTest : boundOn(source, header, next);
    // With a test only at the bottom, every value of the counter must leave room for the step.
    if (afterTopTest > ANY.high && step.detail > headroom) headroom = step.detail;
    if (reached > high) high = reached;
  }
  return high + headroom <= ANY.high ? { low: start.low, high } : ANY;
}
