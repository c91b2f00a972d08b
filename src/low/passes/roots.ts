/**
 * Lists at each safepoint the refs that are live across it. What a call observes is a root even if the call is no
 * safepoint, since a report may collect before it reads them. The pass needs split pairs and no dead code.
 */
import { findLiveness } from '../graph/liveness.ts';
import type { Block, Instruction, InstructionOf, LowFunction, Root } from '../ir.ts';
import { isConstant } from './constants.ts';
import { calleeName, isSafepoint, observedBy } from './effects.ts';
import { isScalarTag, type Tags } from './split.ts';

/** A tag becomes live with its payload, since a root is a use of both. */
export function listRoots(owner: LowFunction, tags: Tags): void {
  const blocks = owner.blocks.filter(({ body }) => body.some(mayHaveRoots));
  if (blocks.length === 0) return;
  const roots = findMovables(owner, tags);
  const { liveOut } = findLiveness(owner, (value) => roots[value.id] !== null);
  const live = new LiveRoots(roots);
  for (const block of blocks) listInBlock(owner, block, live, liveOut[block.id]);
}

function mayHaveRoots(instruction: Instruction): instruction is InstructionOf<'call'> {
  return instruction.op === 'call' && (isSafepoint(instruction.detail) || instruction.detail.site !== 0);
}

/** By instruction id, the root of each value that a collection could make stale. */
function findMovables(owner: LowFunction, tags: Tags): (Root | null)[] {
  const roots = new Array<Root | null>(owner.instructionCount).fill(null);
  const note = (pointer: Instruction): void => {
    if ((pointer.type !== 'ref' && pointer.type !== 'derived') || isConstant(pointer)) return;
    const tag = tags[pointer.id];
    if (tag && isScalarTag(tag)) return;
    roots[pointer.id] = { pointer, tag: tag?.op === 'constant' && tag.detail < 0n ? null : tag };
  };
  for (const { phis, body } of owner.blocks) {
    phis.forEach(note);
    body.forEach(note);
  }
  return roots;
}

function listInBlock(owner: LowFunction, block: Block, live: LiveRoots, liveOut: readonly Instruction[]): void {
  live.members.length = 0;
  live.addAll(liveOut);
  live.addAll(block.exit.args);
  for (let index = block.body.length - 1; index >= 0; index--) {
    const instruction = block.body[index];
    live.remove(instruction);
    if (mayHaveRoots(instruction) && !isSafepoint(instruction.detail)) {
      instruction.detail.roots = live.rootsAmong(observedBy(instruction.detail, instruction.args));
    } else if (instruction.op === 'call' && isSafepoint(instruction.detail)) {
      live.addAll(observedBy(instruction.detail, instruction.args));
      if (live.members.some(({ pointer }) => pointer.type === 'derived')) {
        const callee = calleeName(instruction.args) ?? 'an unknown function';
        throw new Error(`${owner.name}: a derived address is live across a call of ${callee}, which can collect`);
      }
      instruction.detail.roots = live.members.slice();
    }
    live.addAll(instruction.args);
  }
}

/** The sparse set of Briggs and Torczon ("An Efficient Representation for Sparse Sets"). */
class LiveRoots {
  readonly members: Root[] = [];
  private readonly places: Int32Array;

  constructor(private readonly roots: readonly (Root | null)[]) {
    this.places = new Int32Array(roots.length);
  }

  addAll(values: readonly Instruction[]): void {
    for (const value of values) {
      const root = this.roots[value.id];
      if (root && !this.has(value)) this.places[value.id] = this.members.push(root) - 1;
    }
  }

  rootsAmong(values: readonly Instruction[]): Root[] {
    return values.flatMap(({ id }) => this.roots[id] ?? []);
  }

  remove(value: Instruction): void {
    const last = this.has(value) ? this.members.pop() : undefined;
    if (!last || last.pointer === value) return;
    this.places[last.pointer.id] = this.places[value.id];
    this.members[this.places[value.id]] = last;
  }

  private has(value: Instruction): boolean {
    const place = this.places[value.id];
    return place < this.members.length && this.members[place].pointer === value;
  }
}
