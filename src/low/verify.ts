/** Checks the invariants of the low IR (see docs/low-ir.md). It changes nothing, and allows unreachable blocks. */
import { Dominators } from './graph/dominators.ts';
import type { Block, Exit, Instruction, LowFunction, Variable } from './ir.ts';
import { isSafepoint } from './passes/effects.ts';
import { exitProblem, instructionProblem } from './typing.ts';

/** Each form forbids more than the one before: `ssa` has no variables, and `prepared` no pairs or generators. */
export type Form = 'variables' | 'ssa' | 'prepared';

export class VerifyError extends Error {
  override readonly name = 'VerifyError';
}

/** A use of a value: before the instruction at `index` in a block's body, at its exit, or just after that. */
interface Point {
  readonly block: Block;
  readonly index: number;
}

/** A point on the way back from a use, with a safepoint that lies between the two, if there is one. */
interface Trail extends Point {
  readonly crossed: Instruction | Exit | null;
}

function afterExit(block: Block): Point {
  return { block, index: block.body.length + 1 };
}

function describe(item: Instruction | Exit): string {
  const operands = item.args.map((arg) => `v${arg?.id}`).join(', ');
  if (!('id' in item)) return `${item.op}(${operands})`;
  const about = item.op === 'get' || item.op === 'set' || item.op === 'symbol' ? ` ${item.detail.name}` : '';
  return `v${item.id} = ${item.op}${about}(${operands})`;
}

function successorCount(exit: Exit): number {
  switch (exit.op) {
    case 'goto':
    case 'yield':
      return 1;
    case 'branch':
      return 2;
    case 'switch':
      return exit.cases.length + 1;
    case 'return':
    case 'jump':
    case 'unreachable':
      return 0;
  }
}

