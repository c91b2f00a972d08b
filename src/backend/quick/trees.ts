/** Feeds the trees of the low IR to the parser. A pair is two trees, one for each half. */
import type { Instruction, InstructionOf, SymbolAddress } from '../../low/ir.ts';
import { NULL_TAG } from '../../low/layout.ts';
import { WORD_BYTES } from '../code.ts';
import { FLOATS, type Form, WORDS } from '../description.ts';
import { type Operator, TESTS } from '../select/operators.ts';
import { GOALS } from '../select/tables.ts';
import { isImport, loadOperator } from '../select/trees.ts';
import type { Target } from '../target.ts';
import type { Assembler } from './assembler.ts';
import type { RegisterManager } from './manager.ts';
import { Parser } from './parser.ts';
import type { Survey } from './survey.ts';
import { SYMBOLS } from './tables.ts';
import { Virtual } from './virtual.ts';

/** A word that is at hand: one instruction brings it to any register. */
export type Operand = Virtual | bigint | SymbolAddress;

/** A pair's payload counts as a word. */
export const WHOLE = 0;
export const TAG = 1;
type Part = typeof WHOLE | typeof TAG;

const UNDEFINED_TAG = BigInt(NULL_TAG);

export class Trees {
  /** Where each `stackData` is, from the stack pointer. */
  readonly frameOffsets = new Map<Instruction, number>();
  private readonly parser: Parser;
  private readonly addressForm: Form;
  private readonly constantForm: (value: bigint) => Form;

  constructor(
    private readonly survey: Survey,
    target: Target,
    private readonly registers: RegisterManager,
    private readonly code: Assembler,
    private readonly frameSize: () => number,
  ) {
    this.parser = new Parser(target, registers, code);
    this.addressForm = this.parser.formFor(SYMBOLS.symbol);
    this.constantForm = (value) => this.parser.formForConstant(value);
  }

  operand(value: Instruction, part: Part): Operand {
    return this.atHand(value, part) ?? this.parse(value, part);
  }

  /** Computes a value in its own place, for its virtual. */
  computation(value: Instruction, part: Part): Operand {
    return this.simple(value, part) ?? this.parse(value, part);
  }

  bring(register: number, operand: Operand): void {
    if (typeof operand === 'bigint') this.code.constant(register, operand, this.constantForm);
    else if (operand instanceof Virtual) this.registers.copy(register, operand);
    else this.code.address(register, operand, this.addressForm);
  }

  store({ args: [address, stored], detail }: InstructionOf<'store'>): void {
    const { parser } = this;
    if (stored.type === 'pair') return this.storePair(address, stored);
    const width = stored.type === 'word' ? detail.width : WORD_BYTES;
    parser.begin(GOALS.statement);
    parser.operator(stored.type === 'float' ? 'storeFloat' : `store${width}`);
    this.feed(address, WHOLE);
    this.feed(stored, WHOLE);
    parser.end();
  }

  branch(condition: Instruction, label: number, negated: boolean): void {
    this.parser.begin(GOALS.statement);
    this.parser.operator('branch');
    this.feedTest(condition);
    this.parser.endBranch(label, negated);
  }

  compareAndBranch(test: Operator, left: Operand, right: bigint, label: number): void {
    const { parser } = this;
    parser.begin(GOALS.statement);
    parser.operator('branch');
    parser.operator(test);
    this.feedOperand(left);
    parser.constant(right);
    parser.endBranch(label, false);
  }

  /** Everything is computed before the first half is stored, which might change it. */
  private storePair(address: Instruction, pair: Instruction): void {
    const { parser } = this;
    const { op, args, id } = address;
    const offset = op === 'add' && !this.survey.values[id] && args[1].op === 'constant' ? args[1].detail : null;
    const base = this.operand(offset === null ? address : args[0], WHOLE);
    if (base instanceof Virtual) base.once = false;
    const halves = [this.operand(pair, TAG), this.operand(pair, WHOLE)];
    for (let half = 0; half < halves.length; half++) {
      parser.begin(GOALS.statement);
      parser.operator('store8');
      parser.operator('add');
      this.feedOperand(base);
      parser.constant(BigInt.asIntN(64, (offset ?? 0n) + BigInt(half * WORD_BYTES)));
      this.feedOperand(halves[half]);
      parser.end();
    }
  }

