/** Writes low IR, one instruction after another, at the end of a current block. */
import type {
  Access, BinaryOperator, Block, Call, Declaration, Exit, Extent, Instruction, InstructionOf, LowFunction, Op,
  Signature, Traits, Type, UnaryOperator, ValueType, Variable,
} from './ir.ts';

/** A whole word, float, ref or pair that may be anywhere. */
export const ANYWHERE: Access = { width: 8, signed: false, region: '', immutable: false };

const FLOAT_RESULTS: ReadonlySet<Op> = new Set<Op>([
  'fadd', 'fsub', 'fmul', 'fdiv', 'fneg', 'fabs', 'fsqrt', 'toFloat', 'floatFromBits', 'toSingle', 'fromSingle',
]);

export type DetailOf<Wanted extends Op> = Instruction extends infer Each
  ? Each extends Instruction ? (Wanted extends Each['op'] ? Each['detail'] : never) : never
  : never;

export function newFunction({ name, signature, traits, generator, inline }: Declaration): LowFunction {
  return {
    name, signature, traits, generator, inline, blocks: [], variables: [], instructionCount: 0, blockCount: 0,
    origin: null,
  };
}

/** Adds an empty block to a function. */
export function newBlock(owner: LowFunction, cold = false): Block {
  const block: Block = {
    id: owner.blockCount++,
    phis: [],
    body: [],
    exit: { op: 'unreachable', args: [] },
    successors: [],
    predecessors: [],
    cold,
  };
  owner.blocks.push(block);
  return block;
}

/** Makes an instruction for a block, and leaves it to the caller to place it there. */
export function newInstruction<Wanted extends Op>(
  owner: LowFunction, block: Block, op: Wanted, type: Type, args: Instruction[], detail: DetailOf<Wanted>,
): Instruction {
  return { op, id: owner.instructionCount++, type, args, block, detail, origin: owner.origin } as Instruction;
}

export function newVariable(owner: LowFunction, name: string, type: ValueType, extent?: Extent): Variable {
  const variable = { id: owner.variables.length, name, type, extent };
  owner.variables.push(variable);
  return variable;
}

export function newCall(signature: Signature, traits: Traits, site = 0, catches = false): Call {
  return { signature, traits, site, catches, roots: [] };
}

export class Builder {
  /** Where the next instruction goes. After an exit, code goes to a block that nothing reaches. */
  private open: Block | null;
  readonly parameters: readonly Instruction[];

  /** Starts an empty function at its entry, or goes on at the end of a block of an existing one. */
  constructor(readonly target: LowFunction, block?: Block) {
    this.open = block ?? newBlock(target);
    const types = block ? [] : target.signature.parameters;
    this.parameters = types.map((type, index) => this.emit('parameter', type, [], index));
  }

  get current(): Block {
    return (this.open ??= newBlock(this.target));
  }

  /** False after an exit, until a block is entered. */
  get reachable(): boolean {
    return this.open !== null;
  }

  block(cold = false): Block {
    return newBlock(this.target, cold);
  }

  /** Goes on in another block, without a jump to it. */
  enter(block: Block): void {
    this.open = block;
  }

  variable(name: string, type: ValueType, extent?: Extent): Variable {
    return newVariable(this.target, name, type, extent);
  }

  emit<Wanted extends Op>(op: Wanted, type: Type, args: Instruction[], detail: DetailOf<Wanted>): Instruction {
    const instruction = newInstruction(this.target, this.current, op, type, args, detail);
    instruction.block.body.push(instruction);
    return instruction;
  }

  word(value: bigint | number): Instruction {
    const isSmall = typeof value === 'number' && (value | 0) === value;
    return this.emit('constant', 'word', [], isSmall ? BigInt(value) : BigInt.asIntN(64, BigInt(value)));
  }

  zeroRef(): Instruction {
    return this.emit('constant', 'ref', [], 0n);
  }

  float(value: number): Instruction {
    return this.emit('floatConstant', 'float', [], value);
  }

