/**
 * Rewrites blocks one instruction at a time, folding each as it is placed. Most passes are a walk
 * that feeds a folder, so none of them leaves work that a local rule could do.
 */
import { newInstruction } from '../builder.ts';
import { keepOnlyEdge } from '../graph/edges.ts';
import { Replacements } from '../graph/uses.ts';
import type { Block, Instruction, LowFunction, Op, SymbolAddress, Type } from '../ir.ts';
import { Constants, isConstant } from './constants.ts';
import {
  evaluateBinary, evaluateUnary, highestBit, isBinaryOperator, isUnaryOperator, type Scalar,
} from './evaluate.ts';
import { matches, rulesFor, type Term } from './match.ts';
import { soleValue } from './phis.ts';
import { isExact, Knowledge } from './ranges.ts';
import { alreadyWide, withoutWidening } from './widening.ts';

/** Each operator that gives the same result as another does with the operands exchanged. */
const EXCHANGED: ReadonlyMap<Op, Op> = new Map<Op, Op>([
  ...(['add', 'mul', 'and', 'or', 'xor', 'umulHigh', 'eq', 'ne', 'addOverflows', 'mulOverflows'] as const)
    .map((op) => [op, op] as const),
  ['lt', 'gt'], ['gt', 'lt'], ['le', 'ge'], ['ge', 'le'],
  ['ult', 'ugt'], ['ugt', 'ult'], ['ule', 'uge'], ['uge', 'ule'],
]);

const FARTHEST_OFFSET = 2 ** 24;

export function isCommutative(op: Op): boolean {
  return EXCHANGED.get(op) === op;
}

function scalarOf(value: Instruction): Scalar | undefined {
  return value.op === 'constant' || value.op === 'floatConstant' ? value.detail : undefined;
}

export class Folder {
  readonly replacements: Replacements;
  readonly constants: Constants;
  /** Where instructions are placed. */
  block: Block;
  private readonly bound: Instruction[] = [];

  constructor(readonly owner: LowFunction, readonly known = new Knowledge()) {
    this.replacements = new Replacements(owner);
    this.constants = new Constants(owner, this.replacements);
    this.block = owner.blocks[0];
  }

  /** Empties a block, to be filled again, and gives what it held. */
  reopen(block: Block): Instruction[] {
    const { body } = block;
    block.body = [];
    this.block = block;
    return body;
  }

  /** Puts back an instruction of a reopened block, or has its uses take a simpler value. */
  keep(instruction: Instruction): void {
    this.replacements.resolveAll(instruction.args);
    const value = this.add(instruction);
    if (value !== instruction) this.replacements.replace(instruction, value);
  }

  /** Gives a simpler value than the instruction, or else places it. */
  add(instruction: Instruction): Instruction {
    return this.simplify(instruction) ?? this.place(instruction);
  }

  emit(op: Op, type: Type, ...args: Instruction[]): Instruction {
    return this.add(newInstruction(this.owner, this.block, op, type, args, null));
  }

  /** Places an instruction that does not fold, and gives its value. */
  protected place(instruction: Instruction): Instruction {
    instruction.block = this.block;
    this.block.body.push(instruction);
    return instruction;
  }

  /** `complete` says that the values on every incoming edge have been folded already. */
  foldPhis(block: Block, complete: boolean): void {
    for (const phi of block.phis) {
      this.replacements.resolveAll(phi.args);
      const value = (complete ? soleValue(phi) : null) ?? this.knownWord(phi);
      if (value) this.replacements.replace(phi, value);
    }
  }

  foldExit(): void {
    const { block } = this;
    const { args, op } = block.exit;
    this.replacements.resolveAll(args);
    if (op !== 'branch' && op !== 'switch') return;
    const choice = this.known.choice(block, args[0]);
    if (choice >= 0) keepOnlyEdge(block, choice);
  }

  /** Every pass that makes a folder ends with this. */
  finish(): void {
    this.constants.place();
    this.replacements.apply();
  }

  private knownWord(value: Instruction): Instruction | null {
    if (value.type !== 'word') return null;
    const range = this.known.range(value);
    return isExact(range) ? this.constants.word(range.low) : null;
  }

