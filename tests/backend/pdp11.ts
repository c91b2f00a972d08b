/** As much of the PDP-11 as the papers' examples use. Its word plays the part of the IR's, and it has 32 registers. */
import { instance, type MachineInstruction, NONE, type Operands, USE_INDEX } from '../../src/backend/code.ts';
import {
  act, address, answering, constant, type Description, type Expression, type Field, flags, type Form, form, mode, op,
  register, set, WORDS,
} from '../../src/backend/description.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';

const [d, e, a, b, base] = (['d', 'e', 'a', 'b', 'base'] as const).map((name) => register(name, WORDS));
const immediate = constant('immediate', -32768n, 32767n);
const displacement = constant('displacement', -32768n, 32767n);
const exactly = (value: bigint): Expression => constant('immediate', value, value);
const memory = op('load8', address);
const below = op('add', d, exactly(-2n));
const tested = (value: Expression) => op(['eq', 'ne'], value, exactly(0n));

const setting = (source: Expression, syntax: string, cost: number): Form =>
  answering(form(set(d, source), syntax, '', cost), (result) => [tested(result)]);

export const PDP = {
  move: setting(b, 'MOV {b},{d}', 2),
  constant: setting(immediate, 'MOV #{i},{d}', 3),
  load: setting(memory, 'MOV {m},{d}', 4),
  add: setting(op('add', d, b), 'ADD {b},{d}', 2),
  addConstant: setting(op('add', d, immediate), 'ADD #{i},{d}', 3),
  double: setting(op('shl', d, exactly(1n)), 'ASL {d}', 2),
  store: form(act('store8', address, b), 'MOV {b},{m}', '', 4),
  clear: form(act('store8', address, exactly(0n)), 'CLR {m}', '', 4),
  copy: form(act('store8', address, op('load8', a)), 'MOV ({a}),{m}', '', 5),
  copyIndexed: form(act('store8', address, op('load8', op('add', a, immediate))), 'MOV {i}({a}),{m}', '', 6),
  push: form([act('store8', below, b), set(d, below)], 'MOV {b},-({d})', '', 5),
  pushZero: form([act('store8', below, exactly(0n)), set(d, below)], 'CLR -({d})', '', 5),
  pop: answering(
    form([set(d, op('add', d, exactly(2n))), set(e, op('load8', d))], 'MOV ({d})+,{e}', '', 5),
    () => [tested(op('load8', d))],
  ),
  test: form(set(flags, tested(a)), 'TST {a}', '', 2),
  testMemory: form(set(flags, tested(memory)), 'TST {m}', '', 4),
  branch: form(act('branch', flags), 'B{cc}', '', 2),
  goto: form(act('goto'), 'BR', '', 2),
  call: form(act('call', op('symbol')), 'JSR', '', 4),
  return: form(act('return'), 'RTS', '', 4),
};

function spell(instruction: MachineInstruction): string {
  const { immediate: value, displacement: offset, condition, negated } = instruction;
  const start = instruction.field('base');
  const fields: Record<string, string> = {
    i: String(value),
    m: start === NONE ? String(offset) : `${offset || ''}(R${start})`,
    cc: (condition === 'eq') !== negated ? 'EQ' : 'NE',
  };
  const syntax = instruction.form?.syntax ?? '';
  return syntax.replace(/\{(\w+)\}/g, (_, name: string) => fields[name] ?? `R${instruction.field(name as Field)}`);
}

export const pdp11: Description = {
  ...x86,
  stackPointer: 31,
  forms: [mode(base, 0), mode(op('add', base, displacement), 0), mode(displacement, 0), ...Object.values(PDP)],
  refinements: [],
  keepsFlags: (each) => each === PDP.branch || each === PDP.goto,
  idioms: { ...x86.idioms, move: [PDP.move, PDP.move], goto: PDP.goto },
  spell,
};

export function write(each: Form, operands: Operands = {}): MachineInstruction {
  const made = instance(each, operands);
  if (each.tied) made.uses[USE_INDEX.d] = made.defs[0];
  return made;
}
