/**
 * The language in which a machine is described: registers, instructions with their effects, calling
 * conventions, and the few sequences that build frames. The rest of the back end is derived from it.
 */
import type { Machine } from '../link/object.ts';
import type { Data, Signature } from '../low/ir.ts';
import type { MachineInstruction } from './code.ts';
import type { Operator } from './select/operators.ts';

/** A register's number is its bank times `BANK_SIZE`, plus its bit in the masks of that bank. */
export const WORDS = 0;
export const FLOATS = 1;
export type Bank = typeof WORDS | typeof FLOATS;
export const BANKS: readonly Bank[] = [WORDS, FLOATS];
export const BANK_SIZE = 32;

export function bankOfRegister(register: number): Bank {
  return register < BANK_SIZE ? WORDS : FLOATS;
}

/** A class of registers, as a mask over one bank. */
export function classOf(registers: readonly number[], bank: Bank): number {
  return registers.reduce((mask, each) => (bankOfRegister(each) === bank ? mask | (1 << each % BANK_SIZE) : mask), 0);
}

export interface Register {
  /** Its name, then those of its ever narrower low parts. */
  readonly names: readonly string[];
  /** The other registers of its bank that share bits with it. */
  readonly aliases: readonly number[];
}

/** An instruction writes `d` and `e`, and reads the others. If it also reads `d`, it has no `a`. */
export type Field = 'd' | 'e' | 'a' | 'b' | 'base' | 'index';

export interface RegisterOperand {
  readonly kind: 'register';
  readonly field: Field;
  readonly bank: Bank;
  /** The class that the operand must be in, or 0 for any register. */
  readonly within: number;
}

export interface ConstantOperand {
  readonly kind: 'constant';
  readonly field: 'immediate' | 'displacement' | 'shift';
  readonly least: bigint;
  readonly most: bigint;
  /** Which words of that range it admits, if not all. Operands that share one such function keep the tables small. */
  readonly fits: Predicate | null;
}

export type Predicate = (value: bigint) => boolean;

export interface Operation {
  readonly kind: 'operation';
  /** It matches any of these. Among tests, the one that matched becomes the instruction's condition. */
  readonly operators: readonly Operator[];
  readonly operands: readonly Expression[];
}

export const flags = { kind: 'flags' } as const;
/** Any addressing mode. */
export const address = { kind: 'address' } as const;

export type Expression = RegisterOperand | ConstantOperand | Operation | typeof flags | typeof address;

/** One register transfer. A store or a jump has no destination. */
export interface Effect {
  readonly destination: RegisterOperand | typeof flags | typeof address | null;
  readonly source: Expression;
}

/** One line of a description: an instruction, or a fixed sequence of them. */
export interface Form {
  readonly effects: readonly Effect[];
  readonly syntax: string;
  readonly encoding: string;
  readonly cost: number;
  /** `d`, then `e`. When there are both, neither shares a register with an input. */
  readonly outputs: readonly RegisterOperand[];
  /** It reads `d` before it writes it. */
  readonly tied: boolean;
  /** Tests that the flags answer afterwards, about the first effect, its operands and zero. Selection ignores them. */
  readonly answers: readonly Operation[];
  readonly near: Near | null;
}

/** A shorter encoding, for when the target or the literal is at most `reach` bytes from the instruction's start. */
export interface Near {
  readonly encoding: string;
  readonly reach: number;
  /** One that is shorter still. */
  readonly near?: Near;
}

export function register(field: Field, bank: Bank, ...only: number[]): RegisterOperand {
  return { kind: 'register', field, bank, within: classOf(only, bank) };
}

export function constant(
  field: ConstantOperand['field'], least: bigint, most: bigint, fits: Predicate | null = null,
): ConstantOperand {
  return { kind: 'constant', field, least, most, fits };
}

export function admits({ least, most, fits }: ConstantOperand, value: bigint): boolean {
  return value >= least && value <= most && (fits === null || fits(value));
}

export function op(operators: Operator | readonly Operator[], ...operands: Expression[]): Operation {
  return { kind: 'operation', operators: typeof operators === 'string' ? [operators] : operators, operands };
}

export function set(destination: Effect['destination'], source: Expression): Effect {
  return { destination, source };
}

/** An operation that is done for its own sake. */
export function act(operator: Operator, ...operands: Expression[]): Effect {
  return set(null, op(operator, ...operands));
}

/** Leaves a register with no useful value. */
export function spoil(scratch: RegisterOperand): Effect {
  return set(scratch, op('unknown'));
}

function findOutput(expression: Expression): RegisterOperand | undefined {
  if (expression.kind === 'register') return expression.field === 'd' ? expression : undefined;
  return expression.kind === 'operation' ? expression.operands.map(findOutput).find(Boolean) : undefined;
}

export function form(
  effect: Effect | readonly Effect[], syntax: string, encoding: string, cost: number, near: Form['near'] = null,
): Form {
  const effects = 'source' in effect ? [effect] : effect;
  const outputs: RegisterOperand[] = [];
  for (const { destination } of effects) {
    if (destination?.kind === 'register') outputs[destination.field === 'd' ? 0 : 1] = destination;
  }
  const tied = findOutput(effects[0].source) !== undefined;
  return { effects, syntax, encoding, cost, outputs, tied, answers: [], near };
}

