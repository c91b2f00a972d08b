/**
 * Runs the low IR in any of its forms: the oracle for the passes and the targets. It keeps a stack of
 * its own, so the depth of calls is limited only by the count of steps.
 */
import { dataBytes, placeData } from '../data.ts';
import { loweredSignature } from '../generators.ts';
import { predecessorIndex } from '../graph/edges.ts';
import type { Block, Call, Instruction, LowFunction, Module, Signature, SymbolAddress } from '../ir.ts';
import { RESUME_CODE_OFFSET } from '../layout.ts';
import { evaluateBinary, evaluateUnary, floatBits, floatFromBits, isUnaryOperator } from '../passes/evaluate.ts';
import { type Host, type HostFunction, PLAIN_HEAP } from './host.ts';
import { Memory } from './memory.ts';
import { asPair, asScalar, asWord, hasType, Trap, type Value, zeroOf } from './values.ts';

export interface InterpreterOptions {
  /** By symbol, as in `c.putchar`. A function of the module takes precedence. */
  readonly host?: Host;
  /** How many instructions may run. */
  readonly stepLimit?: number;
}

const DEFAULT_STEP_LIMIT = 10_000_000;
/** Stack data starts with this in each byte, so that nothing relies on zeros. */
const JUNK = 0xa5;

/** What an address of code stands for. Every suspension names the one `resume`. */
type Callee = LowFunction | HostFunction | 'thaw.escape' | 'thaw.callOnStack' | 'resume';

class Frame {
  readonly values: (Value | undefined)[];
  readonly variables: (Value | undefined)[] = [];
  readonly stackData: bigint[] = [];
  block: Block;
  next = 0;
  /** The call that it waits for, and the results of the last one. */
  waiting: Call | null = null;
  results: readonly Value[] = [];
  suspension = 0n;

  constructor(readonly fn: LowFunction, readonly args: readonly Value[]) {
    this.values = new Array<Value | undefined>(fn.instructionCount);
    this.block = fn.blocks[0];
  }

  value({ id }: Instruction): Value {
    const value = this.values[id];
    if (value === undefined) throw new Trap(`v${id} has no value yet`);
    return value;
  }

  operands(args: readonly Instruction[]): Value[] {
    return args.map((arg) => this.value(arg));
  }

  /** The phis of the successor take their values all at once. */
  follow(successorIndex: number): void {
    const target = this.block.successors[successorIndex];
    const edge = target.phis.length === 0 ? -1 : predecessorIndex(this.block, successorIndex);
    const incoming = target.phis.map(({ args }) => this.value(args[edge]));
    target.phis.forEach(({ id }, index) => (this.values[id] = incoming[index]));
    this.block = target;
    this.next = 0;
  }
}

function spell({ parameters, results, convention }: Signature): string {
  return `${convention} (${parameters.join(', ')}) -> (${results.join(', ')})`;
}

export class Interpreter {
  readonly memory = new Memory();
  private readonly addresses = new Map<string, bigint>();
  private readonly callees = new Map<bigint, Callee>();
  private readonly suspended = new Map<bigint, Frame>();
  private readonly resumeCode = this.memory.allocate('the code of a suspension', 0);
  private frames: Frame[] = [];
  private outcome: readonly Value[] = [];
  private stepsLeft: number;

  constructor({ functions, data }: Module, { host, stepLimit = DEFAULT_STEP_LIMIT }: InterpreterOptions = {}) {
    const { memory } = this;
    this.stepsLeft = stepLimit;
    for (const each of data) {
      this.addresses.set(each.name, memory.allocate(each.name, dataBytes(each), each.section !== 'constant'));
    }
    for (const each of data) {
      const view = memory.view(this.address(each.name), dataBytes(each));
      placeData(each, view, 0, (at, symbol) => view.setBigInt64(at, this.symbol(symbol), true));
    }
    this.callees.set(this.resumeCode, 'resume');
    for (const name of ['thaw.escape', 'thaw.callOnStack'] as const) this.callees.set(this.address(name), name);
    for (const [name, code] of Object.entries({ ...PLAIN_HEAP, ...host })) this.callees.set(this.address(name), code);
    for (const fn of functions) this.callees.set(this.address(fn.name), fn);
  }

