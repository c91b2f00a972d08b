/**
 * Keeps the constants and the addresses that a loop makes in the registers that it leaves unused. Since it
 * comes after allocation, it can never cause a spill. It runs on expanded code. A call takes every register, so
 * the constants are made again after each, and only those are kept that are needed more often than that.
 */
import type { RegisterFile } from '../allocate/registers.ts';
import { type Loop, type MachineBlock, type MachineFunction, type MachineInstruction, NONE } from '../code.ts';
import { BANK_SIZE, bankOfRegister, BANKS, classOf } from '../description.ts';
import { commonLoop } from '../select/frequency.ts';
import type { Forms } from './forms.ts';
import { Live, type Liveness } from './live.ts';

/** Bounds the code that makes a loop's constants again. */
const MOST_CALLS = 12;

/** An instruction that makes a constant, and all that read its result. Any register would do for them. */
interface Site {
  readonly block: MachineBlock;
  readonly maker: MachineInstruction;
  readonly readers: readonly MachineInstruction[];
}

/** A loop, with those inside it. */
class Usage {
  /** The registers that it names or that are live in it. */
  readonly busy = new Live();
  /** What it holds throughout. */
  readonly held: MachineInstruction[] = [];
  /** The blocks outside that lead into it. Each has no other successor. */
  readonly entrances: MachineBlock[] = [];
  callFrequency = 0;

  constructor(readonly parent: Usage | null) {}

  /** How often what it holds is made. */
  get upkeep(): number {
    return this.entrances.reduce((sum, each) => sum + each.frequency, this.callFrequency);
  }
}

/** From the outermost. */
function nestOf(innermost: Usage | null): Usage[] {
  const nest: Usage[] = [];
  for (let usage = innermost; usage; usage = usage.parent) nest.push(usage);
  return nest.reverse();
}

export function keepConstants(fn: MachineFunction, forms: Forms, file: RegisterFile, liveness: Liveness): void {
  const blocks = fn.blocks.filter(({ loop }) => loop.depth > 0);
  const calling = findCallingLoops(blocks, forms);
  const quiet = blocks.filter(({ loop }) => !calling.has(loop));
  const sites = quiet.flatMap((block) => (block.cold ? [] : findSites(block, forms, liveness)));
  if (sites.length === 0) return;

  const usages = survey(quiet, calling, forms, liveness);
  const usable = BANKS.map((bank) => file.masks[bank] & ~classOf(fn.convention.calleeSaved, bank));
  const moved = new Set<MachineInstruction>();
  for (const { block, maker, readers } of sites.sort((a, b) => b.block.frequency - a.block.frequency)) {
    const [old] = maker.defs;
    const register = reserve(maker, block.frequency, usages.get(block.loop) ?? null, usable[bankOfRegister(old)]);
    if (register === NONE) continue;
    for (const reader of readers) reader.uses = reader.uses.map((use) => (use === old ? register : use));
    moved.add(maker);
  }
  for (const block of quiet) {
    const held = nestOf(usages.get(block.loop) ?? null).flatMap((usage) => usage.held);
    const code = block.code.filter((each) => !moved.has(each));
    block.code = held.length === 0 ? code : code.flatMap((each) => (forms.of(each).calls ? [each, ...held] : each));
  }
}

/** The loops that make too many calls, counting those of the loops inside them. */
function findCallingLoops(blocks: readonly MachineBlock[], forms: Forms): Set<Loop> {
  const calling = new Set<Loop>();
  const counts = new Map<Loop, number>();
  for (const { code, loop } of blocks) {
    const calls = calling.has(loop) ? 0 : code.filter((each) => forms.of(each).calls).length;
    for (let around: Loop | null = loop; calls > 0 && around && !calling.has(around); around = around.parent) {
      const count = (counts.get(around) ?? 0) + calls;
      counts.set(around, count);
      if (count > MOST_CALLS) calling.add(around);
    }
  }
  return calling;
}

