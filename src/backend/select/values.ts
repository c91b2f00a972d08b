/** What selection knows about the values of a function before it builds any tree. */
import type { Block, Instruction, LowFunction } from '../../low/ir.ts';
import { type MachineFunction, NONE } from '../code.ts';
import { type Bank, FLOATS, WORDS } from '../description.ts';
import { CHECKED, COMMUTATIVE, TESTS } from './operators.ts';

export const STACK_DATA_ALIGNMENT = 16;

export function bankOf(type: Instruction['type']): Bank {
  return type === 'float' ? FLOATS : WORDS;
}

/** A value that one instruction makes from nothing. It is made again at each use. */
export function isConstant({ op }: Instruction): boolean {
  return op === 'constant' || op === 'floatConstant' || op === 'symbol' || op === 'undefined';
}

function withoutCasts(value: Instruction): Instruction {
  while (value.op === 'cast') value = value.args[0];
  return value;
}

/** A test, and whether the value that it was found in holds when it does not. */
export interface Condition {
  readonly test: Instruction;
  readonly negated: boolean;
  /** Nothing else uses the test. */
  readonly exclusive: boolean;
}

export class Values {
  /** These are by id. */
  readonly useCounts: Int32Array;
  readonly isRoot: Uint8Array;
  /** How many calls, and how many calls and stores, come before it. */
  readonly callsBefore: Int32Array;
  readonly writesBefore: Int32Array;
  /** The arithmetic that a branch on its overflow computes. */
  readonly isFused: Uint8Array;
  private readonly variables: Int32Array;
  /** These are by the id of a block: the counts at its exit, and the arithmetic that its branch computes. */
  readonly callsAtExit: Int32Array;
  readonly writesAtExit: Int32Array;
  readonly fused = new Map<number, Instruction>();
  readonly frameOffsets = new Map<Instruction, number>();

  constructor(source: LowFunction, private readonly fn: MachineFunction) {
    const count = source.instructionCount;
    this.useCounts = new Int32Array(count);
    this.isRoot = new Uint8Array(count);
    this.callsBefore = new Int32Array(count);
    this.writesBefore = new Int32Array(count);
    this.isFused = new Uint8Array(count);
    this.variables = new Int32Array(count).fill(NONE);
    this.callsAtExit = new Int32Array(source.blockCount);
    this.writesAtExit = new Int32Array(source.blockCount);
    for (const block of source.blocks) this.survey(block);
    for (const block of source.blocks) this.countUses(block);
    for (const block of source.blocks) if (block.exit.op === 'branch') this.fuse(block);
  }

  /** A cast shares its operand's variable, unless the collector is to update it apart from that. */
  resolve(value: Instruction): Instruction {
    while (value.op === 'cast' && this.isRoot[value.id] === 0) value = value.args[0];
    return value.op === 'cast' && isConstant(withoutCasts(value)) ? withoutCasts(value) : value;
  }

  /** Whether any instruction has asked for the value in a variable. */
  isNeeded(value: Instruction): boolean {
    return this.variables[value.id] !== NONE;
  }

  variable(value: Instruction): number {
    const { id, type } = value;
    if (this.variables[id] === NONE) this.variables[id] = this.fn.variable(bankOf(type), this.isRoot[id] === 1);
    return this.variables[id];
  }

  /** Sees through comparisons of a test with zero. */
  condition(value: Instruction): Condition {
    let test = this.resolve(value);
    let negated = false;
    let exclusive = this.useCounts[test.id] === 1;
    while (test.op === 'eq' || test.op === 'ne') {
      const inner = this.resolve(test.args[0]);
      const other = this.resolve(test.args[1]);
      if (!TESTS.has(inner.op) || other.op !== 'constant' || other.detail !== 0n) break;
      negated = negated !== (test.op === 'eq');
      exclusive &&= this.useCounts[inner.id] === 1 && inner.block === test.block;
      test = inner;
    }
    return { test, negated, exclusive };
  }

  same(left: Instruction, right: Instruction): boolean {
    const one = this.resolve(left);
    const other = this.resolve(right);
    if (one.op === 'symbol' && other.op === 'symbol') {
      return one.detail.name === other.detail.name && one.detail.offset === other.detail.offset;
    }
    return one === other || (one.op === 'constant' && other.op === 'constant' && one.detail === other.detail);
  }

  private survey(block: Block): void {
    let calls = 0;
    let writes = 0;
    for (const instruction of block.body) {
      this.callsBefore[instruction.id] = calls;
      this.writesBefore[instruction.id] = writes;
      if (instruction.op === 'store') {
        writes++;
      } else if (instruction.op === 'call') {
        calls++;
        writes++;
        for (const { pointer } of instruction.detail.roots) this.isRoot[pointer.id] = 1;
      } else if (instruction.op === 'stackData') {
        const offset = Math.ceil(this.fn.fixedBytes / STACK_DATA_ALIGNMENT) * STACK_DATA_ALIGNMENT;
        this.frameOffsets.set(instruction, offset);
        this.fn.fixedBytes = offset + Math.ceil(instruction.detail / STACK_DATA_ALIGNMENT) * STACK_DATA_ALIGNMENT;
      }
    }
    this.callsAtExit[block.id] = calls;
    this.writesAtExit[block.id] = writes;
  }

  private countUses(block: Block): void {
    for (const phi of block.phis) this.count(phi.args, 1);
    for (const instruction of block.body) {
      if (instruction.op !== 'cast' || this.isRoot[instruction.id] === 1) this.count(instruction.args, 1);
      if (instruction.op !== 'call') continue;
      for (const { pointer, tag } of instruction.detail.roots) {
        this.useCounts[this.resolve(pointer).id]++;
        if (tag) this.useCounts[this.resolve(tag).id]++;
      }
    }
    this.count(block.exit.args, 1);
  }

  private count(operands: readonly Instruction[], change: number): void {
    for (let at = 0; at < operands.length; at++) this.useCounts[this.resolve(operands[at]).id] += change;
  }

  /** Finds the arithmetic whose overflow a block branches on, if nothing needs it before the branch. */
  private fuse(block: Block): void {
    const { test, negated } = this.condition(block.exit.args[0]);
    const op = CHECKED[test.op];
    if (!op) return;
    const [left, right] = test.args;
    const matches = ({ op: other, args, id }: Instruction): boolean =>
      other === op && this.isFused[id] === 0 && (
        (this.same(args[0], left) && this.same(args[1], right)) ||
        (COMMUTATIVE.has(op) && this.same(args[0], right) && this.same(args[1], left))
      );
    const safe = block.successors[negated ? 0 : 1];
    let twin = safe.predecessors.length === 1 ? safe.body.find(matches) : undefined;
    if (!twin) {
      twin = block.body.find(matches);
      if (!twin || this.isUsedWithin(block, twin)) return;
    }
    this.isFused[twin.id] = 1;
    this.fused.set(block.id, twin);
    this.count(twin.args, -1);
  }

  private isUsedWithin(block: Block, value: Instruction): boolean {
    const isValue = (operand: Instruction | null): boolean => operand !== null && this.resolve(operand) === value;
    return block.body.some((user) =>
      user.op === 'call'
        ? user.args.some(isValue) || user.detail.roots.some(({ pointer, tag }) => isValue(pointer) || isValue(tag))
        : this.resolve(user) !== value && user.args.some(isValue));
  }
}
