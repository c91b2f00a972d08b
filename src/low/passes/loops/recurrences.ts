/**
 * Keeps in a register what one trip of a loop stores or loads and the next one loads again, as in
 * `x[i] = y[i] - x[i - 1]` or `total = total + x[i]`, after Benitez.
 * It takes innermost loops that reach no safepoint, and leaves dead code.
 */
import { newInstruction } from '../../builder.ts';
import type { Replacements } from '../../graph/uses.ts';
import type { Instruction, InstructionOf, LowFunction } from '../../ir.ts';
import { Approach } from './approach.ts';
import { improveLoops } from './improve.ts';
import { keyOf, linearForm } from './linear.ts';
import type { Loop } from './nest.ts';

const CELL_BYTES = 8n;
const MOST_CARRIED = 4;
const MOST_ACCESSES = 24;

type MemoryAccess = InstructionOf<'load'> | InstructionOf<'store'>;

/** An address, which changes by `stride` from one trip to the next. */
interface Place {
  readonly terms: string;
  readonly offset: bigint;
  readonly stride: bigint;
}

export function carryRecurrences(owner: LowFunction, loops: readonly Loop[]): void {
  const simple = loops.filter((loop) =>
    loop.height === 1 && loop.latch && !loop.callsWrite && !loop.collects && loop.stores.length <= MOST_ACCESSES);
  improveLoops(owner, simple, (loop, replacements) => carry(owner, loop, replacements));
}

function isWholeCell(instruction: Instruction): instruction is MemoryAccess {
  if (instruction.op !== 'load' && instruction.op !== 'store') return false;
  const { type } = valueOf(instruction);
  return instruction.detail.width === 8 && (type === 'word' || type === 'float');
}

function valueOf(access: MemoryAccess): Instruction {
  return access.op === 'load' ? access : access.args[1];
}

function placeOf({ args: [address] }: MemoryAccess, loop: Loop): Place | null {
  const { terms, offset } = linearForm(address, loop);
  let stride = 0n;
  for (const [value, factor] of terms) {
    if (!loop.defines(value)) continue;
    const step = loop.stepOf(value);
    if (step?.op !== 'constant') return null;
    stride += factor * step.detail;
  }
  return { terms: keyOf(terms), offset, stride };
}

function carry(owner: LowFunction, loop: Loop, replacements: Replacements): void {
  const approach = new Approach(owner, loop);
  const early = [...approach.opening, ...approach.following];
  const loads = early.filter(isWholeCell).filter(({ op }) => op === 'load').slice(0, MOST_ACCESSES);
  if (loads.length === 0) return;
  const sources = loop.spine.flatMap(({ body }) => body.filter(isWholeCell)).slice(0, MOST_ACCESSES);
  const places = new Map([...loads, ...sources, ...loop.stores].map((each) => [each, placeOf(each, loop)]));

  /** Whether a store surely misses the cell that a load reads so many trips later. */
  const misses = (store: MemoryAccess, load: MemoryAccess, cell: Place, trips: bigint): boolean => {
    const [written, read] = [store.detail.region, load.detail.region];
    if (written !== read && written !== '' && read !== '') return true;
    const place = places.get(store);
    if (place?.terms !== cell.terms || !isWholeCell(store)) return false;
    const distance = BigInt.asIntN(64, cell.offset + trips * cell.stride - place.offset);
    return distance >= CELL_BYTES || distance <= -CELL_BYTES;
  };

  let count = 0;
  for (const load of loads) {
    const cell = places.get(load);
    if (!cell) continue;
    const earlier = early.slice(0, early.indexOf(load));
    if (earlier.some((each) => each.op === 'store' && !misses(each, load, cell, 0n))) continue;
    const threats = loop.stores.filter((store) => !misses(store, load, cell, 1n));
    const source = sources.find((each) =>
      places.get(each)?.terms === cell.terms && places.get(each)?.offset === cell.offset + cell.stride
      && valueOf(each).type === load.type && (cell.stride !== 0n || each.op === 'store')
      && threats.every((store) => store === each));
    if (!source) continue;
    const start = approach.opening.includes(load) ? approach.first(load) : approach.firstIfEntered(load);
    const phi = newInstruction(owner, loop.header, 'phi', load.type, [valueOf(source), valueOf(source)], null);
    phi.args[loop.entrance] = start;
    loop.header.phis.push(phi);
    replacements.replace(load, phi);
    if (++count === MOST_CARRIED) return;
  }
}