  symbol(name: string, type: 'word' | 'ref' = 'word', offset = 0): Instruction {
    return this.emit('symbol', type, [], { name, offset });
  }

  get(variable: Variable): Instruction {
    return this.emit('get', variable.type, [], variable);
  }

  set(variable: Variable, value: Instruction): void {
    this.emit('set', 'none', [value], variable);
  }

  unary(op: UnaryOperator, operand: Instruction): Instruction {
    return this.emit(op, FLOAT_RESULTS.has(op) ? 'float' : 'word', [operand], null);
  }

  binary(op: BinaryOperator, left: Instruction, right: Instruction): Instruction {
    const derived = op === 'add' && left.type !== 'word';
    return this.emit(op, derived ? 'derived' : FLOAT_RESULTS.has(op) ? 'float' : 'word', [left, right], null);
  }

  offset(address: Instruction, bytes: number): Instruction {
    return bytes === 0 ? address : this.binary('add', address, this.word(bytes));
  }

  /** A pair with a constant tag. The payload of null and of failure is zero. */
  pair(tag: number, payload: Instruction = this.word(0)): Instruction {
    return this.emit('pair', 'pair', [this.word(tag), payload], null);
  }

  tag(pair: Instruction): Instruction {
    return this.emit('tag', 'word', [pair], null);
  }

  hasTag(pair: Instruction, tag: number): Instruction {
    return this.binary('eq', this.tag(pair), this.word(tag));
  }

  payload(pair: Instruction, type: Exclude<ValueType, 'pair'>): Instruction {
    return this.emit('payload', type, [pair], null);
  }

  load(type: ValueType, address: Instruction, access: Access = ANYWHERE): Instruction {
    return this.emit('load', type, [address], access);
  }

  store(address: Instruction, value: Instruction, access: Access = ANYWHERE): void {
    this.emit('store', 'none', [address, value], access);
  }

  /** Calls any code, and gives its results. A call that cannot return also ends the block. */
  callAddress(callee: Instruction, args: readonly Instruction[], call: Call): Instruction[] {
    const tuple = this.emit('call', 'tuple', [callee].concat(args), call) as InstructionOf<'call'>;
    const results = call.signature.results.map((type, index) => this.emit('result', type, [tuple], index));
    if (call.traits.noReturn && !call.catches) this.exit({ op: 'unreachable', args: [] });
    return results;
  }

  /** Any operands beyond the callee's parameters are observed. */
  call(callee: Declaration, args: readonly Instruction[], site = 0, catches = false): Instruction[] {
    const call = newCall(callee.signature, callee.traits, site, catches);
    return this.callAddress(this.symbol(callee.name), args, call);
  }

  exit(exit: Exit, ...successors: Block[]): void {
    const block = this.current;
    block.exit = exit;
    block.successors = successors;
    for (let at = 0; at < successors.length; at++) {
      // Most blocks have one predecessor, and `push` would reserve room for many more.
      if (successors[at].predecessors.length === 0) successors[at].predecessors = [block];
      else successors[at].predecessors.push(block);
    }
    this.open = null;
  }

  goto(target: Block): void {
    if (this.open) this.exit({ op: 'goto', args: [] }, target);
  }

  branch(condition: Instruction, whenTrue: Block, whenFalse: Block): void {
    this.exit({ op: 'branch', args: [condition] }, whenTrue, whenFalse);
  }

  /** Leaves for `target` if the condition holds, and otherwise goes on in a new block. */
  leaveIf(condition: Instruction, target: Block): void {
    const rest = this.block(this.current.cold);
    this.branch(condition, target, rest);
    this.enter(rest);
  }

  switch(value: Instruction, cases: readonly (readonly [bigint, Block])[], otherwise: Block): void {
    const exit: Exit = { op: 'switch', args: [value], cases: cases.map(([key]) => key) };
    this.exit(exit, ...cases.map(([, block]) => block), otherwise);
  }

  return(...results: Instruction[]): void {
    this.exit({ op: 'return', args: results });
  }
}
