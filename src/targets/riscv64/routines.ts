/** The routines that start a program, change stacks and escape from calls, and the data that they use. */
import { instance, type MachineInstruction, type Operands, OVERFLOW_WORDS, WORD_BYTES } from '../../backend/code.ts';
import { bankOfRegister, type Routine, WORDS } from '../../backend/description.ts';
import type { Data, SymbolAddress } from '../../low/ir.ts';
import { adjustStack, restore, save, STACK_ALIGNMENT } from './frames.ts';
import { IDIOMS, NAMED } from './instructions.ts';
import { A0, A1, A2, A3, A4, A5, A6, OVERFLOW_AREA, RA, SP, T0, T1, T2, THAW, ZERO } from './registers.ts';

const named = (name: string, offset = 0): SymbolAddress => ({ name, offset });

/** Points at the innermost handler record, which is the word for the next one out and a return address. */
const HANDLER = named('thaw.handler');
const RECORD_BYTES = 2 * WORD_BYTES;

const move = (d: number, b: number): MachineInstruction => instance(IDIOMS.move[WORDS], { d, b });
const load = (d: number, from: Operands): MachineInstruction => instance(IDIOMS.load[WORDS], { d, ...from });
const store = (b: number, to: Operands): MachineInstruction => instance(IDIOMS.store[WORDS], { b, ...to });
const locate = (d: number, what: Operands): MachineInstruction => instance(NAMED.address, { d, ...what });

function clear(d: number): MachineInstruction {
  return instance(bankOfRegister(d) === WORDS ? NAMED.constant : NAMED.floatZero, { d });
}

function stackBelow(a: number): MachineInstruction {
  return instance(NAMED.mask, { d: SP, a, immediate: BigInt(-STACK_ALIGNMENT) });
}

/** The kernel leaves argc and argv on the stack, and the loader leaves its own exit routine in a0. */
function start(): MachineInstruction[] {
  return [
    move(A5, A0),
    locate(A0, { symbol: named('start.main') }),
    load(A1, { base: SP }),
    locate(A2, { base: SP, displacement: WORD_BYTES }),
    clear(A3),
    clear(A4),
    stackBelow(SP),
    move(A6, SP),
    instance(IDIOMS.call.imported, { symbol: named('c.__libc_start_main') }),
    instance(IDIOMS.trap),
  ];
}

/** (top, code). The call has no stack map, so a walk ends at it. */
function callOnStack(): MachineInstruction[] {
  return [
    move(T0, SP),
    stackBelow(A0),
    ...adjustStack(-STACK_ALIGNMENT),
    save(T0, 0),
    save(RA, WORD_BYTES),
    instance(IDIOMS.call.indirect, { a: A1 }),
    restore(RA, WORD_BYTES),
    restore(SP, 0),
    instance(IDIOMS.return),
  ];
}

/** (saveAt, stackPointer). No register outlives a call, so all of the state is a pointer to a return address. */
function switchStack(): MachineInstruction[] {
  return [
    locate(T0, { base: SP, displacement: -WORD_BYTES }),
    move(T2, RA),
    load(RA, { base: A1 }),
    locate(A1, { base: A1, displacement: WORD_BYTES }),
    stackBelow(A1),
    store(T2, { base: T0 }),
    store(T0, { base: A0 }),
    instance(IDIOMS.return),
  ];
}

function leaveHandler(): MachineInstruction[] {
  return [
    restore(T2, 0),
    store(T2, { symbol: HANDLER }),
    restore(RA, WORD_BYTES),
    ...adjustStack(RECORD_BYTES),
    instance(IDIOMS.return),
  ];
}

/** Calls the code in the callee register under a new handler record, which is all of its frame. */
function catchEscapes(): MachineInstruction[] {
  return [
    ...adjustStack(-RECORD_BYTES),
    save(RA, WORD_BYTES),
    load(T2, { symbol: HANDLER }),
    save(T2, 0),
    store(SP, { symbol: HANDLER }),
    instance(IDIOMS.call.indirect, { a: T1, stackMap: Int32Array.of(RECORD_BYTES, 0, 0) }),
    ...leaveHandler(),
  ];
}

function escape(): Routine {
  const clearWord = store(ZERO, { base: A0 });
  const again = instance(NAMED.branch, { a: A0, b: A1, condition: 'ne' });
  const code = [
    locate(A0, { symbol: named(OVERFLOW_AREA) }),
    locate(A1, { symbol: named(OVERFLOW_AREA, OVERFLOW_WORDS * WORD_BYTES) }),
    clearWord,
    locate(A0, { base: A0, displacement: WORD_BYTES }),
    again,
    ...THAW.results.map(clear),
    load(SP, { symbol: HANDLER }),
    ...leaveHandler(),
  ];
  return { name: 'thaw.escape', code, jumps: new Map([[again, clearWord]]) };
}

export function routines(): Routine[] {
  return [
    { name: 'thaw.start', code: start() },
    { name: 'thaw.callOnStack', code: callOnStack() },
    { name: 'thaw.switchStack', code: switchStack() },
    { name: 'thaw.catch', code: catchEscapes() },
    escape(),
    { name: 'thaw.hasVectors', code: [clear(A0), instance(IDIOMS.return)] },
    ...['scanSet', 'scanPair', 'mapRows'].map((name) => ({ name: `thaw.${name}`, code: [instance(IDIOMS.trap)] })),
  ];
}

export function data(): Data[] {
  return [
    { name: HANDLER.name, section: 'mutable', items: [{ kind: 'zeros', count: WORD_BYTES }] },
    { name: OVERFLOW_AREA, section: 'mutable', items: [{ kind: 'zeros', count: OVERFLOW_WORDS * WORD_BYTES }] },
  ];
}
