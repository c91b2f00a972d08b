/** Brings addresses to what AArch64's instructions hold, and joins the neighbours that one instruction does. */
import { instance, type MachineInstruction, NONE, type Operands, USE_INDEX, WORD_BYTES } from '../../backend/code.ts';
import { constant, type Form, form, op, set, WORDS } from '../../backend/description.ts';
import { isScaled } from './encode.ts';
import { isInvertedPiece, isPiece, isSummand, smallFloatBits } from './immediates.ts';
import { ADD_SUMMAND, IDIOMS, NAMED } from './instructions.ts';
import { type Access, ACCESSES, LOAD, LOAD_FLOAT, PAIRS, STORE, STORE_FLOAT, STORE_ZERO } from './memory.ts';
import { add, base, d, fd, index, summand } from './operands.ts';
import { SP, SPARE, ZERO } from './registers.ts';

/** These only stand for other forms. A base may be the stack pointer. */
export const PIECES = {
  page: form(set(d, op('symbol')), 'adrp {d}, {label}', '90000000 d@0 >page', 4),
  offset: form(set(d, add(base, summand)), '{add} {d}, {base}, #{summand}', `${ADD_SUMMAND} d@0 base@5`, 4),
  indexed: form(
    set(d, add(base, op('shl', index, constant('shift', 0n, 3n)))),
    'add {d}, {base}, {index}, uxtx #{shift}', '8b206000 d@0 base@5 index@16 shift@10', 5,
  ),
  smallFloat: form(set(fd, op('floatConstant')), 'fmov {d}, #{small}', '1e601000 d@0 small@13', 4),
};

const ACCESS_OF = new Map<Form | null, Access>(ACCESSES.map((access) => [access.plain, access]));
const PAIR_FORMS = new Set<Form | null>(Object.values(PAIRS));

/** Makes a number of up to 32 bits. */
export function offsetIn(d: number, offset: number): MachineInstruction[] {
  const immediate = BigInt(offset);
  if (isPiece(immediate)) return [instance(NAMED.piece, { d, immediate })];
  if (isInvertedPiece(immediate)) return [instance(NAMED.invertedPiece, { d, immediate })];
  const rest = instance(NAMED.secondPiece, { d, a: d, immediate: immediate & 0xffff0000n });
  return [...offsetIn(d, offset < 0 ? offset | ~0xffff : offset & 0xffff), rest];
}

function isUnscaled(offset: number): boolean {
  return offset >= -256 && offset < 256;
}

function fitsPair(offset: number): boolean {
  return offset >= -512 && offset < 512 && offset % WORD_BYTES === 0;
}

/** The same access at another address. */
function at(instruction: MachineInstruction, address: Operands, form = instruction.form): MachineInstruction {
  const [d, e] = instruction.defs;
  const [a, b] = instruction.uses;
  return instance(form ?? IDIOMS.trap, { d, e, a, b, ...address });
}

function throughSpare(instruction: MachineInstruction): MachineInstruction[] {
  const { displacement, symbol, shift, uses: [, , base, index] } = instruction;
  const address = instance(NAMED.address, { d: SPARE, base, index, displacement, symbol });
  address.shift = shift;
  return [address, at(instruction, { base: SPARE })];
}

function legalizeAccess(instruction: MachineInstruction, { scale, withinPage }: Access): MachineInstruction[] | null {
  const { displacement, symbol, shift, uses: [, , base, index] } = instruction;
  if (symbol) {
    // Every symbol is aligned to a word.
    if ((symbol.offset + displacement) % (1 << scale) !== 0) return throughSpare(instruction);
    const page = instance(PIECES.page, { d: SPARE, symbol, displacement });
    return [page, at(instruction, { base: SPARE, symbol, displacement }, withinPage)];
  }
  if (index !== NONE) return shift === 0 || shift === scale ? null : throughSpare(instruction);
  if (isScaled(displacement, scale) || isUnscaled(displacement)) return null;
  return [...offsetIn(SPARE, displacement), at(instruction, { base, index: SPARE })];
}

