/** The routines that start a program, change stacks and escape from calls, and the data that they use. */
import { instance, type MachineInstruction, OVERFLOW_WORDS, WORD_BYTES } from '../../backend/code.ts';
import { bankOfRegister, type Routine, WORDS } from '../../backend/description.ts';
import type { Data, SymbolAddress } from '../../low/ir.ts';
import { STACK_ALIGNMENT } from './frames.ts';
import { formFor, IDIOMS, NAMED } from './instructions.ts';
import { OVERFLOW_AREA, R11, R8, R9, RAX, RCX, RDI, RDX, RSI, RSP, THAW } from './registers.ts';
import { vectorConstants, vectorRoutines } from './vectors.ts';

/** Points at the innermost handler record, which is the word for the next one out and a return address. */
const HANDLER: SymbolAddress = { name: 'thaw.handler', offset: 0 };

const named = (name: string): SymbolAddress => ({ name, offset: 0 });
const move = (d: number, b: number): MachineInstruction => instance(IDIOMS.move[WORDS], { d, b });
const push = (b: number): MachineInstruction => instance(NAMED.push, { b });

function clear(d: number): MachineInstruction {
  return instance(bankOfRegister(d) === WORDS ? NAMED.constant : NAMED.floatZero, { d });
}

function alignStack(): MachineInstruction {
  return instance(formFor('and {d}, {i}', 'i8'), { d: RSP, immediate: BigInt(-STACK_ALIGNMENT) });
}

/** The kernel leaves argc and argv on the stack, and the loader leaves its own exit routine in rdx. */
function start(): MachineInstruction[] {
  return [
    move(R9, RDX),
    instance(NAMED.pop, { d: RSI }),
    move(RDX, RSP),
    alignStack(),
    push(RAX),
    push(RSP),
    clear(R8),
    clear(RCX),
    instance(NAMED.lea, { d: RDI, symbol: named('start.main') }),
    instance(IDIOMS.call.imported, { symbol: named('c.__libc_start_main') }),
    instance(IDIOMS.trap),
  ];
}

/** (top, code). The call has no stack map, so a walk ends at it. */
function callOnStack(): MachineInstruction[] {
  return [
    move(RAX, RSP),
    move(RSP, RDI),
    alignStack(),
    push(RAX),
    push(RAX),
    instance(IDIOMS.call.indirect, { a: RSI }),
    instance(IDIOMS.load[WORDS], { d: RSP, base: RSP }),
    instance(IDIOMS.return),
  ];
}

/** (saveAt, stackPointer). No register outlives a call, so the stack pointer is all of the state. */
function switchStack(): MachineInstruction[] {
  return [instance(IDIOMS.store[WORDS], { base: RDI, b: RSP }), move(RSP, RSI), instance(IDIOMS.return)];
}

function leaveHandler(): MachineInstruction[] {
  return [instance(NAMED.popMemory, { symbol: HANDLER }), instance(IDIOMS.return)];
}

/** Calls the code in the callee register under a new handler record, which is all of its frame. */
function catchEscapes(): MachineInstruction[] {
  return [
    instance(NAMED.pushMemory, { symbol: HANDLER }),
    instance(IDIOMS.store[WORDS], { symbol: HANDLER, b: RSP }),
    instance(IDIOMS.call.indirect, { a: R11, stackMap: Int32Array.of(2 * WORD_BYTES, 0, 0) }),
    ...leaveHandler(),
  ];
}

function escape(): MachineInstruction[] {
  return [
    instance(NAMED.lea, { d: RDI, symbol: named(OVERFLOW_AREA) }),
    instance(NAMED.constant, { d: RCX, immediate: BigInt(OVERFLOW_WORDS) }),
    clear(RAX),
    instance(NAMED.fill),
    ...THAW.results.map(clear),
    instance(IDIOMS.load[WORDS], { d: RSP, symbol: HANDLER }),
    ...leaveHandler(),
  ];
}

export function routines(): Routine[] {
  return [
    { name: 'thaw.start', code: start() },
    { name: 'thaw.callOnStack', code: callOnStack() },
    { name: 'thaw.switchStack', code: switchStack() },
    { name: 'thaw.catch', code: catchEscapes() },
    { name: 'thaw.escape', code: escape() },
    ...vectorRoutines(),
  ];
}

export function data(): Data[] {
  return [
    { name: HANDLER.name, section: 'mutable', items: [{ kind: 'zeros', count: WORD_BYTES }] },
    { name: OVERFLOW_AREA, section: 'mutable', items: [{ kind: 'zeros', count: OVERFLOW_WORDS * WORD_BYTES }] },
    vectorConstants(),
  ];
}
