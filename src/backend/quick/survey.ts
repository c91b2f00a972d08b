/**
 * The one look that the quick tier takes at a function before it writes code: a walk from the last instruction
 * to the first, which drops dead values, cuts the rest into trees and notes where each virtual is used.
 *
 * Instructions and exits have positions, which count up in the order of the code. A trace is a run of blocks
 * that is entered only at its top, so what the registers hold is known all through it.
 */
import { reversePostorder } from '../../low/graph/order.ts';
import type { Block, Call, Instruction, LowFunction } from '../../low/ir.ts';
import { NONE } from '../code.ts';
import { type Virtual, virtualFor } from './virtual.ts';

/** Bounds the recursion. A deeper expression goes on in another tree. */
const DEEPEST = 8;
const MIXED = -1;

export class Survey {
  readonly blocks: Block[];
  /** The first block of each trace. */
  readonly heads: Block[] = [];
  /** By the id of a block: its trace, or `NONE` if nothing reaches it, and the position of its exit. */
  readonly traces: Int32Array;
  readonly ends: Int32Array;
  /** By position. */
  readonly traceAt: Int32Array;
  /** By the id of an instruction. One that has none is dead, or is computed in the tree of its user. */
  readonly values: (Virtual | undefined)[];
  readonly variables: (Virtual | undefined)[];
  /** Those that have `accesses`. */
  readonly accessed: Virtual[] = [];
  readonly stackData: Instruction[] = [];
  /** The calls that may pass arguments on the stack. */
  readonly foreignCalls: Call[] = [];

  /** These are by the id of an instruction. A stretch of a block has no call, store or assignment in it. */
  private readonly lastUses: Int32Array;
  private readonly stretches: Int32Array;
  private readonly depths: Uint8Array;
  private stretch = 0;
  private trace = 0;

  constructor(source: LowFunction) {
    this.blocks = reversePostorder(source, 'last');
    this.traces = new Int32Array(source.blockCount).fill(NONE);
    this.ends = new Int32Array(source.blockCount);
    this.traceAt = new Int32Array(source.instructionCount + source.blockCount + 1);
    this.values = new Array<undefined>(source.instructionCount);
    this.variables = new Array<undefined>(source.variables.length);
    this.lastUses = new Int32Array(source.instructionCount);
    this.stretches = new Int32Array(source.instructionCount);
    this.depths = new Uint8Array(source.instructionCount);
    this.findTraces();
    for (let at = this.blocks.length - 1; at >= 0; at--) this.visitBlock(this.blocks[at]);
  }

  private findTraces(): void {
    const { blocks, heads } = this;
    let position = 0;
    for (let at = 0; at < blocks.length; at++) {
      const block = blocks[at];
      const { predecessors } = block;
      const follows = at > 0 && predecessors.length === 1 && predecessors[0] === blocks[at - 1];
      if (!follows || predecessors[0].exit.op === 'switch') heads.push(block);
      this.traces[block.id] = heads.length - 1;
      this.ends[block.id] = position + block.body.length + 1;
      this.traceAt.fill(heads.length - 1, position + 1, (position = this.ends[block.id]) + 1);
    }
  }

  private visitBlock({ id, body, exit }: Block): void {
    let position = this.ends[id];
    this.trace = this.traces[id];
    if (exit.op === 'jump') this.noteCall(exit.call);
    this.useAfresh(exit.args, position);
    for (let at = body.length - 1; at >= 0; at--) {
      const instruction = body[at];
      position--;
      switch (instruction.op) {
        case 'constant': case 'symbol': case 'floatConstant': case 'undefined': case 'callerFrame':
          break;
        case 'stackData':
          this.stackData.push(instruction);
          break;
        case 'set':
          this.access(this.variable(instruction.detail.id, instruction.detail.type, position), ~position);
          this.useAfresh(instruction.args, position);
          break;
        case 'call':
          this.noteCall(instruction.detail);
          this.useAfresh(instruction.args, position);
          break;
        case 'store':
          this.useAfresh(instruction.args, position);
          break;
        default:
          if (this.lastUses[instruction.id] !== 0) this.visitValue(instruction, position);
      }
    }
  }

  private visitValue(value: Instruction, position: number): void {
    const { id, op } = value;
    const isNear = this.stretches[id] === this.stretch;
    if (op === 'get') {
      const variable = this.variable(value.detail.id, value.type, isNear ? this.lastUses[id] : position);
      this.access(variable, position);
      if (!isNear) this.define(value, position);
    } else if (op === 'parameter' || op === 'result') {
      this.define(value, position);
    } else if (isNear && this.depths[id] < DEEPEST) {
      this.use(value.args, this.lastUses[id], this.depths[id] + 1);
    } else {
      this.define(value, position);
      this.use(value.args, position, 0);
    }
  }

  private noteCall(call: Call): void {
    if (call.signature.convention !== 'thaw') this.foreignCalls.push(call);
  }

  private define({ id, type }: Instruction, position: number): void {
    const virtual = (this.values[id] ??= virtualFor(type, this.lastUses[id]));
    if (virtual.accesses) this.access(virtual, ~position);
  }

  private variable(id: number, type: Instruction['type'], position: number): Virtual {
    const virtual = (this.variables[id] ??= virtualFor(type, position));
    if (virtual.last < position) extend(virtual, position);
    return virtual;
  }

  /** The operands of something that ends a stretch. */
  private useAfresh(operands: readonly Instruction[], position: number): void {
    this.stretch++;
    this.use(operands, position, 0);
  }

  private use(operands: readonly Instruction[], position: number, depth: number): void {
    const { lastUses, stretches, stretch } = this;
    for (let at = 0; at < operands.length; at++) {
      const operand = operands[at];
      const { id } = operand;
      if (isRemade(operand)) continue;
      if (lastUses[id] === 0) {
        stretches[id] = stretch;
        this.depths[id] = depth;
      } else if (stretches[id] !== stretch || operand.op !== 'get') {
        stretches[id] = MIXED;
      }
      if (lastUses[id] < position) lastUses[id] = position;
      if (this.traces[operand.block.id] === this.trace) continue;
      const virtual = (this.values[id] ??= virtualFor(operand.type, position));
      if (virtual.last < position) extend(virtual, position);
      this.access(virtual, position);
    }
  }

  private access(virtual: Virtual, entry: number): void {
    const { accesses } = virtual;
    if (!accesses) {
      virtual.accesses = [entry];
      this.accessed.push(virtual);
      return;
    }
    const later = accesses[accesses.length - 1];
    if (this.traceAt[later < 0 ? ~later : later] === this.trace) accesses[accesses.length - 1] = entry;
    else accesses.push(entry);
  }
}

/** It is made again at each use. */
export function isRemade({ op }: Instruction): boolean {
  return op === 'constant' || op === 'symbol' || op === 'undefined' || op === 'floatConstant' ||
    op === 'stackData' || op === 'callerFrame';
}

export function extend(virtual: Virtual, last: number): void {
  virtual.last = last;
  if (virtual.tag) virtual.tag.last = last;
}