function legalizeAddress(instruction: MachineInstruction): MachineInstruction[] {
  const { displacement, shift, defs: [d], uses: [, , base, index] } = instruction;
  const immediate = BigInt(displacement);
  if (index !== NONE) return [Object.assign(instance(PIECES.indexed, { d, base, index }), { shift })];
  if (isSummand(immediate)) return [instance(PIECES.offset, { d, base, immediate })];
  return [...offsetIn(SPARE, displacement), instance(PIECES.indexed, { d, base, index: SPARE })];
}

export function legalize(instruction: MachineInstruction): MachineInstruction[] | null {
  const { form, symbol, literal, defs, uses } = instruction;
  const access = ACCESS_OF.get(form);
  if (access) return legalizeAccess(instruction, access);
  if (form === NAMED.address) return symbol ? null : legalizeAddress(instruction);
  if (PAIR_FORMS.has(form)) return symbol || !fitsPair(instruction.displacement) ? throughSpare(instruction) : null;
  const copiesStack = form === IDIOMS.move[WORDS] && uses[USE_INDEX.b] === SP;
  if (copiesStack) return [instance(PIECES.offset, { d: defs[0], base: SP })];
  if (form !== NAMED.literal || smallFloatBits(Number(literal)) < 0) return null;
  return [Object.assign(instance(PIECES.smallFloat, { d: defs[0] }), { literal })];
}

const PAIR_OF = new Map<Form | null, Form>([
  [LOAD.plain, PAIRS.load], [LOAD_FLOAT.plain, PAIRS.loadFloats],
  [STORE.plain, PAIRS.store], [STORE_ZERO.plain, PAIRS.store], [STORE_FLOAT.plain, PAIRS.storeFloats],
]);

function offsetOf({ displacement, symbol }: MachineInstruction): number {
  return displacement + (symbol?.offset ?? 0);
}

function storedBy(store: MachineInstruction): number {
  return store.form === STORE_ZERO.plain ? ZERO : store.field('b');
}

/** Two accesses to words side by side. */
function pair(first: MachineInstruction, second: MachineInstruction): MachineInstruction | null {
  const form = PAIR_OF.get(first.form);
  if (!form || form !== PAIR_OF.get(second.form)) return null;
  const base = first.field('base');
  const [low, high] = offsetOf(first) < offsetOf(second) ? [first, second] : [second, first];
  const { displacement, symbol } = low;
  const areAdjacent = base === second.field('base') && first.symbol?.name === second.symbol?.name
    && first.field('index') === NONE && second.field('index') === NONE && offsetOf(high) - offsetOf(low) === WORD_BYTES;
  if (!areAdjacent || !(symbol || fitsPair(displacement))) return null;
  const address = { base, displacement, symbol };
  if (first.defs.length === 0) return instance(form, { a: storedBy(low), b: storedBy(high), ...address });
  if (first.defs[0] === base || first.defs[0] === second.defs[0]) return null;
  return instance(form, { d: low.defs[0], e: high.defs[0], ...address });
}

/** An access, and a step of its base that comes before or after it. */
function stepping(access: MachineInstruction, step: MachineInstruction, isBefore: boolean): MachineInstruction | null {
  const kinds = step.form === NAMED.addConstant ? ACCESS_OF.get(access.form) : undefined;
  if (!kinds) return null;
  const { defs, uses: [, b, base, index] } = access;
  const displacement = Number(step.immediate);
  const isOfBase = step.defs[0] === base && step.field('a') === base && ![b, defs[0]].includes(base);
  const seen = access.displacement + (isBefore ? displacement : 0);
  if (!isOfBase || index !== NONE || !isUnscaled(displacement) || (seen !== 0 && seen !== displacement)) return null;
  const [d, e] = [...defs, base];
  return instance(seen === 0 ? kinds.after : kinds.before, { d, e, b, base, displacement });
}

export function fuse(first: MachineInstruction, second: MachineInstruction): MachineInstruction | null {
  return pair(first, second) ?? stepping(first, second, false) ?? stepping(second, first, true);
}