  /** A symbol that nothing defines has an address too, and only its use traps. */
  address(name: string): bigint {
    const address = this.addresses.get(name) ?? this.memory.allocate(name, 0);
    this.addresses.set(name, address);
    return address;
  }

  /** Runs a function to its end. Memory is kept from one call to the next. */
  call(name: string, args: readonly Value[] = []): readonly Value[] {
    this.frames = [];
    let frame: Frame | undefined;
    try {
      this.invoke(this.address(name), args, null);
      while ((frame = this.frames.at(-1))) this.step(frame);
    } catch (error) {
      if (error instanceof Trap && frame) error.message = `${frame.fn.name}, L${frame.block.id}: ${error.message}`;
      throw error;
    }
    return this.outcome;
  }

  private symbol({ name, offset }: SymbolAddress): bigint {
    return this.address(name) + BigInt(offset);
  }

  private step(frame: Frame): void {
    if (this.stepsLeft-- <= 0) throw new Trap('the limit of steps is reached');
    const instruction: Instruction | undefined = frame.block.body[frame.next++];
    if (instruction) frame.values[instruction.id] = this.execute(instruction, frame);
    else this.exit(frame);
  }

  private execute(instruction: Instruction, frame: Frame): Value | undefined {
    const { type } = instruction;
    const args = instruction.op === 'result' ? [] : frame.operands(instruction.args);
    switch (instruction.op) {
      case 'constant':
      case 'floatConstant':
        return instruction.detail;
      case 'symbol':
        return this.symbol(instruction.detail);
      case 'undefined':
        return zeroOf(type);
      case 'parameter':
        return frame.args[instruction.detail];
      case 'phi':
        throw new Trap('a phi stands in the body of its block');
      case 'get':
        return frame.variables[instruction.detail.id] ?? zeroOf(type);
      case 'set':
        frame.variables[instruction.detail.id] = args[0];
        return undefined;
      case 'select':
        return asWord(args[0]) === 0n ? args[2] : args[1];
      case 'cast':
        return args[0];
      case 'pair':
      case 'slice':
        return { tag: asWord(args[0]), payload: typeof args[1] === 'number' ? floatBits(args[1]) : asWord(args[1]) };
      case 'tag':
        return asPair(args[0]).tag;
      case 'payload':
        return type === 'float' ? floatFromBits(asPair(args[0]).payload) : asPair(args[0]).payload;
      case 'load':
        return this.memory.load(type, asWord(args[0]), instruction.detail);
      case 'store':
        this.memory.store(asWord(args[0]), args[1], instruction.detail);
        return undefined;
      case 'call': {
        const call = (frame.waiting = instruction.detail);
        this.invoke(asWord(args[0]), args.slice(1, call.signature.parameters.length + 1), call);
        return undefined;
      }
      case 'result':
        return frame.results[instruction.detail];
      case 'stackData':
        return frame.values[instruction.id] ?? this.stackData(frame, instruction.detail);
      case 'callerFrame':
        // There is no machine frame to read, but the address differs with the depth.
        return this.address(`frame ${this.frames.length - 1}`);
      default: {
        const { op } = instruction;
        const [left, right] = args.map(asScalar);
        const result = isUnaryOperator(op) ? evaluateUnary(op, left) : evaluateBinary(op, left, right);
        if (result === undefined) throw new Trap(`${op} is undefined for ${args.join(' and ')}`);
        return result;
      }
    }
  }

  private stackData(frame: Frame, bytes: number): bigint {
    const address = this.memory.allocate('stack data', bytes);
    this.memory.bytes(address, bytes).fill(JUNK);
    frame.stackData.push(address);
    return address;
  }

