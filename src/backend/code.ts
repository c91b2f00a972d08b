/**
 * Machine code before it is encoded. An operand is a number: a register, or from `FIRST_VARIABLE` up
 * a variable, which stands for a register of one bank or for a slot in the frame.
 */
import type { Origin, SymbolAddress } from '../low/ir.ts';
import { BANK_SIZE, type Bank, type Convention, type Field, type Form } from './description.ts';
import type { Operator } from './select/operators.ts';

export const NONE = -1;
export const FIRST_VARIABLE = 2 * BANK_SIZE;
export const SLOTS = 2;
export const WORD_BYTES = 8;
/** The size of the static area through which a convention passes what finds no register. */
export const OVERFLOW_WORDS = 2048;

/** Where each field that a form reads stands among its `uses`. */
export const USE_INDEX = { d: 0, e: NONE, a: 0, b: 1, base: 2, index: 3 } as const satisfies Record<Field, number>;

/** A pointer that a call's stack map lists. */
export interface RootPlaces {
  /** Indices into the call's `kept`. Without a tag, it is a string of `length` bytes, or else an object. */
  readonly pointer: number;
  readonly tag: number;
  readonly length: number | null;
  /** A slot that may hold a second copy of a pointer that is in a register. */
  home: number;
}

/** A word that a call observes: an index into its `kept`, or with `NONE` there a constant. */
export interface Observed {
  readonly kept: number;
  readonly constant: number;
}

/** Where a convention puts a value: in a register, or at `~place` words into its overflow area. */
export type Place = number;

/** What a call, a tail call, a return or the entry passes, beyond its operands. */
export interface Transfer {
  readonly convention: Convention;
  /** One for each use. */
  readonly outgoing: readonly Place[];
  /** For each use that is `NONE`, the instruction that makes the constant. */
  readonly constants: readonly (MachineInstruction | null)[];
  /** One for each definition. */
  readonly incoming: readonly Place[];
  readonly roots: readonly RootPlaces[];
  /** A call with a site has a stack map, even if it is not `mapped`. */
  readonly site: number;
  readonly observed: readonly Observed[];
  /** The collector may walk through the call, so it needs a stack map. */
  readonly mapped: boolean;
  readonly returns: boolean;
  /** The call saves and restores whatever registers are live across it, which `saved` comes to list. */
  readonly preserving: boolean;
  saved: number[];
  /** By bank, the registers that the callee leaves alone. */
  readonly survivors: readonly number[];
}

export type Kind =
  | 'form'
  /** Between registers and slots. It never changes the flags. */
  | 'move'
  /** The simultaneous moves that give a successor's phis their values. */
  | 'copies'
  | 'entry' | 'call' | 'jump' | 'return';

const NO_OPERANDS: number[] = [];

export class MachineInstruction {
  /** Operands that must outlive the instruction, in a register or in a slot. Once expanded, what it passes on. */
  kept = NO_OPERANDS;
  transfer: Transfer | null = null;
  immediate = 0n;
  displacement = 0;
  /** The index is shifted left by this much. */
  shift = 0;
  /** The displacement is from the caller's base, until the size of the frame is known. */
  aboveFrame = false;
  symbol: SymbolAddress | null = null;
  /** A float or a jump table, kept after the function's code. */
  literal: number | MachineBlock[] | null = null;
  target: MachineBlock | null = null;
  condition: Operator = 'ne';
  negated = false;
  stackMap: Int32Array | null = null;
  origin: Origin | null = null;

  constructor(readonly kind: Kind, readonly form: Form | null, public defs: number[], public uses: number[]) {}

  /** The same form with other results. */
  copy(defs: number[]): MachineInstruction {
    return Object.assign(new MachineInstruction(this.kind, this.form, defs, this.uses), this, { defs });
  }

  field(field: Field): number {
    return field === 'd' ? this.defs[0] : field === 'e' ? this.defs[1] : this.uses[USE_INDEX[field]];
  }
}

export type Operands = Partial<
  Record<Field, number> & Pick<MachineInstruction, 'immediate' | 'displacement' | 'symbol' | 'condition' | 'stackMap'>
>;

