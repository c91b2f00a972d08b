/**
 * Leaves SSA form. A phi and its arguments become one variable wherever they are never live together,
 * the most frequent edges first, so that a source variable has one slot and needs no moves.
 */
import { type MachineFunction, type MachineInstruction, move, rename } from '../code.ts';
import { sequenceMoves } from '../parallel.ts';
import { findRanges } from './liveness.ts';
import { Partition } from './partition.ts';

/** The index of the first pair that ends after a position. */
function firstEndingAfter(ranges: readonly number[], position: number): number {
  let low = 0;
  for (let high = ranges.length >> 1; low < high;) {
    const middle = (low + high) >> 1;
    if (ranges[2 * middle + 1] > position) high = middle;
    else low = middle + 1;
  }
  return 2 * low;
}

function overlap(few: readonly number[], many: readonly number[]): boolean {
  for (let at = 0; at < few.length; at += 2) {
    const next = firstEndingAfter(many, few[at]);
    if (next < many.length && many[next] < few[at + 1]) return true;
  }
  return false;
}

function insertRanges(few: readonly number[], many: number[]): void {
  for (let at = 0; at < few.length; at += 2) {
    const next = firstEndingAfter(many, few[at]);
    if (next > 0 && many[next - 1] === few[at]) many[next - 1] = few[at + 1];
    else if (next < many.length && many[next] === few[at + 1]) many[next] = few[at];
    else many.splice(next, 0, few[at], few[at + 1]);
  }
}

function isCopies({ kind }: MachineInstruction): boolean {
  return kind === 'copies';
}

function joinVariables(fn: MachineFunction): Partition {
  const edges: { copies: MachineInstruction; frequency: number }[] = [];
  const wanted = new Uint8Array(fn.variableCount);
  for (const { code, frequency } of fn.blocks) {
    const copies = code.findLast(isCopies);
    if (!copies) continue;
    edges.push({ copies, frequency });
    copies.defs.forEach((def, at) => (wanted[def] = wanted[copies.uses[at]] = 1));
  }
  const partition = new Partition();
  if (edges.length === 0) return partition;

  const ranges = findRanges(fn, wanted);
  for (const { copies } of edges.sort((a, b) => b.frequency - a.frequency)) {
    copies.defs.forEach((def, at) => {
      const one = partition.find(def);
      const other = partition.find(copies.uses[at]);
      const small = ranges[one].length < ranges[other].length ? one : other;
      const large = one + other - small;
      if (one === other || overlap(ranges[small], ranges[large])) return;
      insertRanges(ranges[small], ranges[large]);
      partition.absorb(large, small);
      fn.isRoot[large] ||= fn.isRoot[small];
    });
  }
  return partition;
}

export function removePhis(fn: MachineFunction): void {
  const partition = joinVariables(fn);
  for (const block of fn.blocks) {
    const { code } = block;
    for (let at = 0; at < code.length; at++) rename(code[at], partition.find);
    const at = code.findLastIndex(isCopies);
    if (at < 0) continue;
    const [copies, ...rest] = code.splice(at);
    sequenceMoves(copies.defs, copies.uses, {
      move: (to, from) => code.push(move(to, from)),
      exchange(one, other) {
        const spare = fn.variable(fn.banks[one]);
        code.push(move(spare, one), move(one, other), move(other, spare));
      },
    });
    code.push(...rest);
  }
}
