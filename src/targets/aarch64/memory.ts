/**
 * The loads and stores of AArch64. Their addressing modes are a little wider than the machine's: any offset, any
 * scale, or a symbol. `legalize.ts` brings those to what an instruction holds, which costs no more than a second
 * instruction that selection had chosen.
 */
import {
  act, constant, type Effect, type Form, form, mode, op, type RegisterOperand, set,
} from '../../backend/description.ts';
import type { Operator } from '../../backend/select/operators.ts';
import { a, add, b, base, d, e, fa, fb, fd, fe, index, m, zero } from './operands.ts';

/** Half of the range is left for the offset of a symbol or within a frame. */
const displacement = constant('displacement', -(1n << 30n), 1n << 30n);
const frame = op(['frame', 'callerFrame']);

export const MODES = [
  ...([[base, 0], [frame, 0], [op('symbol'), 4]] as const)
    .flatMap(([start, cost]) => [mode(start, cost), mode(add(start, displacement), cost)]),
  mode(add(base, index), 0),
  mode(add(base, op('shl', index, constant('shift', 1n, 3n))), 0),
];

/** One kind of load or store, in the forms that its addresses need. */
export interface Access {
  /** It moves 2 to this power of bytes. */
  readonly scale: number;
  readonly plain: Form;
  /** The base holds the page of the symbol. */
  readonly withinPage: Form;
  /** They add the displacement to the base, before or after they use it. */
  readonly before: Form;
  readonly after: Form;
}

function access(effect: Effect, start: string, encoding: string): Access {
  const scale = parseInt(encoding[0], 16) >> 2;
  const stepping = (address: string, kind: number): Form => form(
    [effect, set(effect.destination ? e : d, op('unknown', base))],
    `${start}, ${address}`, `${encoding} base@5 offset[8:0]@12 one@10${kind === 3 ? ' one@11' : ''}`, 6,
  );
  return {
    scale,
    plain: form(effect, `${start}, {m}`, `${encoding} base@5 m${scale}@0`, 6),
    withinPage: form(effect, `${start}, [{base}, :lo12:{label}]`, `${encoding} base@5 one@24 >low${scale}`, 6),
    before: stepping('[{base}, #{offset}]!', 3),
    after: stepping('[{base}], #{offset}', 1),
  };
}

function load(to: RegisterOperand, operator: Operator, start: string, bits: string): Access {
  return access(set(to, op(operator, m)), start, `${bits} d@0`);
}

/** From a register, and of zero. */
function stores(operator: Operator, mnemonic: string, bits: string): [Access, Access] {
  const [source, nothing] = operator === 'store8' ? ['{b}', 'xzr'] : ['{b:4}', 'wzr'];
  return [
    access(act(operator, m, b), `${mnemonic} ${source}`, `${bits}000000 b@0`),
    access(act(operator, m, zero), `${mnemonic} ${nothing}`, `${bits}00001f`),
  ];
}

export const LOAD = load(d, 'load8', 'ldr {d}', 'f8400000');
export const LOAD_FLOAT = load(fd, 'loadFloat', 'ldr {d}', 'fc400000');
export const [STORE, STORE_ZERO] = stores('store8', 'str', 'f8');
export const STORE_FLOAT = access(act('storeFloat', m, fb), 'str {b}', 'fc000000 b@0');
/** The return address is no value that the Combiner could know to be needed. */
export const LOAD_LINK = access(act('pop', m), 'ldr x30', 'f840001e');

export const ACCESSES = [
  LOAD, LOAD_FLOAT, STORE, STORE_ZERO, STORE_FLOAT, LOAD_LINK,
  load(d, 'load1', 'ldrb {d:4}', '38400000'),
  load(d, 'load2', 'ldrh {d:4}', '78400000'),
  load(d, 'load4', 'ldr {d:4}', 'b8400000'),
  load(d, 'loadSigned1', 'ldrsb {d}', '38800000'),
  load(d, 'loadSigned2', 'ldrsh {d}', '78800000'),
  load(d, 'loadSigned4', 'ldrsw {d}', 'b8800000'),
  ...stores('store1', 'strb', '38'),
  ...stores('store2', 'strh', '78'),
  ...stores('store4', 'str', 'b8'),
  access(set(fd, op('floatFromBits', op('load8', m))), 'ldr {d}', 'fc400000 d@0'),
  access(act('store8', m, op('floatBits', fb)), 'str {b}', 'fc000000 b@0'),
];

const PAIR_ADDRESS = 'base@5 offset[9:3]@15';

function loadPair(first: RegisterOperand, second: RegisterOperand, bits: string): Form {
  const effects = [first, second].map((each) => set(each, op('unknown', op('load8', m))));
  return form(effects, 'ldp {d}, {e}, {m}', `${bits} d@0 e@10 ${PAIR_ADDRESS}`, 8);
}

function storePair(first: RegisterOperand, second: RegisterOperand, bits: string): Form {
  const effect = act('store8', m, op('unknown', first, second));
  return form(effect, 'stp {a}, {b}, {m}', `${bits} a@0 b@10 ${PAIR_ADDRESS}`, 8);
}

/** No tree has two results, so these come only from frames and from `fuse`. */
export const PAIRS = {
  load: loadPair(d, e, 'a9400000'),
  loadFloats: loadPair(fd, fe, '6d400000'),
  store: storePair(a, b, 'a9000000'),
  storeFloats: storePair(fa, fb, '6d000000'),
};
