/**
 * A Wasm function as the linker takes it. The bytes of its `Code` are:
 *
 *   the function types that it uses, its own first  |  whether it may run long  |  locals  |  instructions
 *
 * A relocation has no room in the bytes. The linker inserts the shortest number that serves, so a function has no
 * padding, and a call names the type that it expects, so the linker can adapt a callee that has another.
 */
import { ByteReader, ByteWriter } from '../../low/binary/bytes.ts';
import type { SymbolAddress } from '../../low/ir.ts';
import type { CallRecord, Code, Relocation } from '../object.ts';
import { type Mnemonic, NO_VALUES, OPCODES, VALUE_TYPES, type WasmType } from './instructions.ts';

/** Types of parameters, then of results, as in `i32 i64:f64`. Equal types are equal strings. */
export type FunctionType = `${string}:${string}`;

/** The address of data, or the place of a function in the table. */
export const ADDRESS = 0;
/** The index of a function. The symbol's offset is the place of a type in the caller's list. */
export const CALLEE = 1;
/** The type and the table of an indirect call. Here and below, the symbol is the function's own. */
export const INDIRECT = 2;
/** What stands for a return address. The offset is the `returnsAt` of a call. */
export const CALL_NUMBER = 3;
/** Nothing is inserted. The offset is 1 if the branch that follows is likely to be taken, and 0 if it is unlikely. */
export const HINT = 4;

export function functionType(parameters: readonly WasmType[], results: readonly WasmType[]): FunctionType {
  return `${parameters.join(' ')}:${results.join(' ')}`;
}

export function partsOf(type: FunctionType): { parameters: WasmType[]; results: WasmType[] } {
  const [parameters, results] = type.split(':').map((part) => (part === '' ? [] : part.split(' ') as WasmType[]));
  return { parameters, results };
}

export interface Header {
  readonly types: readonly FunctionType[];
  /** One call of it may last, so it should not wait for a second to be optimized by the engine. */
  readonly runsLong: boolean;
  /** Where its locals are declared. */
  readonly start: number;
}

export function headerOf({ bytes }: Code): Header {
  const reader = new ByteReader(bytes);
  const types = reader.list(() => reader.string() as FunctionType);
  return { types, runsLong: reader.byte() !== 0, start: reader.position };
}

/** Signed LEB128, of a safe integer. */
export function writeSigned(writer: ByteWriter, value: number): void {
  let rest = value;
  for (; rest < -64 || rest >= 64; rest = Math.floor(rest / 128)) writer.byte((rest & 127) | 128);
  writer.byte(rest & 127);
}

export class CodeWriter {
  private readonly body = new ByteWriter();
  private readonly relocations: Relocation[] = [];
  private readonly types = new Map<FunctionType, number>();
  private readonly locals: WasmType[] = [];
  private readonly parameterCount: number;
  /** How many blocks are open. A label is the depth at which its block was opened. */
  private depth = 0;

  constructor(readonly name: string, type: FunctionType) {
    this.types.set(type, 0);
    this.parameterCount = partsOf(type).parameters.length;
  }

  get localCount(): number {
    return this.parameterCount + this.locals.length;
  }

  /** The bytes of instructions so far. */
  get length(): number {
    return this.body.length;
  }

  newLocal(type: WasmType): number {
    return this.parameterCount + this.locals.push(type) - 1;
  }

  op(mnemonic: Mnemonic): this {
    const opcode = OPCODES[mnemonic];
    if (opcode > 255) this.body.byte(opcode >> 8);
    this.body.byte(opcode & 255);
    return this;
  }

  immediate(value: number): this {
    this.body.unsigned(value);
    return this;
  }

  get(local: number): this {
    return this.op('local.get').immediate(local);
  }

  set(local: number): this {
    return this.op('local.set').immediate(local);
  }

  tee(local: number): this {
    return this.op('local.tee').immediate(local);
  }

  i32(value: number): this {
    writeSigned(this.op('i32.const').body, value | 0);
    return this;
  }

  i64(value: bigint): this {
    const { body } = this.op('i64.const');
    let rest = value;
    for (; !Number.isSafeInteger(Number(rest)); rest >>= 7n) body.byte(Number(rest & 127n) | 128);
    writeSigned(body, Number(rest));
    return this;
  }

  f64(value: number): this {
    this.op('f64.const').body.float(value);
    return this;
  }

  zero(type: WasmType): this {
    return type === 'f64' ? this.f64(0) : type === 'i64' ? this.i64(0n) : this.i32(0);
  }

  address(type: 'i32' | 'i64', symbol: SymbolAddress): this {
    return this.op(type === 'i32' ? 'i32.const' : 'i64.const').relocate(ADDRESS, symbol);
  }

  callNumber(returnsAt: number): this {
    return this.op('i64.const').relocate(CALL_NUMBER, { name: this.name, offset: returnsAt });
  }

  /** A load or a store, which promises no alignment. */
  access(mnemonic: Mnemonic, offset = 0): this {
    return this.op(mnemonic).immediate(0).immediate(offset);
  }

  /** With no name, the callee is the value on top of the stack. */
  call(name: string | null, type: FunctionType, isTail = false): this {
    if (!this.types.has(type)) this.types.set(type, this.types.size);
    const symbol = { name: name ?? this.name, offset: this.types.get(type) ?? 0 };
    if (name === null) return this.op(isTail ? 'return_call_indirect' : 'call_indirect').relocate(INDIRECT, symbol);
    return this.op(isTail ? 'return_call' : 'call').relocate(CALLEE, symbol);
  }

  /** Of the `if` or `br_if` that comes next. */
  hint(isLikely: boolean): this {
    return this.relocate(HINT, { name: this.name, offset: Number(isLikely) });
  }

  /** Gives the label of the block. */
  open(mnemonic: 'block' | 'loop' | 'if' | 'try'): number {
    this.op(mnemonic).body.byte(NO_VALUES);
    return this.depth++;
  }

  close(): this {
    this.depth--;
    return this.op('end');
  }

  branch(mnemonic: 'br' | 'br_if', label: number): this {
    return this.op(mnemonic).immediate(this.depth - 1 - label);
  }

  /** The last label is the default. */
  branchTable(labels: readonly number[]): this {
    this.op('br_table').immediate(labels.length - 1);
    for (const label of labels) this.immediate(this.depth - 1 - label);
    return this;
  }

  finish(calls: readonly CallRecord[] = [], runsLong = false): Code {
    const writer = new ByteWriter();
    writer.list([...this.types.keys()], (type) => writer.string(type));
    writer.byte(Number(runsLong));
    writer.list(runsOf(this.locals), ({ type, count }) => {
      writer.unsigned(count);
      writer.byte(VALUE_TYPES[type]);
    });
    const relocations = this.relocations.map(({ at, kind, symbol }) => ({ at: at + writer.length, kind, symbol }));
    writer.raw(this.op('end').body.finish());
    return { name: this.name, bytes: writer.finish(), relocations, calls };
  }

  private relocate(kind: number, symbol: SymbolAddress): this {
    this.relocations.push({ at: this.body.length, kind, symbol });
    return this;
  }
}

function runsOf(types: readonly WasmType[]): { type: WasmType; count: number }[] {
  const runs: { type: WasmType; count: number }[] = [];
  for (const type of types) {
    const last = runs.at(-1);
    if (last?.type === type) last.count++;
    else runs.push({ type, count: 1 });
  }
  return runs;
}
