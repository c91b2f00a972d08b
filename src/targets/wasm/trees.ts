/**
 * Cuts the blocks of a prepared function into statements. A value with one use in its own block is computed where it
 * is used, on the operand stack, unless a call or a store that matters stands between. Any other value has a cell.
 */
import { FIRST_ADDRESS } from '../../link/wasm/memory.ts';
import { countUses } from '../../low/graph/uses.ts';
import type { Block, Exit, Instruction, InstructionOf, LowFunction } from '../../low/ir.ts';
import { isConstant } from '../../low/passes/constants.ts';
import { removeDeadCode } from '../../low/passes/dead.ts';
import { observedBy } from '../../low/passes/effects.ts';

export interface Statement {
  readonly root: Instruction | Exit;
  /** The values with cells that its tree reads. */
  readonly reads: readonly Instruction[];
  /** Those that the stack map of a call lists. */
  readonly kept: readonly Instruction[];
  readonly defines: readonly Instruction[];
}

export interface Trees {
  /** By block id. The last is the exit. */
  readonly statements: readonly (readonly Statement[])[];
  /** By instruction id, whether a value is computed where it is used. */
  readonly isInner: Uint8Array;
  /** By the id of a load or a store, what it adds to its address. */
  readonly offsets: Int32Array;
}

const NONE: readonly Instruction[] = [];
/** Trees are walked by recursion. */
const TALLEST = 40;
/** These read an operand more than once. */
const REREADS: ReadonlySet<string> = new Set([
  'addOverflows', 'subOverflows', 'mulOverflows', 'mulHigh', 'umulHigh', 'switch',
]);

/** It is made afresh at each use. */
export function isRemade(value: Instruction): boolean {
  return isConstant(value) || value.op === 'stackData' || value.op === 'callerFrame';
}

/** It changes the operands of loads, stores and calls. */
export function cutTrees(owner: LowFunction): Trees {
  const offsets = foldOffsets(owner);
  observeNumbers(owner);
  removeDeadCode(owner);
  const isInner = findInnerValues(owner);
  return { statements: owner.blocks.map((block) => statementsOf(block, isInner)), isInner, offsets };
}

/** Wasm adds an offset without wrapping, so the rest of the address must not be negative. */
function foldOffsets({ blocks, instructionCount }: LowFunction): Int32Array {
  const offsets = new Int32Array(instructionCount);
  for (const { body } of blocks) {
    for (const { op, id, args } of body) {
      if (op !== 'load' && op !== 'store') continue;
      while (args[0].op === 'add') {
        const [base, step] = args[0].args;
        if (step.op !== 'constant' || step.detail < 0n || offsets[id] + Number(step.detail) >= FIRST_ADDRESS) break;
        offsets[id] += Number(step.detail);
        args[0] = base;
      }
    }
  }
  return offsets;
}

/** A number that a call observes was cast to a ref only to be half of a pair. */
function observeNumbers({ blocks }: LowFunction): void {
  for (const call of blocks.flatMap(({ body }) => body.filter((each) => each.op === 'call'))) {
    const { args, detail: { signature, roots } } = call;
    for (let index = signature.parameters.length + 1; index < args.length; index++) {
      const { op, args: [source] } = args[index];
      const isNumber = op === 'cast' && source.type === 'word' && roots.every(({ pointer }) => pointer !== args[index]);
      if (isNumber) args[index] = source;
    }
  }
}

function keptBy({ detail, args }: InstructionOf<'call'>): readonly Instruction[] {
  if (detail.roots.length === 0 && detail.site === 0) return NONE;
  const kept = observedBy(detail, args);
  for (const { pointer, tag } of detail.roots) {
    kept.push(pointer);
    if (tag) kept.push(tag);
  }
  return kept.filter((value) => !isRemade(value));
}

function findInnerValues(owner: LowFunction): Uint8Array {
  const uses = countUses(owner);
  for (const { body } of owner.blocks) {
    for (const each of body) if (each.op === 'call') for (const { id } of keptBy(each)) uses[id] += 2;
  }
  const isInner = new Uint8Array(owner.instructionCount);
  // Of a value that could be inner: how deep it would stand, and the time of its statement. Time runs backward.
  const depths = new Uint8Array(owner.instructionCount);
  const times = new Int32Array(owner.instructionCount);
  let [now, lastCall, lastStore] = [0, 0, 0];
  const offer = ({ op, args }: Instruction | Exit, block: Block, depth: number, time: number): void => {
    if (depth > TALLEST || REREADS.has(op)) return;
    for (const { id, block: home } of args) {
      if (home !== block || uses[id] !== 1) continue;
      depths[id] = depth;
      times[id] = time;
    }
  };
  for (const block of owner.blocks) {
    offer(block.exit, block, 1, ++now);
    for (let index = block.body.length - 1; index >= 0; index--) {
      const value = block.body[index];
      const { op, id } = value;
      if (op === 'result' || op === 'parameter') continue;
      now++;
      if (op === 'call') lastCall = lastStore = now;
      else if (op === 'store') lastStore = now;
      else if (isRemade(value) || (depths[id] > 0 && times[id] >= (op === 'load' ? lastStore : lastCall))) {
        isInner[id] = 1;
      }
      offer(value, block, isInner[id] ? depths[id] + 1 : 1, isInner[id] ? times[id] : now);
    }
  }
  return isInner;
}

function statementsOf({ body, exit }: Block, isInner: Uint8Array): Statement[] {
  const leavesOf = (operands: readonly Instruction[], leaves: Instruction[] = []): Instruction[] => {
    for (const operand of operands) {
      if (isInner[operand.id]) leavesOf(operand.args, leaves);
      else leaves.push(operand);
    }
    return leaves;
  };
  const statements: Statement[] = [];
  let results: Instruction[] = [];
  for (const root of body) {
    if (root.op === 'result') results.push(root);
    else if (root.op === 'call') {
      const reads = leavesOf(root.args.slice(0, root.detail.signature.parameters.length + 1));
      statements.push({ root, reads, kept: keptBy(root), defines: (results = []) });
    } else if (!isInner[root.id]) {
      statements.push({ root, reads: leavesOf(root.args), kept: NONE, defines: root.op === 'store' ? NONE : [root] });
    }
  }
  statements.push({ root: exit, reads: leavesOf(exit.args), kept: NONE, defines: NONE });
  return statements;
}
