/**
 * Value numbering down the dominator tree, with the facts of the branches above. It decides
 * repeated tests, reuses values, removes redundant loads, forwards stores, and unboxes phis.
 *
 * A test is decided or repeated but never reused, since a machine keeps its result in flags. A cast
 * and a derived address are never reused, since objects move.
 */
import type { Access, Block, Instruction, InstructionOf, LowFunction } from '../ir.ts';
import { FIRST_OBJECT_TAG } from '../layout.ts';
import { isConstant } from './constants.ts';
import { Facts } from './facts.ts';
import { finishFolding } from './fold.ts';
import { Folder, isCommutative } from './folder.ts';
import { COLLECTED, History, type Moment, YIELDED } from './memory.ts';
import { contains, isTest, NOT_NEGATIVE, type Range } from './ranges.ts';
import { Unboxer } from './unbox.ts';

/** How many earlier users of a value are compared with a new one. */
const REACH = 24;

const SCALAR_TAGS: Range = { low: BigInt(FIRST_OBJECT_TAG + 1), high: -1n };

/** An instruction that dominates the present one, in the list of those that share an anchor. */
interface Available {
  readonly instruction: Instruction;
  readonly since: Moment;
  readonly next: Available | null;
}

export function numberValues(owner: LowFunction): void {
  new Numberer(owner, new Facts(owner)).run();
}

/** The operand under which an instruction is listed: the object that it reads, or its newest operand. */
function anchorOf({ op, args }: Instruction): Instruction {
  if (op === 'load' || op === 'store') {
    let [base] = args;
    while (base.op === 'add' && base.type === 'derived') [base] = base.args;
    return base;
  }
  const last = args[args.length - 1];
  return isConstant(last) || (args[0].id > last.id && !isConstant(args[0])) ? args[0] : last;
}

function isSameAddress(left: Instruction, right: Instruction): boolean {
  return left === right || (left.op === 'add' && right.op === 'add'
    && left.args[1] === right.args[1] && isSameAddress(left.args[0], right.args[0]));
}

function isSameAccess(left: Access, right: Access): boolean {
  return left.region === right.region && left.immutable === right.immutable
    && left.width === right.width && left.signed === right.signed;
}

/** What a load would give, if an earlier load or store of the same cell shows it. */
function cellValue(earlier: Instruction, load: InstructionOf<'load'>): Instruction | null {
  if (earlier.op !== 'load' && (earlier.op !== 'store' || earlier.detail.width !== 8)) return null;
  const value = earlier.op === 'load' ? earlier : earlier.args[1];
  const isSameCell = isSameAccess(earlier.detail, load.detail) && isSameAddress(earlier.args[0], load.args[0]);
  return isSameCell && value.type === load.type ? value : null;
}

function isSameValue(earlier: Instruction, { op, type, args }: Instruction): boolean {
  if (earlier.op !== op || earlier.type !== type) return false;
  return args.every((argument, index) => argument === earlier.args[index])
    || (isCommutative(op) && args[0] === earlier.args[1] && args[1] === earlier.args[0]);
}

class Numberer extends Folder {
  private readonly history: History;
  /** By the id of an anchor. */
  private readonly available: (Available | null)[];

  constructor(owner: LowFunction, private readonly facts: Facts) {
    super(owner, facts);
    this.history = new History(owner, facts.dominators);
    this.available = new Array<Available | null>(owner.instructionCount).fill(null);
  }

  run(): void {
    const unboxer = new Unboxer(this);
    this.facts.walk(this.replacements, {
      block: (block, complete) => this.visit(block, complete),
      edge: (source, index, edge) => unboxer.noteEdge(source.successors[index], edge),
    });
    finishFolding(this);
    unboxer.unbox();
  }

  private visit(block: Block, complete: boolean): void {
    this.history.enter(block);
    this.foldPhis(block, complete);
    for (const instruction of this.reopen(block)) this.keep(instruction);
    this.foldExit();
    this.history.leave(block);
  }

  protected override place(instruction: Instruction): Instruction {
    const { op, args } = instruction;
    switch (op) {
      case 'call':
        this.history.pass(instruction);
        return super.place(instruction);
      case 'store':
        this.history.pass(instruction);
        return this.offer(instruction);
      case 'slice':
        this.facts.assumeRange(args[0], NOT_NEGATIVE);
        return super.place(instruction);
      case 'pair': case 'cast': case 'result': case 'parameter': case 'stackData': case 'callerFrame':
        return super.place(instruction);
      default:
        if (op === 'tag' && args[0].op === 'slice') return args[0].args[0];
        if (instruction.type === 'derived' || isTest(op)) return super.place(instruction);
        return this.findEqual(instruction) ?? this.offer(instruction);
    }
  }

  /** An entry that does not dominate this block will dominate no later one, and is dropped. */
  private listOf({ id }: Instruction): Available | null {
    while (this.available.length <= id) this.available.push(null);
    let first = this.available[id];
    while (first && !this.facts.dominators.dominates(first.instruction.block, this.block)) first = first.next;
    return (this.available[id] = first);
  }

  private offer(instruction: Instruction): Instruction {
    const anchor = anchorOf(instruction);
    const next = this.listOf(anchor);
    this.available[anchor.id] = { instruction, since: this.history.now, next };
    return super.place(instruction);
  }

  private findEqual(instruction: Instruction): Instruction | null {
    let entry = this.listOf(anchorOf(instruction));
    for (let step = 0; entry && step < REACH; step++, entry = entry.next) {
      const earlier = entry.instruction;
      const value = instruction.op === 'load' ? cellValue(earlier, instruction)
        : isSameValue(earlier, instruction) ? earlier : null;
      if (!value) continue;
      const threats = this.threatsTo(instruction);
      return threats !== 0 && this.history.hasChanged(entry.since, threats) ? null : value;
    }
    return null;
  }

  private threatsTo({ op, type, args, detail }: Instruction): number {
    const threats = op === 'load' ? this.history.threatsTo(detail) : YIELDED;
    // The payload of an object, read as a word, is where the object is now.
    const isAddress = op === 'payload' && type === 'word' && !contains(SCALAR_TAGS, this.facts.range(args[0]));
    return (threats | (isAddress ? COLLECTED : 0)) & (this.owner.generator ? ~0 : ~YIELDED);
  }
}