/** An instruction whose operands are known. */
export function instance(form: Form, operands: Operands = {}): MachineInstruction {
  const { d = NONE, e = NONE, a = NONE, b = NONE, base = NONE, index = NONE } = operands;
  const made = new MachineInstruction('form', form, [d, e].slice(0, form.outputs.length), [a, b, base, index]);
  made.immediate = operands.immediate ?? 0n;
  made.displacement = operands.displacement ?? 0;
  made.symbol = operands.symbol ?? null;
  made.condition = operands.condition ?? 'ne';
  made.stackMap = operands.stackMap ?? null;
  return made;
}

export function move(to: number, from: number): MachineInstruction {
  return new MachineInstruction('move', null, [to], [from]);
}

export interface Loop {
  readonly parent: Loop | null;
  readonly depth: number;
}

/** The whole function counts as a loop. */
export const OUTERMOST: Loop = { parent: null, depth: 0 };

export interface MachineBlock {
  readonly id: number;
  /** With several successors, the last instruction chooses: the first of two if its condition holds. */
  code: MachineInstruction[];
  /** Until layout, no edge leads from a block with several successors to one with several predecessors. */
  successors: MachineBlock[];
  predecessors: MachineBlock[];
  readonly cold: boolean;
  /** An estimate of how often it runs, for each call of the function. */
  readonly frequency: number;
  readonly loop: Loop;
}

export class MachineFunction {
  /** Each comes after its predecessors, except along the edges that close loops. */
  blocks: MachineBlock[] = [];
  blockCount = 0;
  /** The bytes at the stack pointer that hold outgoing arguments and `stackData`. */
  fixedBytes = 0;

  /** By variable. */
  readonly banks = new Array<Bank | typeof SLOTS>(FIRST_VARIABLE).fill(0);
  /** The class that a variable must be in, or 0 for any allocatable register. */
  readonly classes = new Array<number>(FIRST_VARIABLE).fill(0);
  /** The collector may change it, so it shares a place with no other live variable, even an equal one. */
  readonly isRoot = new Array<boolean>(FIRST_VARIABLE).fill(false);
  /** It lives only around one instruction, so spilling it would gain nothing. */
  readonly isBrief = new Array<boolean>(FIRST_VARIABLE).fill(false);

  constructor(readonly name: string, readonly convention: Convention) {}

  get variableCount(): number {
    return this.banks.length;
  }

  variable(bank: Bank | typeof SLOTS, isRoot = false): number {
    this.classes.push(0);
    this.isRoot.push(isRoot);
    this.isBrief.push(false);
    return this.banks.push(bank) - 1;
  }

  briefVariable(bank: Bank, within = 0): number {
    const variable = this.variable(bank);
    this.classes[variable] = within;
    this.isBrief[variable] = true;
    return variable;
  }

  /** Leaves it to the caller to put the block among `blocks`. */
  block(cold: boolean, frequency: number, loop: Loop): MachineBlock {
    return { id: this.blockCount++, code: [], successors: [], predecessors: [], cold, frequency, loop };
  }
}

export function connect(from: MachineBlock, to: MachineBlock): void {
  from.successors = appended(from.successors, to);
  to.predecessors = appended(to.predecessors, from);
}

/** Most blocks have one or two neighbours, and `push` would reserve room for many more. */
function appended(blocks: MachineBlock[], block: MachineBlock): MachineBlock[] {
  if (blocks.length < 2) return blocks.length === 0 ? [block] : [blocks[0], block];
  blocks.push(block);
  return blocks;
}

/** Filters code in place. */
export function retain(code: MachineInstruction[], keeps: (each: MachineInstruction) => boolean): MachineInstruction[] {
  let count = 0;
  for (let at = 0; at < code.length; at++) if (keeps(code[at])) code[count++] = code[at];
  if (count < code.length) code.length = count;
  return code;
}

/** Replaces every variable that an instruction names. */
export function rename(instruction: MachineInstruction, replacement: (variable: number) => number): void {
  renameAll(instruction.defs, replacement);
  renameAll(instruction.uses, replacement);
  renameAll(instruction.kept, replacement);
}

function renameAll(operands: number[], replacement: (variable: number) => number): void {
  for (let at = 0; at < operands.length; at++) {
    if (operands[at] >= FIRST_VARIABLE) operands[at] = replacement(operands[at]);
  }
}