  private parse(value: Instruction, part: Part): Virtual {
    this.parser.begin(value.type === 'float' ? FLOATS : WORDS);
    this.feedOperation(value, part);
    return this.parser.end();
  }

  private atHand(value: Instruction, part: Part): Operand | null {
    const virtual = this.survey.values[value.id];
    if (virtual === undefined) return this.simple(value, part);
    return part === TAG ? virtual.tag : virtual;
  }

  /** What an instruction gives, if that takes no code. */
  private simple(value: Instruction, part: Part): Operand | null {
    const { args } = value;
    switch (value.op) {
      case 'get': {
        const virtual = this.survey.variables[value.detail.id];
        return (part === TAG ? virtual?.tag : virtual) ?? null;
      }
      case 'constant':
        return value.detail;
      case 'symbol':
        return isImport(value.detail.name) ? null : value.detail;
      case 'pair':
      case 'slice':
        if (part === TAG) return this.atHand(args[0], WHOLE);
        return args[1].type === 'float' ? null : this.atHand(args[1], WHOLE);
      case 'tag':
        return this.atHand(args[0], TAG);
      case 'payload':
      case 'cast':
        return value.type === 'float' ? null : this.atHand(args[0], WHOLE);
      case 'undefined':
        return value.type === 'float' ? null : part === TAG ? UNDEFINED_TAG : 0n;
      default:
        return null;
    }
  }

  private feed(value: Instruction, part: Part): void {
    const operand = this.atHand(value, part);
    if (operand === null) this.feedOperation(value, part);
    else this.feedOperand(operand);
  }

  private feedOperand(operand: Operand): void {
    if (typeof operand === 'bigint') this.parser.constant(operand);
    else this.parser.shift(operand instanceof Virtual ? operand.bank : SYMBOLS.symbol, operand);
  }

  private feedTest(condition: Instruction): void {
    if (TESTS.has(condition.op) && !this.survey.values[condition.id]) return this.feedOperation(condition, WHOLE);
    this.parser.operator('ne');
    this.feed(condition, WHOLE);
    this.parser.constant(0n);
  }

  private feedOperation(value: Instruction, part: Part): void {
    const { parser } = this;
    const { args } = value;
    switch (value.op) {
      case 'load': {
        const isPayload = value.type === 'pair' && part === WHOLE;
        parser.operator(loadOperator(value.type, value.detail));
        if (isPayload) parser.operator('add');
        this.feed(args[0], WHOLE);
        if (isPayload) parser.constant(BigInt(WORD_BYTES));
        return;
      }
      case 'pair':
      case 'slice':
        if (part === WHOLE && args[1].type === 'float') parser.operator('floatBits');
        return this.feed(args[part === TAG ? 0 : 1], WHOLE);
      case 'tag':
        return this.feed(args[0], TAG);
      case 'payload':
      case 'cast':
        if (value.type === 'float') parser.operator('floatFromBits');
        return this.feed(args[0], WHOLE);
      case 'select':
        parser.operator(value.type === 'float' ? 'fselect' : 'select');
        this.feedTest(args[0]);
        parser.operator('arms');
        this.feed(args[1], part);
        return this.feed(args[2], part);
      case 'symbol':
        if (value.detail.offset !== 0) parser.operator('add');
        parser.shift(SYMBOLS.import, { name: value.detail.name, offset: 0 });
        if (value.detail.offset !== 0) parser.constant(BigInt(value.detail.offset));
        return;
      case 'undefined':
        return parser.operator('floatZero');
      case 'floatConstant':
        return parser.shift(SYMBOLS.floatConstant, value.detail);
      case 'stackData':
        return parser.shift(SYMBOLS.frame, this.frameOffsets.get(value) ?? 0);
      case 'callerFrame':
        return parser.shift(SYMBOLS.frame, this.frameSize());
      case 'constant': case 'parameter': case 'phi': case 'result': case 'call': case 'store': case 'get': case 'set':
        throw new Error(`The quick tier cannot compute ${value.op}.`);
      default:
        parser.operator(value.op);
        for (let at = 0; at < args.length; at++) this.feed(args[at], WHOLE);
    }
  }
}