function findSites(block: MachineBlock, forms: Forms, liveness: Liveness): Site[] {
  const sites: Site[] = [];
  const live = new Live();
  liveness.leave(block, live);
  // By register, what reads it from here on, or null if that needs this very register.
  const readersOf = new Map<number, MachineInstruction[] | null>();
  for (const maker of block.code.toReversed()) {
    const { defs, uses } = maker;
    const { isPlain, loads, readsFlags, keepsFlags, fixedUses } = forms.of(maker);
    const isConstant = isPlain && keepsFlags && !loads && !readsFlags && uses.every((use) => use === NONE);
    const readers = isConstant ? readersOf.get(defs[0]) : null;
    if (readers?.length) sites.push({ block, maker, readers });
    for (const def of defs) readersOf.set(def, []);
    for (const register of maker.kept) readersOf.set(register, null);
    uses.forEach((use, at) => {
      if (!readersOf.has(use)) readersOf.set(use, use === NONE || live.has(use) ? null : []);
      if (fixedUses.includes(at)) readersOf.set(use, null);
      readersOf.get(use)?.push(maker);
    });
  }
  return sites;
}

function survey(
  blocks: readonly MachineBlock[], calling: ReadonlySet<Loop>, forms: Forms, liveness: Liveness,
): Map<Loop, Usage> {
  const usages = new Map<Loop, Usage>();
  const usageOf = (loop: Loop | null): Usage | null => {
    if (!loop?.parent || calling.has(loop)) return null;
    const usage = usages.get(loop) ?? new Usage(usageOf(loop.parent));
    usages.set(loop, usage);
    return usage;
  };
  const named = new Live();
  for (const block of blocks) {
    liveness.enter(block, named);
    for (const { defs } of block.code) for (const def of defs) named.mark(def, true);
    const calls = block.code.filter((each) => forms.of(each).calls).length;
    for (let usage = usageOf(block.loop); usage; usage = usage.parent) {
      usage.busy.add(named);
      usage.callFrequency += calls * block.frequency;
    }
    for (const source of block.predecessors) {
      const common = commonLoop(source.loop, block.loop);
      for (let loop: Loop | null = block.loop; loop && loop !== common; loop = loop.parent) {
        usageOf(loop)?.entrances.push(source);
      }
    }
  }
  return usages;
}

function isSameConstant(one: MachineInstruction, other: MachineInstruction): boolean {
  return one.form === other.form && one.immediate === other.immediate && one.displacement === other.displacement
    && Object.is(one.literal, other.literal) && one.symbol?.name === other.symbol?.name
    && one.symbol?.offset === other.symbol?.offset;
}

/** Gives a register that holds a constant throughout a loop, and as many around it as it can. */
function reserve(maker: MachineInstruction, frequency: number, innermost: Usage | null, usable: number): number {
  const bank = bankOfRegister(maker.defs[0]);
  const nest = nestOf(innermost);
  const held = nest.flatMap((usage) => usage.held);
  const known = held.find((each) => isSameConstant(each, maker));
  if (known) return known.defs[0];

  const free = usable & ~classOf(held.map(({ defs }) => defs[0]), bank);
  const repays = ({ callFrequency, upkeep }: Usage, at: number): boolean =>
    callFrequency === 0 || (upkeep < frequency && nest.slice(at + 1).every((inner) => upkeep < inner.upkeep));
  const depth = nest.findIndex((usage, at) => (free & ~usage.busy.mask(bank)) !== 0 && repays(usage, at));
  if (depth < 0) return NONE;
  const register = bank * BANK_SIZE + 31 - Math.clz32(free & ~nest[depth].busy.mask(bank));
  const early = maker.copy([register]);
  nest[depth].held.push(early);
  for (const { code } of nest[depth].entrances) code.push(early);
  for (const { busy } of nest.slice(0, depth + 1)) busy.mark(register, true);
  return register;
}
