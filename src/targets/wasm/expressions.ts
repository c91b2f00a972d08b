/**
 * Writes trees. A value is wanted in one of three forms: whole, as the 32 bits of an address, or as a condition.
 * The operators that Wasm lacks are expanded here, without branches or calls.
 */
import type { CodeWriter } from '../../link/wasm/code.ts';
import type { Mnemonic } from '../../link/wasm/instructions.ts';
import type { Instruction, InstructionOf, Op } from '../../low/ir.ts';
import { GREATEST_WORD, LEAST_WORD } from '../../low/passes/evaluate.ts';
import type { Cells } from './cells.ts';
import { wasmType } from './convention.ts';
import type { Frame } from './frame.ts';
import type { Trees } from './trees.ts';

/** What follows the operands. */
const DIRECT: Partial<Record<Op, readonly Mnemonic[]>> = {
  add: ['i64.add'], sub: ['i64.sub'], mul: ['i64.mul'],
  div: ['i64.div_s'], rem: ['i64.rem_s'], udiv: ['i64.div_u'], urem: ['i64.rem_u'],
  and: ['i64.and'], or: ['i64.or'], xor: ['i64.xor'], shl: ['i64.shl'], shr: ['i64.shr_u'], sar: ['i64.shr_s'],
  fadd: ['f64.add'], fsub: ['f64.sub'], fmul: ['f64.mul'], fdiv: ['f64.div'],
  fneg: ['f64.neg'], fabs: ['f64.abs'], fsqrt: ['f64.sqrt'], leadingZeros: ['i64.clz'], trailingZeros: ['i64.ctz'],
  toFloat: ['f64.convert_i64_s'], truncate: ['i64.trunc_sat_f64_s'],
  floatBits: ['i64.reinterpret_f64'], floatFromBits: ['f64.reinterpret_i64'],
  toSingle: ['f32.demote_f64', 'i32.reinterpret_f32', 'i64.extend_i32_u', 'f64.reinterpret_i64'],
  fromSingle: ['i64.reinterpret_f64', 'i32.wrap_i64', 'f32.reinterpret_i32', 'f64.promote_f32'],
  cast: [],
};

/** A comparison, then its opposite if it has one. */
const COMPARISONS: Partial<Record<Op, readonly [Mnemonic, Mnemonic?]>> = {
  eq: ['i64.eq', 'i64.ne'], ne: ['i64.ne', 'i64.eq'],
  lt: ['i64.lt_s', 'i64.ge_s'], le: ['i64.le_s', 'i64.gt_s'],
  gt: ['i64.gt_s', 'i64.le_s'], ge: ['i64.ge_s', 'i64.lt_s'],
  ult: ['i64.lt_u', 'i64.ge_u'], ule: ['i64.le_u', 'i64.gt_u'],
  ugt: ['i64.gt_u', 'i64.le_u'], uge: ['i64.ge_u', 'i64.lt_u'],
  feq: ['f64.eq', 'f64.ne'], fne: ['f64.ne', 'f64.eq'],
  flt: ['f64.lt'], fle: ['f64.le'], fgt: ['f64.gt'], fge: ['f64.ge'],
};

/** The low half of the result depends only on the low halves of the operands. */
const NARROW: Partial<Record<Op, Mnemonic>> = {
  add: 'i32.add', sub: 'i32.sub', mul: 'i32.mul', and: 'i32.and', or: 'i32.or', xor: 'i32.xor',
};

/** By width, unsigned and then signed. */
const LOADS = {
  1: ['i64.load8_u', 'i64.load8_s'], 2: ['i64.load16_u', 'i64.load16_s'],
  4: ['i64.load32_u', 'i64.load32_s'], 8: ['i64.load', 'i64.load'],
} as const;
const NARROW_LOADS = {
  1: ['i32.load8_u', 'i32.load8_s'], 2: ['i32.load16_u', 'i32.load16_s'],
  4: ['i32.load', 'i32.load'], 8: ['i32.load', 'i32.load'],
} as const;
const STORES = { 1: 'i64.store8', 2: 'i64.store16', 4: 'i64.store32', 8: 'i64.store' } as const;

const LOW_HALF = 0xffff_ffffn;

