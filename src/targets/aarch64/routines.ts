/** The routines that start a program, change stacks and escape from calls, and the data that they use. */
import { instance, type MachineInstruction, type Operands, OVERFLOW_WORDS, WORD_BYTES } from '../../backend/code.ts';
import { bankOfRegister, type Routine, WORDS } from '../../backend/description.ts';
import type { Data, SymbolAddress } from '../../low/ir.ts';
import { STACK } from './frames.ts';
import { IDIOMS, NAMED } from './instructions.ts';
import { PAIRS } from './memory.ts';
import { CALLEE, LINK, OVERFLOW_AREA, SCRATCH, SP, THAW, X, ZERO } from './registers.ts';
import { vectorRoutines } from './vectors.ts';

/** Points at the innermost handler record, which is the word for the next one out and a return address. */
const HANDLER: SymbolAddress = { name: 'thaw.handler', offset: 0 };
const PAIR_BYTES = 2 * WORD_BYTES;
const CLEARED_AT_ONCE = 8;

const named = (name: string): SymbolAddress => ({ name, offset: 0 });
const load = (d: number, from: Operands): MachineInstruction => instance(IDIOMS.load[WORDS], { d, ...from });
const store = (to: Operands, b: number): MachineInstruction => instance(IDIOMS.store[WORDS], { b, ...to });
const address = (d: number, of: Operands): MachineInstruction => instance(NAMED.address, { d, ...of });

function clear(d: number): MachineInstruction {
  return instance(bankOfRegister(d) === WORDS ? NAMED.piece : NAMED.floatZero, { d });
}

/** The kernel leaves argc and argv on the stack, and the loader leaves its own exit routine in x0. */
function start(): MachineInstruction[] {
  const [main, count, vector, initializer, finalizer, loaderExit, stackEnd] = X;
  return [
    instance(IDIOMS.move[WORDS], { d: loaderExit, b: X[0] }),
    address(main, { symbol: named('start.main') }),
    load(count, { base: SP }),
    address(vector, { base: SP, displacement: WORD_BYTES }),
    clear(initializer),
    clear(finalizer),
    address(stackEnd, { base: SP }),
    instance(IDIOMS.call.imported, { symbol: named('c.__libc_start_main') }),
    instance(IDIOMS.trap),
  ];
}

/** The call has no stack map, so a walk ends at it. */
function callOnStack(): MachineInstruction[] {
  const [top, code, old] = X;
  return [
    address(old, { base: SP }),
    instance(STACK.set, { a: top }),
    instance(STACK.pushWithLink, { a: old }),
    instance(IDIOMS.call.indirect, { a: code }),
    instance(STACK.popWithLink, { d: SCRATCH }),
    instance(STACK.set, { a: SCRATCH }),
    instance(IDIOMS.return),
  ];
}

/** A saved pointer points at a return address. A signal could overwrite that before the switch, so it goes last. */
function switchStack(): MachineInstruction[] {
  const [saveAt, next, own, returnAddress] = X;
  return [
    address(own, { base: SP, displacement: -WORD_BYTES }),
    instance(IDIOMS.move[WORDS], { d: returnAddress, b: LINK }),
    load(LINK, { base: next }),
    address(next, { base: next, displacement: WORD_BYTES }),
    instance(STACK.set, { a: next }),
    store({ base: own }, returnAddress),
    store({ base: saveAt }, own),
    instance(IDIOMS.return),
  ];
}

function leaveHandler(): MachineInstruction[] {
  return [instance(STACK.popWithLink, { d: SCRATCH }), store({ symbol: HANDLER }, SCRATCH), instance(IDIOMS.return)];
}

/** Calls the code in the callee register under a new handler record, which is all of its frame. */
function catchEscapes(): MachineInstruction[] {
  return [
    load(SCRATCH, { symbol: HANDLER }),
    instance(STACK.pushWithLink, { a: SCRATCH }),
    address(SCRATCH, { base: SP }),
    store({ symbol: HANDLER }, SCRATCH),
    instance(IDIOMS.call.indirect, { a: CALLEE, stackMap: Int32Array.of(PAIR_BYTES, 0, 0) }),
    ...leaveHandler(),
  ];
}

function escape(): Routine {
  const [at, left] = X;
  const clearing = Array.from({ length: CLEARED_AT_ONCE }, (_, pair) =>
    instance(PAIRS.store, { a: ZERO, b: ZERO, base: at, displacement: PAIR_BYTES * pair }));
  const again = instance(NAMED.branchOnZero, { a: left, condition: 'ne' });
  const code = [
    address(at, { symbol: named(OVERFLOW_AREA) }),
    instance(NAMED.piece, { d: left, immediate: BigInt(OVERFLOW_WORDS / 2 / CLEARED_AT_ONCE) }),
    ...clearing,
    address(at, { base: at, displacement: PAIR_BYTES * CLEARED_AT_ONCE }),
    instance(NAMED.addConstant, { d: left, a: left, immediate: -1n }),
    again,
    ...THAW.results.map(clear),
    load(SCRATCH, { symbol: HANDLER }),
    instance(STACK.set, { a: SCRATCH }),
    ...leaveHandler(),
  ];
  return { name: 'thaw.escape', code, jumps: new Map([[again, clearing[0]]]) };
}

export function routines(): Routine[] {
  return [
    { name: 'thaw.start', code: start() },
    { name: 'thaw.callOnStack', code: callOnStack() },
    { name: 'thaw.switchStack', code: switchStack() },
    { name: 'thaw.catch', code: catchEscapes() },
    escape(),
    ...vectorRoutines(),
  ];
}

export function data(): Data[] {
  return [
    { name: HANDLER.name, section: 'mutable', items: [{ kind: 'zeros', count: WORD_BYTES }] },
    { name: OVERFLOW_AREA, section: 'mutable', items: [{ kind: 'zeros', count: OVERFLOW_WORDS * WORD_BYTES }] },
  ];
}
