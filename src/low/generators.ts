/**
 * Calls of generators.
 *
 * Once lowered, a generator takes a suspension before its own parameters, which is the zero ref on
 * the first call. It returns a pair and a suspension. The pair is the failure pair if there is no
 * result, and the suspension is the zero ref if there can be no more. The code that a suspension
 * names takes the suspension alone, and returns the same two results.
 */
import { ANYWHERE, Builder, newCall, newInstruction } from './builder.ts';
import { type Copies, copyBlocks, copyInstruction, isCopyable } from './graph/copy.ts';
import { closeBlock, splitEdge } from './graph/edges.ts';
import { findLiveness } from './graph/liveness.ts';
import type {
  Access, Block, Call, Declaration, Extent, Instruction, LowFunction, Signature, ValueType, Variable,
} from './ir.ts';
import { FAILURE_TAG, RESUME_CODE_OFFSET } from './layout.ts';
import { isConstant } from './passes/constants.ts';
import { inheritsObserved } from './passes/effects.ts';

export interface GeneratorCall {
  /** A known generator, with its body if that is to be copied here, or the address of any. */
  readonly callee: Declaration | LowFunction | Instruction;
  readonly args: readonly Instruction[];
  readonly site: number;
  readonly catches: boolean;
  /** Emits what the generator's calls observe, which may be less once it has given a result. */
  readonly observe?: (builder: Builder, resumed: boolean) => Instruction[];
  /** A variable of type `pair`, which receives each result. */
  readonly result: Variable;
  readonly succeed: Block;
  readonly fail: Block;
  /** An empty block, filled with the code that asks for the next result; null if none is wanted. */
  readonly resume: Block | null;
  /** That of the variables which keep the generator's state. */
  readonly extent?: Extent;
}

/** The signature of a generator once it is lowered. */
export function loweredSignature({ parameters }: Signature): Signature {
  return { parameters: ['ref', ...parameters], results: ['pair', 'ref'], convention: 'thaw' };
}

/** The signature of the code that a suspension names. */
export const RESUME_SIGNATURE: Signature = { parameters: ['ref'], results: ['pair', 'ref'], convention: 'thaw' };

/** A cell of a suspension. */
export const SUSPENDED: Access = { ...ANYWHERE, region: 'suspension', immutable: true };

/** Ends the builder's current block by starting a generator. The caller must still be in variable form. */
export function callGenerator(builder: Builder, call: GeneratorCall): void {
  const { callee } = call;
  if ('blocks' in callee && !call.catches && isCopyable(callee)) copyGenerator(builder, callee, call);
  else callByProtocol(builder, call);
}

function callByProtocol(builder: Builder, request: GeneratorCall): void {
  const { callee, args, site, catches, observe, result, succeed, fail, resume } = request;
  const saved = resume && builder.variable('suspension', 'ref', request.extent);
  const ask = (asker: Builder, code: Instruction, operands: readonly Instruction[], call: Call): void => {
    const observed = observe?.(asker, asker !== builder) ?? [];
    const [value, suspension] = asker.callAddress(code, [...operands, ...observed], call);
    asker.leaveIf(asker.hasTag(value, FAILURE_TAG), fail);
    asker.set(result, value);
    if (saved) asker.set(saved, suspension);
    asker.goto(succeed);
  };
  const parameters = args.map(({ type }) => type as ValueType);
  const signature = loweredSignature({ ...RESUME_SIGNATURE, parameters });
  const code = 'op' in callee ? callee : builder.symbol(callee.name);
  const traits = 'op' in callee ? {} : callee.traits;
  ask(builder, code, [builder.zeroRef(), ...args], newCall(signature, traits, site, catches));
  if (!resume || !saved) return;

  const resumer = new Builder(builder.target, resume);
  const suspension = resumer.get(saved);
  resumer.leaveIf(resumer.binary('eq', suspension, resumer.zeroRef()), fail);
  const resumption = resumer.load('word', resumer.offset(suspension, RESUME_CODE_OFFSET), SUSPENDED);
  ask(resumer, resumption, [suspension], newCall(RESUME_SIGNATURE, {}, site, catches));
}

/** The state of a copied generator that has given its last result. A yield's state counts from 1. */
const FINISHED = 0;

function copyGenerator(builder: Builder, callee: LowFunction, call: GeneratorCall): void {
  const { target } = builder;
  const blocks = copyBody(builder, callee, call);
  const state = call.resume && builder.variable('state', 'word', call.extent);
  const cases: [bigint, Block][] = [];
  let hasLastResult = false;
  for (const block of blocks) {
    const { op, args: [value] } = block.exit;
    if (op !== 'yield' && op !== 'return') continue;
    const exiting = new Builder(target, block);
    if (op === 'yield') cases.push([BigInt(cases.length + 1), block.successors[0]]);
    closeBlock(block, { op: 'unreachable', args: [] });
    if (op === 'return' && isFailurePair(value)) {
      exiting.goto(call.fail);
      continue;
    }
    if (op === 'return') exiting.leaveIf(exiting.hasTag(value, FAILURE_TAG), call.fail);
    hasLastResult ||= op === 'return';
    exiting.set(call.result, value);
    if (state) exiting.set(state, exiting.word(op === 'yield' ? cases.length : FINISHED));
    exiting.goto(call.succeed);
  }
  if (!call.resume || !state) return;

  const resumer = new Builder(target, call.resume);
  const otherwise = (hasLastResult ? null : cases.pop()?.[1]) ?? call.fail;
  if (cases.length === 0) resumer.goto(otherwise);
  else resumer.switch(resumer.get(state), cases, otherwise);
}

