/**
 * Replaces calls of inline functions by their bodies, folding the caller as it goes. A body is
 * folded while it is copied, so the paths that constant tags and arguments rule out are never made.
 * Bodies have had their own calls expanded already.
 */
import { newBlock, newInstruction } from '../builder.ts';
import { copyExit, copyInstruction, isCopyable } from '../graph/copy.ts';
import { Dominators } from '../graph/dominators.ts';
import { addEdge, moveExit, predecessorIndex } from '../graph/edges.ts';
import type { Block, Instruction, InstructionOf, Library, LowFunction, Type } from '../ir.ts';
import { withCalleeTraits } from './calls.ts';
import { isConstant } from './constants.ts';
import { calleeName, inheritsObserved, observedBy } from './effects.ts';
import { foldBlocks } from './fold.ts';
import { Folder } from './folder.ts';

/** A body of one block with no more instructions than this is no larger than its call. */
const TINY = 4;
/** How deep the calls that copying has made direct are expanded in their turn. */
const NESTING = 4;

interface Plan {
  readonly callee: LowFunction;
  readonly order: readonly Block[];
  /** By block id: an edge may reach the block after it has been copied, so its phis must wait. */
  readonly waits: Uint8Array;
  readonly tiny: boolean;
}

const plans = new WeakMap<LowFunction, Plan | null>();

function planFor(callee: LowFunction): Plan | null {
  if (callee.generator || !isCopyable(callee)) return null;
  const dominators = new Dominators(callee);
  const { order } = dominators;
  const waits = new Uint8Array(callee.blockCount);
  for (const block of order) {
    for (const next of block.successors) {
      if (!dominators.retreats(block, next)) continue;
      // In a loop with several entries, folding may leave any block to be reached late.
      if (dominators.dominates(next, block)) waits[next.id] = 1;
      else waits.fill(1);
    }
  }
  const size = order[0].body.filter((each) => !isConstant(each) && each.op !== 'parameter').length;
  return { callee, order, waits, tiny: order.length === 1 && size <= TINY };
}

function choosePlan(call: InstructionOf<'call'>, cold: boolean, library: Library): Plan | null {
  const name = calleeName(call.args);
  if (name === null || call.detail.catches || call.detail.traits.outOfLine) return null;
  if (!library.declaration(name)?.inline) return null;
  const callee = library.body(name);
  if (!callee) return null;
  if (!plans.has(callee)) plans.set(callee, planFor(callee));
  const plan = plans.get(callee);
  const { parameters, results } = callee.signature;
  const expected = call.detail.signature;
  const agrees = expected === callee.signature
    || (expected.parameters.join() === parameters.join() && expected.results.join() === results.join());
  return plan && agrees && (!cold || plan.tiny) ? plan : null;
}

export function inlineCalls(owner: LowFunction, library: Library): void {
  const folder = new Folder(owner);
  foldBlocks(folder, (block) => {
    // Holds the block's exit while its body grows into several blocks.
    let holder: Block | null = null;
    let results: readonly Instruction[] | null = null;
    for (const instruction of folder.reopen(block)) {
      if (instruction.op === 'result' && results) {
        folder.replacements.replace(instruction, results[instruction.detail]);
        continue;
      }
      results = null;
      owner.origin = instruction.origin;
      if (instruction.op === 'call') {
        folder.replacements.resolveAll(instruction.args);
        const plan = choosePlan(instruction, block.cold, library);
        if (plan) {
          if (!holder) moveExit(block, (holder = newBlock(owner)));
          results = new Expansion(folder, library, plan, instruction, block.cold, 0).copy();
          continue;
        }
      }
      folder.keep(instruction);
    }
    if (holder) moveExit(holder, folder.block);
    owner.origin = null;
  });
}

/** One copy of a body, from the folder's block on. */
class Expansion {
  /** Tables by the ids of the callee's instructions and blocks. */
  private readonly values: (Instruction | undefined)[];
  private readonly blocks: (Block | undefined)[];
  /** For each edge into the copy of a block, the index of the edge that it copies. */
  private readonly edges: number[][];
  private readonly returns: { readonly block: Block; readonly values: Instruction[] }[] = [];