  private exit(frame: Frame): void {
    const { exit } = frame.block;
    const args = frame.operands(exit.args);
    switch (exit.op) {
      case 'goto':
        return frame.follow(0);
      case 'branch':
        return frame.follow(asWord(args[0]) === 0n ? 1 : 0);
      case 'switch': {
        const index = exit.cases.indexOf(asWord(args[0]));
        return frame.follow(index < 0 ? exit.cases.length : index);
      }
      case 'return':
        this.pop();
        return this.deliver(frame.fn.generator ? [args[0], 0n] : args);
      case 'jump':
        this.pop();
        return this.invoke(asWord(args[0]), args.slice(1), exit.call);
      case 'yield':
        return this.suspend(frame, args[0]);
      case 'unreachable':
        throw new Trap('control reached "unreachable"');
    }
  }

  /** The machine frame is gone even if a generator is only suspended, and its stack data with it. */
  private pop(): void {
    for (const address of this.frames.pop()?.stackData.splice(0) ?? []) this.memory.free(address);
  }

  private deliver(results: readonly Value[]): void {
    const caller = this.frames.at(-1);
    if (!caller?.waiting) {
      this.outcome = results;
      return;
    }
    const { traits, signature } = caller.waiting;
    if (traits.noReturn) throw new Trap('a call marked noReturn has returned');
    if (!signature.results.every((type, index) => hasType(results[index], type))) {
      throw new Trap(`the results do not suit a call of ${spell(signature)}`);
    }
    caller.results = results;
  }

  private invoke(address: bigint, args: readonly Value[], call: Call | null): void {
    const callee = this.callees.get(address);
    if (callee === undefined) {
      const name = [...this.addresses].find(([, each]) => each === address)?.[0];
      throw new Trap(`${name ?? address} is not a function`);
    }
    if (callee === 'thaw.escape') return this.escape();
    if (callee === 'thaw.callOnStack') return this.invoke(asWord(args[1]), [], null);
    if (callee === 'resume') return this.resume(asWord(args[0]));
    if (typeof callee === 'function') return this.deliver(callee(args, this.memory));
    this.checkCall(callee, args, call);
    if (callee.generator && args[0] !== 0n) return this.resume(asWord(args[0]));
    this.frames.push(new Frame(callee, callee.generator ? args.slice(1) : args));
  }

  private checkCall({ name, generator, signature }: LowFunction, args: readonly Value[], call: Call | null): void {
    const { parameters, convention } = generator ? loweredSignature(signature) : signature;
    const suits = args.length === parameters.length && parameters.every((type, index) => hasType(args[index], type));
    if (suits && (call?.signature.convention ?? convention) === convention) return;
    throw new Trap(`the call does not suit ${name}, which is ${spell(signature)}`);
  }

  private suspend(frame: Frame, result: Value): void {
    if (frame.suspension === 0n) {
      frame.suspension = this.memory.allocate('a suspension', RESUME_CODE_OFFSET + 8);
      this.memory.store(frame.suspension + BigInt(RESUME_CODE_OFFSET), this.resumeCode);
    }
    this.suspended.set(frame.suspension, frame);
    frame.follow(0);
    this.pop();
    this.deliver([result, frame.suspension]);
  }

  private resume(suspension: bigint): void {
    const frame = this.suspended.get(suspension);
    if (!frame) throw new Trap('this generator is not suspended');
    this.suspended.delete(suspension);
    this.frames.push(frame);
  }

  private escape(): void {
    for (let frame = this.frames.at(-1); frame; frame = this.frames.at(-1)) {
      if (frame.waiting?.catches) {
        frame.results = frame.waiting.signature.results.map(zeroOf);
        return;
      }
      this.pop();
    }
    throw new Trap('no call catches this escape');
  }
}

/** Runs one function of a module, with fresh memory, and gives its results. */
export function interpret(
  module: Module, name: string, args: readonly Value[] = [], options: InterpreterOptions = {},
): readonly Value[] {
  return new Interpreter(module, options).call(name, args);
}