function isTest({ op }: Instruction): boolean {
  return op in COMPARISONS || op === 'addOverflows' || op === 'subOverflows' || op === 'mulOverflows';
}

export class Expressions {
  private temporary: number | undefined;

  constructor(
    private readonly writer: CodeWriter, private readonly trees: Trees, private readonly cells: Cells,
    private readonly frame: Frame,
  ) {}

  push(value: Instruction): CodeWriter {
    const cell = this.cells.of[value.id];
    return cell ? this.writer.get(cell.local) : this.compute(value);
  }

  /** Pushes the value at the root of a tree. */
  compute(value: Instruction): CodeWriter {
    const { writer } = this;
    const [first, second, third] = value.args;
    switch (value.op) {
      case 'constant':
        return writer.i64(value.detail);
      case 'floatConstant':
        return writer.f64(value.detail);
      case 'undefined':
        return writer.zero(wasmType(value.type));
      case 'symbol':
        return writer.address('i64', value.detail);
      case 'stackData':
      case 'callerFrame':
        return this.pushLow(value).op('i64.extend_i32_u');
      case 'load': {
        const { width, signed } = value.detail;
        const mnemonic = value.type === 'float' ? 'f64.load' : LOADS[value.type === 'word' ? width : 8][Number(signed)];
        return writer.access(mnemonic, this.pushAddress(value));
      }
      case 'select':
        this.push(second);
        this.push(third);
        return this.pushCondition(first, true).op('select');
      case 'neg':
        writer.i64(0n);
        return this.push(first).op('i64.sub');
      case 'not':
        return this.push(first).i64(-1n).op('i64.xor');
      case 'byteSwap':
        return this.swapBytes(first);
      case 'mulHigh':
      case 'umulHigh':
        return this.multiplyHigh(first, second, value.op === 'mulHigh' ? 'i64.shr_s' : 'i64.shr_u');
      default:
        return isTest(value) ? this.test(value, true).op('i64.extend_i32_u') : this.apply(value);
    }
  }

  store(store: InstructionOf<'store'>): void {
    const value = store.args[1];
    const offset = this.pushAddress(store);
    const width = value.type === 'word' ? store.detail.width : 8;
    this.push(value).access(value.type === 'float' ? 'f64.store' : STORES[width], offset);
  }

  /** Pushes an i32 that is 1 if the word's truth is as wanted, and otherwise 0. */
  pushCondition(value: Instruction, wanted: boolean): CodeWriter {
    if (!this.isCondition(value)) return this.push(value).i64(0n).op(wanted ? 'i64.ne' : 'i64.eq');
    if (isTest(value)) return this.test(value, wanted);
    for (const operand of value.args) this.pushCondition(operand, wanted);
    return this.writer.op((value.op === 'and') === wanted ? 'i32.and' : 'i32.or');
  }

  /** Pushes the low half of a word, as an i32. */
  pushLow(value: Instruction): CodeWriter {
    const { writer } = this;
    if (!this.trees.isInner[value.id]) return this.push(value).op('i32.wrap_i64');
    const [first, second] = value.args;
    const narrow = NARROW[value.op];
    if (narrow) {
      this.pushLow(first);
      return this.pushLow(second).op(narrow);
    }
    switch (value.op) {
      case 'constant':
        return writer.i32(Number(value.detail & LOW_HALF));
      case 'symbol':
        return writer.address('i32', value.detail);
      case 'stackData':
      case 'callerFrame':
        return this.frame.push(this.frame.offsetOf(value));
      case 'cast':
        return this.pushLow(first);
      case 'load': {
        const { width, signed } = value.detail;
        return writer.access(NARROW_LOADS[value.type === 'word' ? width : 8][Number(signed)], this.pushAddress(value));
      }
      case 'shl':
        if (second.op !== 'constant' || second.detail < 0n || second.detail >= 32n) break;
        return this.pushLow(first).i32(Number(second.detail)).op('i32.shl');
    }
    return this.push(value).op('i32.wrap_i64');
  }

  /** Gives the offset that the access must add. */
  private pushAddress({ id, args: [address] }: Instruction): number {
    const isInFrame = address.op === 'stackData';
    if (isInFrame) this.frame.push(0);
    else this.pushLow(address);
    return this.trees.offsets[id] + (isInFrame ? this.frame.offsetOf(address) : 0);
  }