  constructor(
    private readonly folder: Folder,
    private readonly library: Library,
    private readonly plan: Plan,
    private readonly call: InstructionOf<'call'>,
    private readonly cold: boolean,
    private readonly depth: number,
  ) {
    this.values = new Array<Instruction | undefined>(plan.callee.instructionCount);
    this.blocks = new Array<Block | undefined>(plan.callee.blockCount);
    this.edges = new Array<number[]>(plan.callee.blockCount);
  }

  /** Leaves the folder where the caller goes on, and gives the results. */
  copy(): Instruction[] {
    const { order, waits } = this.plan;
    this.blocks[order[0].id] = this.folder.block;
    for (let rest = order, before = Infinity; rest.length < before;) {
      before = rest.length;
      rest = rest.filter((original) => !this.copyIfReached(original));
    }
    for (const { id, phis } of order) {
      if (waits[id] && this.blocks[id]) for (const phi of phis) this.valueOf(phi).args = this.phiArguments(phi);
    }
    return this.joinReturns();
  }

  private readonly valueOf = (original: Instruction): Instruction =>
    (this.values[original.id] ??= this.folder.constants.intern(original));

  private phiArguments({ block, args }: Instruction): Instruction[] {
    return this.edges[block.id].map((edge) => this.valueOf(args[edge]));
  }

  private join(block: Block, type: Type, args: Instruction[]): Instruction {
    if (args.length > 0 && args.every((argument) => argument === args[0])) return args[0];
    const phi = newInstruction(this.folder.owner, block, 'phi', type, args, null);
    block.phis.push(phi);
    return phi;
  }

  private copyIfReached(original: Block): boolean {
    const block = this.blocks[original.id];
    if (!block) return false;
    this.folder.block = block;
    for (const phi of original.phis) {
      this.values[phi.id] = this.join(block, phi.type, this.plan.waits[original.id] ? [] : this.phiArguments(phi));
    }
    this.copyBody(original);
    this.copyExit(original);
    return true;
  }

  private copyBody({ body, cold }: Block): void {
    const { folder, values, call } = this;
    let results: readonly Instruction[] | null = null;
    for (const original of body) {
      if (original.op === 'parameter') values[original.id] = call.args[original.detail + 1];
      else if (original.op === 'result' && results) values[original.id] = results[original.detail];
      else if (!isConstant(original)) {
        const args = original.args.map(this.valueOf);
        if (original.op === 'call' && inheritsObserved(original)) args.push(...observedBy(call.detail, call.args));
        const copy = copyInstruction(folder.owner, folder.block, original, args, call.detail.site);
        const wasIndirect = copy.op === 'call' && original.args[0].op !== 'symbol';
        results = wasIndirect ? this.expandNested(copy, this.cold || cold) : null;
        if (!results) values[original.id] = folder.add(copy);
      }
    }
  }

  private expandNested(call: InstructionOf<'call'>, cold: boolean): Instruction[] | null {
    call.detail = withCalleeTraits(call.detail, call.args, this.library);
    const plan = this.depth < NESTING ? choosePlan(call, cold, this.library) : null;
    return plan && new Expansion(this.folder, this.library, plan, call, cold, this.depth + 1).copy();
  }

  private copyExit(original: Block): void {
    const { block, known } = this.folder;
    const args = original.exit.args.map(this.valueOf);
    if (original.exit.op === 'return') {
      this.returns.push({ block, values: args });
      return;
    }
    const choice = known.choice(original, args[0]);
    block.exit = choice < 0 ? copyExit(original.exit, args) : { op: 'goto', args: [] };
    original.successors.forEach((next, index) => {
      if (choice >= 0 && index !== choice) return;
      const target = (this.blocks[next.id] ??= newBlock(this.folder.owner, this.cold || next.cold));
      block.successors.push(target);
      target.predecessors.push(block);
      (this.edges[next.id] ??= []).push(predecessorIndex(original, index));
    });
  }

  private joinReturns(): Instruction[] {
    const { folder, returns } = this;
    if (returns.length === 1 && returns[0].block.cold === this.cold) {
      folder.block = returns[0].block;
      return returns[0].values;
    }
    const after = (folder.block = newBlock(folder.owner, this.cold));
    for (const { block } of returns) {
      block.exit = { op: 'goto', args: [] };
      addEdge(block, after);
    }
    return this.plan.callee.signature.results.map((type, index) => (returns.length === 0
      ? folder.constants.undefined(type)
      : this.join(after, type, returns.map(({ values }) => values[index]))));
  }
}