function isFailurePair({ op, args }: Instruction): boolean {
  return op === 'pair' && args[0].op === 'constant' && args[0].detail === BigInt(FAILURE_TAG);
}

/** Copies the blocks and enters them. Each yield leads to a block of its own, and no value lives across it. */
function copyBody(builder: Builder, callee: LowFunction, call: GeneratorCall): Block[] {
  const { args, site, observe, extent } = call;
  const { target, current } = builder;
  const first = target.blocks.length;
  const copies = copyBlocks(target, callee, site);
  const { liveOut } = findLiveness(callee, (value) => !isConstant(value));
  // The caller's code runs between a yield and its resumption, so no definition dominates across the two.
  const homes = new Map<Instruction, Variable>();
  for (const { id, exit } of callee.blocks) {
    if (exit.op !== 'yield') continue;
    splitEdge(target, copies.blocks[id], 0);
    for (const value of liveOut[id].map((original) => copies.values[original.id])) {
      if (!homes.has(value)) homes.set(value, builder.variable('kept', value.type as ValueType, extent));
    }
  }
  const variables = callee.variables.map(({ name, type }) => builder.variable(name, type));
  const blocks = target.blocks.slice(first);
  const adopter = new Adopter(target, args, homes, variables);
  for (const block of blocks) {
    block.cold ||= current.cold;
    adopter.adoptBody(block);
  }
  for (const { phis, predecessors } of blocks) {
    for (const phi of phis) phi.args = phi.args.map((value, edge) => adopter.use(value, predecessors[edge]));
  }
  if (observe) addObservations(target, callee, copies, observe);
  builder.goto(blocks[0]);
  return blocks;
}

/** Gives the copies of a generator's calls what the call of the generator would have observed. */
function addObservations(
  owner: LowFunction, callee: LowFunction, copies: Copies, observe: NonNullable<GeneratorCall['observe']>,
): void {
  const resumed = new Set(callee.blocks.flatMap(({ exit, successors }) => (exit.op === 'yield' ? successors : [])));
  for (const { successors } of resumed) for (const next of successors) resumed.add(next);
  for (const original of callee.blocks) {
    const calls = original.body.filter((each) => each.op === 'call' && inheritsObserved(each));
    if (calls.length === 0) continue;
    const block = copies.blocks[original.id];
    const { body } = block;
    block.body = [];
    const observed = observe(new Builder(owner, block), resumed.has(original));
    block.body.push(...body);
    for (const { id } of calls) copies.values[id].args.push(...observed);
  }
}

/** Makes copied code use the caller's arguments and variables. */
class Adopter {
  constructor(
    private readonly owner: LowFunction,
    private readonly args: readonly Instruction[],
    private readonly homes: ReadonlyMap<Instruction, Variable>,
    private readonly variables: readonly Variable[],
  ) {}

  adoptBody(block: Block): void {
    const { body } = block;
    block.body = [];
    for (const instruction of body) {
      instruction.args = instruction.args.map((value) => this.use(value, block));
      if (instruction.op === 'get' || instruction.op === 'set') {
        instruction.detail = this.variables[instruction.detail.id];
      }
      if (instruction.op !== 'parameter') block.body.push(instruction);
    }
    for (const instruction of [...block.phis, ...body]) this.keep(instruction);
    block.exit.args = block.exit.args.map((value) => this.use(value, block));
  }

  /** The value, as the end of a block so far can reach it. */
  use(value: Instruction, block: Block): Instruction {
    if (value.block === block) return this.adopted(value);
    const home = this.homes.get(value);
    if (home) return this.append(newInstruction(this.owner, block, 'get', home.type, [], home));
    if (!isConstant(value)) return this.adopted(value);
    return this.append(copyInstruction(this.owner, block, value, value.args.map((part) => this.use(part, block))));
  }

  private adopted(value: Instruction): Instruction {
    return value.op === 'parameter' ? this.args[value.detail] : value;
  }

  private keep(value: Instruction): void {
    const home = this.homes.get(value);
    if (home) this.append(newInstruction(this.owner, value.block, 'set', 'none', [this.adopted(value)], home));
  }

  private append(instruction: Instruction): Instruction {
    instruction.block.body.push(instruction);
    return instruction;
  }
}