  private apply({ op, args }: Instruction): CodeWriter {
    const mnemonics = DIRECT[op];
    if (!mnemonics) throw new Error(`${this.writer.name}: WebAssembly has no code for ${op}`);
    for (const operand of args) this.push(operand);
    for (const mnemonic of mnemonics) this.writer.op(mnemonic);
    return this.writer;
  }

  private isCondition(value: Instruction): boolean {
    if (!this.trees.isInner[value.id]) return false;
    const { op, args } = value;
    return isTest(value) || ((op === 'and' || op === 'or') && args.every((each) => this.isCondition(each)));
  }

  private test({ op, args: [left, right] }: Instruction, wanted: boolean): CodeWriter {
    const { writer } = this;
    const comparison = COMPARISONS[op];
    if (comparison) {
      this.push(left);
      this.push(right);
      if (!wanted && comparison[1]) return writer.op(comparison[1]);
      writer.op(comparison[0]);
    } else if (op === 'mulOverflows') this.productOverflows(left, right);
    else this.sumOverflows(left, right, op === 'addOverflows');
    return wanted ? writer : writer.op('i32.eqz');
  }

  /** The engine shares the sum with the one that the program computes. */
  private sumOverflows(left: Instruction, right: Instruction, adds: boolean): void {
    const sum = (): CodeWriter => {
      this.push(left);
      return this.push(right).op(adds ? 'i64.add' : 'i64.sub');
    };
    if (right.op === 'constant') {
      sum();
      this.push(left).op(right.detail >= 0n === adds ? 'i64.lt_s' : 'i64.gt_s');
      return;
    }
    sum();
    this.push(left).op('i64.xor');
    if (adds) sum();
    else this.push(left);
    this.push(right).op('i64.xor').op('i64.and').i64(0n).op('i64.lt_s');
  }

  /** A product that wraps is off by a multiple of 2^64, which dwarfs the rounding of the product in floats. */
  private productOverflows(left: Instruction, right: Instruction): void {
    if (right.op === 'constant' && right.detail > 0n) {
      const [least, greatest] = [LEAST_WORD / right.detail, GREATEST_WORD / right.detail];
      this.push(left).i64(least).op('i64.sub').i64(BigInt.asIntN(64, greatest - least)).op('i64.gt_u');
      return;
    }
    this.push(left).op('f64.convert_i64_s');
    this.push(right).op('f64.convert_i64_s').op('f64.mul');
    this.push(left);
    this.push(right).op('i64.mul').op('f64.convert_i64_s').op('f64.sub').op('f64.abs').f64(2 ** 62).op('f64.gt');
  }

  /** From four products of halves, as in Warren's "Hacker's Delight". `shift` takes a high half. */
  private multiplyHigh(left: Instruction, right: Instruction, shift: Mnemonic): CodeWriter {
    const middle = (this.temporary ??= this.writer.newLocal('i64'));
    const low = (value: Instruction): CodeWriter => this.push(value).i64(LOW_HALF).op('i64.and');
    const high = (value: Instruction): CodeWriter => this.push(value).i64(32n).op(shift);
    const product = (ofLeft: typeof low, ofRight: typeof low): CodeWriter => {
      ofLeft(left);
      return ofRight(right).op('i64.mul');
    };
    product(low, low).i64(32n).op('i64.shr_u');
    product(high, low).op('i64.add').tee(middle).i64(LOW_HALF).op('i64.and');
    product(low, high).op('i64.add').i64(32n).op(shift).get(middle).i64(32n).op(shift).op('i64.add');
    return product(high, high).op('i64.add');
  }

  /** Exchanges neighbouring bytes, then pairs of them, then the halves. */
  private swapBytes(value: Instruction): CodeWriter {
    const word = (this.temporary ??= this.writer.newLocal('i64'));
    const writer = this.push(value);
    for (const [bits, mask] of [[8n, 0x00ff_00ff_00ff_00ffn], [16n, 0x0000_ffff_0000_ffffn]]) {
      writer.tee(word).i64(mask).op('i64.and').i64(bits).op('i64.shl');
      writer.get(word).i64(bits).op('i64.shr_u').i64(mask).op('i64.and').op('i64.or');
    }
    return writer.i64(32n).op('i64.rotl');
  }
}