  private simplify(instruction: Instruction): Instruction | null {
    const { args } = instruction;
    switch (instruction.op) {
      case 'constant':
      case 'floatConstant':
      case 'symbol':
      case 'undefined':
        return this.constants.intern(instruction);
      case 'pair':
        return isConstant(instruction) ? this.constants.intern(instruction) : null;
      case 'tag':
        return args[0].op === 'pair' ? args[0].args[0] : this.knownWord(instruction);
      case 'payload':
        return this.simplifyPayload(args[0], instruction.type);
      case 'cast':
        return args[0].type === instruction.type ? args[0] : null;
      case 'select': {
        const truth = this.known.truth(args[0]);
        return truth === undefined ? this.applyRules(instruction) : args[truth ? 1 : 2];
      }
      case 'store':
        args[1] = withoutWidening(args[1], instruction.detail.width);
        return null;
      case 'call': case 'result': case 'load': case 'slice': case 'parameter':
      case 'get': case 'set': case 'stackData': case 'callerFrame':
        return null;
      default:
        return this.evaluate(instruction) ?? this.knownWord(instruction)
          ?? this.exchange(instruction) ?? alreadyWide(instruction, this.known) ?? this.halve(instruction)
          ?? this.applyRules(instruction);
    }
  }

  /** Dividing by a power of two is a shift if the dividend is not negative, which only some passes can tell. */
  private halve({ op, args: [left, right] }: Instruction): Instruction | null {
    if ((op !== 'div' && op !== 'rem') || right.op !== 'constant') return null;
    const divisor = right.detail;
    if (divisor < 2n || (divisor & (divisor - 1n)) !== 0n || this.known.range(left).low < 0n) return null;
    if (op === 'rem') return this.emit('and', 'word', left, this.constants.word(divisor - 1n));
    return this.emit('shr', 'word', left, this.constants.word(BigInt(highestBit(divisor))));
  }

  /** The address in a `slice` is not given back: the pair may have crossed a safepoint since. */
  private simplifyPayload(pair: Instruction, type: Type): Instruction | null {
    if (pair.op === 'undefined') return this.constants.undefined(type);
    if (pair.op !== 'pair' || type === 'derived') return null;
    const payload = pair.args[1];
    if (payload.type === type) return payload;
    if (payload.op !== 'constant' || payload.detail !== 0n || type === 'float') return null;
    return type === 'ref' ? this.constants.zeroRef() : this.constants.word(0n);
  }

  private evaluate({ op, type, args }: Instruction): Instruction | null {
    if (op === 'add' && args[0].op === 'symbol' && args[1].op === 'constant' && type === 'word') {
      return this.displace(args[0].detail, args[1].detail);
    }
    const left = scalarOf(args[0]);
    const right = scalarOf(args[args.length - 1]);
    if (left === undefined || right === undefined || type === 'derived') return null;
    const value = isBinaryOperator(op) ? evaluateBinary(op, left, right)
      : isUnaryOperator(op) ? evaluateUnary(op, left) : undefined;
    if (typeof value === 'bigint') return Number.isNaN(left) && op === 'floatBits' ? null : this.constants.word(value);
    // The bits of a NaN are the machine's to choose.
    return value === undefined || Number.isNaN(value) ? null : this.constants.float(value);
  }

  /** The address of an import is not known until the program is loaded. */
  private displace({ name, offset }: SymbolAddress, bytes: bigint): Instruction | null {
    const address = { name, offset: offset + Number(bytes) };
    if (name.startsWith('c.') || Math.abs(address.offset) > FARTHEST_OFFSET) return null;
    return this.constants.intern(newInstruction(this.owner, this.block, 'symbol', 'word', [], address));
  }

  private exchange({ op, type, args }: Instruction): Instruction | null {
    if (args[0].op !== 'constant' || type !== 'word') return null;
    const exchanged = EXCHANGED.get(op);
    return exchanged && args[1].op !== 'constant' ? this.emit(exchanged, type, args[1], args[0]) : null;
  }

  private applyRules({ op, type, args }: Instruction): Instruction | null {
    const rules = rulesFor(op);
    if (!rules) return null;
    for (const { operands, result } of rules) {
      if (!matches(operands, args, this.bound, this.known)) continue;
      if (result.kind !== 'again' || this.bound[result.slot].type === type) {
        return this.build(result, type, this.bound.slice());
      }
    }
    return null;
  }

  /** The inner operators of a rule's result all give words. */
  private build(term: Term, type: Type, bound: readonly Instruction[]): Instruction {
    if (term.kind === 'word') return this.constants.word(term.value);
    if (term.kind !== 'operator') return bound[term.slot];
    return this.emit(term.op, type, ...term.args.map((argument) => this.build(argument, 'word', bound)));
  }
}
