/**
 * The code that runs once before a loop. It computes values of the loop as its first trip would.
 *
 * A loop that tests at the top may make no trip at all, and then its loads must not be made. So the
 * approach repeats that test, and makes them only if it passes:
 *
 *   before ──► guarded ──► joined ──► header
 *      └──────────────────────┘
 */
import { newInstruction } from '../../builder.ts';
import { copyInstruction } from '../../graph/copy.ts';
import { addEdge, splitEdge, successorIndex } from '../../graph/edges.ts';
import type { Block, Instruction, LowFunction, Op } from '../../ir.ts';
import type { Loop } from './nest.ts';

const LONGEST_REPEATED_TEST = 12;

export class Approach {
  /** The instructions that run whenever the loop is entered, and those that run once its first test has passed. */
  readonly opening: readonly Instruction[];
  readonly following: readonly Instruction[] = [];
  private before: Block | null = null;
  private guarded: Block | null = null;
  private readonly copies = new Map<Instruction, Instruction>();

  constructor(private readonly owner: LowFunction, private readonly loop: Loop) {
    const { body, exit, successors } = loop.header;
    this.opening = untilCall(body);
    const inside = successors.filter((next) => loop.members.has(next));
    const isRepeatable = body.length <= LONGEST_REPEATED_TEST
      && body.every(({ op }) => op !== 'store' && op !== 'call' && op !== 'stackData');
    if (exit.op === 'branch' && isRepeatable && inside.length === 1 && inside[0].predecessors.length === 1) {
      this.following = untilCall(inside[0].body);
    }
  }

  /** A value that cannot fault, or that depends only on the opening. */
  first(value: Instruction): Instruction {
    return this.copy(value, this.open());
  }

  /** A value that is wanted only if the first test passes. */
  firstIfEntered(value: Instruction): Instruction {
    const guarded = this.guard();
    const [joined] = guarded.successors;
    const phi = newInstruction(this.owner, joined, 'phi', value.type, [
      this.copy(value, guarded), this.emit('undefined', value.type),
    ], null);
    joined.phis.push(phi);
    return phi;
  }

  emit(op: Op, type: Instruction['type'], ...args: Instruction[]): Instruction {
    const before = this.open();
    before.body.push(newInstruction(this.owner, before, op, type, args, null));
    return before.body[before.body.length - 1];
  }

  constant(value: bigint): Instruction {
    const before = this.open();
    before.body.push(newInstruction(this.owner, before, 'constant', 'word', [], value));
    return before.body[before.body.length - 1];
  }

  private copy(value: Instruction, block: Block): Instruction {
    if (!this.loop.defines(value)) return value;
    if (value.op === 'phi') return value.args[this.loop.entrance];
    const known = this.copies.get(value);
    if (known && (known.block === block || known.block === this.before)) return known;
    const made = copyInstruction(this.owner, block, value, value.args.map((each) => this.copy(each, block)));
    block.body.push(made);
    this.copies.set(value, made);
    return made;
  }

  private open(): Block {
    return (this.before ??= this.interpose());
  }

  private guard(): Block {
    if (this.guarded) return this.guarded;
    const { header, members } = this.loop;
    const test = this.first(header.exit.args[0]);
    const before = this.open();
    this.guarded = this.interpose();
    addEdge(before, this.interpose());
    before.exit = { op: 'branch', args: [test] };
    if (!members.has(header.successors[0])) before.successors.reverse();
    return this.guarded;
  }

  private interpose(): Block {
    const { header, entrance } = this.loop;
    const block = splitEdge(this.owner, header.predecessors[entrance], successorIndex(header, entrance));
    this.loop.precede(block);
    return block;
  }
}

function untilCall(body: readonly Instruction[]): readonly Instruction[] {
  const end = body.findIndex(({ op }) => op === 'call');
  return end < 0 ? body : body.slice(0, end);
}
