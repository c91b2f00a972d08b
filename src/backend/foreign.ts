/**
 * Rewrites a function for a C convention that passes some floats as words, or that says what fills the upper half of a
 * 32-bit value. After it, each tier needs to know only that a value takes the next register of its bank.
 * It takes either SSA or variable form, and leaves its argument as it was.
 */
import { newFunction, newInstruction } from '../low/builder.ts';
import { copyBlocks } from '../low/graph/copy.ts';
import { renumberInstructions } from '../low/graph/order.ts';
import type { Block, Call, Instruction, LowFunction, Op, Signature, Type, ValueType } from '../low/ir.ts';
import { bankOfRegister, type Convention, FLOATS } from './description.ts';

const HALF_BITS = 32n;

export function adaptToC(source: LowFunction, convention: Convention): LowFunction {
  if (!convention.floatsInWords && !convention.fillsHalves) return source;
  const adapter = new Adapter(convention);
  const callsSo = ({ body, exit }: Block): boolean =>
    (exit.op === 'jump' && adapter.changes(exit.call.signature))
    || body.some((each) => each.op === 'call' && adapter.changes(each.detail.signature));
  return adapter.changes(source.signature) || source.blocks.some(callsSo) ? adapter.adapt(source) : source;
}

function copyWithRoots(source: LowFunction): LowFunction {
  const copy = newFunction(source);
  copy.variables = source.variables;
  const { values } = copyBlocks(copy, source);
  for (const original of source.blocks.flatMap(({ body }) => body)) {
    const call = values[original.id];
    if (original.op !== 'call' || call.op !== 'call') continue;
    call.detail.roots = original.detail.roots.map(({ pointer, tag }) => (
      { pointer: values[pointer.id], tag: tag && values[tag.id] }
    ));
  }
  return copy;
}

/** Adds an instruction to the block that is being rewritten. */
type Emit = (op: Op, type: Type, args: Instruction[], detail?: bigint) => Instruction;

class Adapter {
  constructor(private readonly convention: Convention) {}

  changes(signature: Signature): boolean {
    if (signature.convention !== 'c') return false;
    return this.halvesOf(signature).length > 0
      || this.passedTypes(signature).some((type, at) => type !== signature.parameters[at]);
  }

  adapt(source: LowFunction): LowFunction {
    const fn = copyWithRoots(source);
    for (const block of fn.blocks) this.rewrite(fn, block);
    if (fn.signature.convention === 'c') this.receive(fn);
    renumberInstructions(fn);
    return fn;
  }

  private halvesOf({ convention, halves = [] }: Signature): readonly number[] {
    return convention === 'c' && this.convention.fillsHalves ? halves : [];
  }

  private passedTypes({ parameters, variadic = Infinity }: Signature): readonly ValueType[] {
    if (!this.convention.floatsInWords || !parameters.includes('float')) return parameters;
    let free = this.convention.parameters.filter((register) => bankOfRegister(register) === FLOATS).length;
    return parameters.map((type, at) => (type === 'float' && (at >= variadic || free-- <= 0) ? 'word' : type));
  }

  private rewrite(fn: LowFunction, block: Block): void {
    const { body, exit } = block;
    const emit: Emit = (op, type, args, detail) => {
      block.body.push(newInstruction(fn, block, op, type, args, detail ?? null));
      return block.body[block.body.length - 1];
    };
    block.body = [];
    for (const instruction of body) {
      if (instruction.op === 'call') instruction.detail = this.pass(instruction.detail, instruction.args, emit);
      block.body.push(instruction);
    }
    if (exit.op === 'jump') exit.call = this.pass(exit.call, exit.args, emit);
    if (exit.op !== 'return') return;
    const [halves, first] = [this.halvesOf(fn.signature), fn.signature.parameters.length];
    exit.args = exit.args.map((value, at) => (halves.includes(first + at) ? filled(value, emit) : value));
  }

  /** Changes the arguments, which follow the callee. */
  private pass(call: Call, args: Instruction[], emit: Emit): Call {
    if (!this.changes(call.signature)) return call;
    const parameters = this.passedTypes(call.signature);
    parameters.forEach((type, at) => {
      const value = this.halvesOf(call.signature).includes(at) ? filled(args[1 + at], emit) : args[1 + at];
      args[1 + at] = type === call.signature.parameters[at] ? value : emit('floatBits', type, [value]);
    });
    return { ...call, signature: { ...call.signature, parameters } };
  }

  /** A parameter that arrives as a word keeps its users, and becomes the conversion of a new one. */
  private receive(fn: LowFunction): void {
    const [entry] = fn.blocks;
    const parameters = this.passedTypes(fn.signature);
    const words: Instruction[] = [];
    for (const each of entry.body) {
      if (each.op !== 'parameter' || each.type === parameters[each.detail]) continue;
      words.push(newInstruction(fn, entry, 'parameter', 'word', [], each.detail));
      Object.assign(each, { op: 'floatFromBits', args: words.slice(-1), detail: null });
    }
    const isParameter = ({ op }: Instruction): boolean => op === 'parameter';
    entry.body = [...entry.body.filter(isParameter), ...words, ...entry.body.filter((each) => !isParameter(each))];
    fn.signature = { ...fn.signature, parameters };
  }
}

/** An integer has its sign extended, even if it has none. A single is made to look like a NaN of double precision. */
function filled(value: Instruction, emit: Emit): Instruction {
  if (value.type !== 'float') {
    const count = emit('constant', 'word', [], HALF_BITS);
    return emit('sar', 'word', [emit('shl', 'word', [value, count]), count]);
  }
  const ones = emit('constant', 'word', [], -1n << HALF_BITS);
  return emit('floatFromBits', 'float', [emit('or', 'word', [emit('floatBits', 'word', [value]), ones])]);
}