function isWord(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

class Verifier {
  private readonly blocks: (Block | undefined)[];
  private readonly instructions: (Instruction | undefined)[];
  /** By instruction id, its index in the body, or -1 for a phi. */
  private readonly places: Int32Array;
  /** Where each derived value, or variable, is needed. */
  private readonly derivedUses = new Map<Instruction | Variable, Trail[]>();

  constructor(private readonly fn: LowFunction, private readonly form: Form) {
    this.blocks = new Array<Block | undefined>(fn.blockCount);
    this.instructions = new Array<Instruction | undefined>(fn.instructionCount);
    this.places = new Int32Array(fn.instructionCount);
  }

  run(): void {
    const { fn } = this;
    this.checkHeading();
    for (const block of fn.blocks) this.register(block);
    this.checkEdges();
    const dominators = new Dominators(fn);
    for (const block of fn.blocks) {
      this.checkUses(block, dominators);
      for (const instruction of [...block.phis, ...block.body]) {
        const problem = this.shapeProblem(instruction) ?? instructionProblem(instruction, fn);
        if (problem) this.fail(problem, block, instruction);
      }
      const problem = exitProblem(block.exit, fn);
      if (problem) this.fail(problem, block, block.exit);
    }
    for (const [derived, uses] of this.derivedUses) this.checkSafepoints(derived, uses);
  }

  private fail(problem: string, block?: Block, item?: Instruction | Exit): never {
    const place = [this.fn.name, block && `L${block.id}`, item && describe(item)].filter((part) => part);
    throw new VerifyError(`${place.join(', ')}: ${problem}`);
  }

  private checkHeading(): void {
    const { blocks, generator, signature: { parameters, results } } = this.fn;
    if (blocks.length === 0) this.fail('there is no entry block');
    if (blocks[0].predecessors.length > 0) this.fail('the entry has a predecessor', blocks[0]);
    if (generator && results.join() !== 'pair') this.fail('a generator gives one pair');
    if (this.form !== 'prepared') return;
    if (generator) this.fail('a generator is left after preparation');
    if (parameters.includes('pair') || results.includes('pair')) this.fail('a pair is left in the signature');
  }

  private register(block: Block): void {
    const { fn, blocks, instructions, places } = this;
    if (block.id < 0 || block.id >= fn.blockCount || blocks[block.id]) this.fail('its id is taken or invalid', block);
    blocks[block.id] = block;
    [...block.phis, ...block.body].forEach((instruction, index) => {
      const { id, op } = instruction;
      const fail = (problem: string) => this.fail(problem, block, instruction);
      if (id < 0 || id >= fn.instructionCount || instructions[id]) fail('its id is taken or invalid');
      if (instruction.block !== block) fail(`it says that it is in L${instruction.block.id}`);
      if ((op === 'phi') !== index < block.phis.length) fail('phis and other instructions are mixed');
      instructions[id] = instruction;
      places[id] = Math.max(index - block.phis.length, -1);
    });
  }

  private checkEdges(): void {
    const { blocks, blockCount } = this.fn;
    // For each pair of blocks: how often the first lists the second, less how often the second lists the first.
    const balances = new Map<number, number>();
    const count = (source: Block, target: Block, change: number) => {
      const key = source.id * blockCount + target.id;
      balances.set(key, (balances.get(key) ?? 0) + change);
    };
    for (const block of blocks) {
      const { exit, successors, predecessors } = block;
      const stranger = [...successors, ...predecessors].find((other) => this.blocks[other.id] !== other);
      if (stranger) this.fail(`its neighbour L${stranger.id} is not in the function`, block);
      if (successors.length !== successorCount(exit)) this.fail(`it has ${successors.length} successors`, block, exit);
      if (exit.op === 'switch' && new Set(exit.cases.filter(isWord)).size !== exit.cases.length) {
        this.fail('its cases are not distinct words', block, exit);
      }
      for (const successor of successors) count(block, successor, 1);
      for (const predecessor of predecessors) count(predecessor, block, -1);
    }
    for (const [key, balance] of balances) {
      if (balance === 0) continue;
      const source = this.blocks[Math.floor(key / blockCount)];
      this.fail(`its successors disagree with the predecessors of L${key % blockCount}`, source);
    }
  }

  private checkUses(block: Block, dominators: Dominators): void {
    const use = (value: Instruction | undefined, user: Instruction | Exit, at: Point) => {
      if (!value || this.instructions[value.id] !== value) {
        this.fail(`v${value?.id} is not in the function`, block, user);
      }
      if (!dominators.reaches(at.block)) return;
      const defined = value.block === at.block
        ? this.places[value.id] < at.index
        : dominators.reaches(value.block) && dominators.dominates(value.block, at.block);
      if (!defined) this.fail(`v${value.id} does not dominate this use`, block, user);
      if (value.type === 'derived' && value.op !== 'undefined') this.noteDerived(value, at);
    };
    const { phis, body, exit, predecessors } = block;
    for (const phi of phis) {
      const edges = predecessors.length;
      if (phi.args.length !== edges) this.fail(`there are ${edges} predecessors`, block, phi);
      predecessors.forEach((source, edge) => use(phi.args[edge], phi, afterExit(source)));
    }
    body.forEach((instruction, index) => {
      const at = { block, index };
      for (const arg of instruction.args) use(arg, instruction, at);
      if (instruction.op === 'get' && instruction.type === 'derived') this.noteDerived(instruction.detail, at);
      if (instruction.op !== 'call') return;
      for (const { pointer, tag } of instruction.detail.roots) {
        for (const root of tag ? [pointer, tag] : [pointer]) use(root, instruction, at);
      }
    });
    for (const arg of exit.args) use(arg, exit, { block, index: body.length });
  }

  /** What is wrong with an instruction apart from its types, if anything. */
  private shapeProblem(instruction: Instruction): string | null {
    const { fn, form } = this;
    const { block, type, args } = instruction;
    const previous: Instruction | undefined = block.body[this.places[instruction.id] - 1];
    if (form === 'prepared' && type === 'pair') return 'a pair is left after preparation';
    switch (instruction.op) {
      case 'constant':
        return isWord(instruction.detail) ? null : `${instruction.detail} is not a signed word`;
      case 'parameter':
        if (block !== fn.blocks[0] || (previous && previous.op !== 'parameter')) return 'it does not open the entry';
        return this.repeats(instruction) ? 'this parameter appears twice' : null;
      case 'result':
        if ((previous?.op === 'result' ? previous.args[0] : previous) !== args[0]) return 'it does not follow its call';
        return this.repeats(instruction) ? 'this result appears twice' : null;
      case 'get':
      case 'set':
        if (form !== 'variables') return 'a variable is left in SSA form';
        return fn.variables[instruction.detail.id] === instruction.detail ? null : 'its variable belongs elsewhere';
      case 'load':
      case 'store':
        if ((args[1] ?? instruction).type === 'word') return null;
        return instruction.detail.width === 8 ? null : 'only a word can be narrow';
      case 'call': {
        const wrong = instruction.detail.roots.find(({ pointer, tag }) =>
          pointer.type !== 'ref' || (tag !== null && tag.type !== 'word'));
        return wrong ? `its root v${wrong.pointer.id} is not a ref with a word or nothing for a tag` : null;
      }
      default:
        return null;
    }
  }

  /** Whether the run of like instructions just before this one has its index. */
  private repeats({ id, op, block: { body }, detail }: Instruction): boolean {
    for (let at = this.places[id] - 1; body[at]?.op === op; at--) if (body[at].detail === detail) return true;
    return false;
  }

  private noteDerived(derived: Instruction | Variable, at: Point): void {
    const uses = this.derivedUses.get(derived) ?? [];
    this.derivedUses.set(derived, uses);
    uses.push({ ...at, crossed: null });
  }

  /** Walks back from each use. Only a path that reaches a definition counts, as a variable may be unset on others. */
  private checkSafepoints(derived: Instruction | Variable, trails: Trail[]): void {
    const name = 'op' in derived ? `v${derived.id}` : derived.name;
    const seen = new Set<number>();
    const follow = ({ block, index, crossed: later }: Trail) => {
      let crossed = index > block.body.length && block.exit.op === 'yield' ? block.exit : later;
      for (let at = Math.min(index, block.body.length) - 1; at >= -1; at--) {
        const each: Instruction | undefined = block.body[at];
        if (each?.op === 'call' && isSafepoint(each.detail)) crossed = each;
        const assigns = each?.op === 'set' && each.detail === derived;
        if (assigns && each.args[0].op === 'undefined') return;
        if (!assigns && !('op' in derived && derived.block === block && this.places[derived.id] === at)) continue;
        if (crossed) this.fail(`the derived address ${name} is live across ${describe(crossed)}`, block);
        return;
      }
      for (const source of block.predecessors) {
        const state = 2 * source.id + (crossed ? 1 : 0);
        if (!seen.has(state)) trails.push({ ...afterExit(source), crossed });
        seen.add(state);
      }
    };
    for (let trail = trails.pop(); trail; trail = trails.pop()) follow(trail);
  }
}

/** Throws `VerifyError` at the first fault. */
export function verify(fn: LowFunction, form: Form = 'variables'): void {
  new Verifier(fn, form).run();
}