export function answering(plain: Form, tests: (result: Expression) => Operation[]): Form {
  return { ...plain, answers: tests(plain.effects[0].source) };
}

/** An addressing mode: a form that only fills in the fields of another. */
export function mode(source: Expression, cost: number): Form {
  return form(set(address, source), '', '', cost);
}

export interface Convention {
  /** Each value takes the next register of its bank. */
  readonly parameters: readonly number[];
  readonly results: readonly number[];
  /** The symbol of the area for values that find no register, or null if they go on the stack. */
  readonly overflow: string | null;
  readonly calleeSaved: readonly number[];
  /** The register that tells a variadic callee how many floats it has been passed in registers. */
  readonly floatCount: number | null;
  /** A float that is variadic, or that finds no register of its own bank, is passed as a word. */
  readonly floatsInWords?: boolean;
  /** The upper half of a 32-bit value is its sign, or for a single all ones. */
  readonly fillsHalves?: boolean;
}

export interface FrameNeeds {
  /** Bytes at the stack pointer. */
  readonly bytes: number;
  readonly saved: readonly number[];
  readonly watermark: boolean;
  /** The stack pointer must be fit for a call, and the return address must be in the frame's top word. */
  readonly aligned: boolean;
}

/** Code that moves the stack pointer down by `size` bytes, and back. */
export interface StackArea {
  readonly size: number;
  readonly open: readonly MachineInstruction[];
  readonly close: readonly MachineInstruction[];
}

export interface Frames {
  /** Its size is the distance to the caller's base. */
  frame(needs: FrameNeeds): StackArea;
  /** Keeps registers below the frame during one call, each at its offset from the new stack pointer. */
  preserve(registers: readonly number[]): StackArea & { readonly offsets: readonly number[] };
  /** Compares the stack pointer with the word at a symbol. The last instruction jumps if it is below. */
  checkStack(limit: string): MachineInstruction[];
}

/** The forms that the back end uses by their purpose. Those in pairs are by bank. */
export interface Idioms {
  /** From `b` to `d`. */
  readonly move: readonly [Form, Form];
  /** `a` with `b`. */
  readonly exchange: readonly [Form, Form];
  readonly load: readonly [Form, Form];
  /** From `b`. */
  readonly store: readonly [Form, Form];
  readonly goto: Form;
  readonly trap: Form;
  readonly return: Form;
  readonly call: CalleeForms;
  readonly jump: CalleeForms;
}

export interface CalleeForms {
  readonly direct: Form;
  readonly imported: Form;
  /** The address is in `a`. */
  readonly indirect: Form;
}

/** Where an encoder writes. */
export interface Output {
  readonly length: number;
  byte(value: number): void;
  patch(at: number, value: number): void;
  /** The field that starts here refers to the instruction's literal, target or symbol. */
  refer(kind: number, instruction: MachineInstruction): void;
}

/** A piece of code that the low IR cannot express. */
export interface Routine {
  readonly name: string;
  readonly code: readonly MachineInstruction[];
  /** For each jump in the code, the instruction that it goes to. */
  readonly jumps?: ReadonlyMap<MachineInstruction, MachineInstruction>;
}

export interface Description {
  readonly machine: Machine;
  /** By number. */
  readonly registers: readonly Register[];
  /** In order of preference. */
  readonly allocatable: readonly number[];
  readonly stackPointer: number;
  /** Two word registers that carry no argument or result and that no callee saves. */
  readonly calleeRegister: number;
  readonly scratchRegister: number;
  /** Instructions and addressing modes. */
  readonly forms: readonly Form[];
  /** Forms that only the Combiner chooses, since they change the flags where selection does not expect it. */
  readonly refinements: readonly Form[];
  keepsFlags(form: Form): boolean;
  readonly idioms: Idioms;
  readonly conventions: Readonly<Record<Signature['convention'], Convention>>;
  readonly frames: Frames;
  readonly loopAlignment: number;
  /** On a core that issues in order: how many instructions must stand between a load and its use, or it stalls. */
  readonly loadDelay?: number;
  encode(encoding: string, instruction: MachineInstruction, output: Output): void;
  /** Simpler instructions for one that cannot be encoded, or else null. The last of them jumps or calls if it does. */
  legalize?(instruction: MachineInstruction): MachineInstruction[] | null;
  /** In place of those, longer pieces of which the first only makes an address, and may move out of a loop. */
  expose?(instruction: MachineInstruction): MachineInstruction[] | null;
  /** One instruction that does the work of two neighbours, if there is one. */
  fuse?(first: MachineInstruction, second: MachineInstruction): MachineInstruction | null;
  /** Writes instructions that do nothing. */
  pad(bytes: number, output: Output): void;
  /** Fills in a form's syntax. `label` names the instruction's literal or target, if it has one. */
  spell(instruction: MachineInstruction, label: string): string;
  /** What starts a comment in its assembly language, if not `#`. */
  readonly commentMark?: string;
  /** `thaw.start`, `thaw.callOnStack`, `thaw.switchStack`, `thaw.catch`, `thaw.escape` and those for vectors. */
  routines(): Routine[];
  data(): Data[];
}
