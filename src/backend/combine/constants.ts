/**
 * Keeps the constants and the addresses that a loop makes in the registers that it leaves unused. Since it
 * comes after allocation, it can never cause a spill. It runs on expanded code, and takes only the loops that
 * make no call at all.
 */
import type { RegisterFile } from '../allocate/registers.ts';
import { type Loop, type MachineBlock, type MachineFunction, type MachineInstruction, NONE } from '../code.ts';
import { BANK_SIZE, bankOfRegister, BANKS, classOf } from '../description.ts';
import { commonLoop } from '../select/frequency.ts';
import type { Forms } from './forms.ts';
import { Live, type Liveness } from './live.ts';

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

  constructor(readonly parent: Usage | null) {}
}

export function keepConstants(fn: MachineFunction, forms: Forms, file: RegisterFile, liveness: Liveness): void {
  const calling = new Set<Loop>();
  const blocks = fn.blocks.filter(({ loop }) => loop.depth > 0);
  for (const { code, loop } of blocks) {
    if (calling.has(loop) || !code.some((each) => forms.of(each).calls)) continue;
    for (let around: Loop | null = loop; around && !calling.has(around); around = around.parent) calling.add(around);
  }
  const quiet = blocks.filter(({ loop }) => !calling.has(loop));
  const sites = quiet.flatMap((block) => (block.cold ? [] : findSites(block, forms, liveness)));
  if (sites.length === 0) return;

  const usages = survey(quiet, calling, liveness);
  const usable = BANKS.map((bank) => file.masks[bank] & ~classOf(fn.convention.calleeSaved, bank));
  const moved = new Set<MachineInstruction>();
  for (const { block, maker, readers } of sites.sort((a, b) => b.block.frequency - a.block.frequency)) {
    const [old] = maker.defs;
    const register = reserve(maker, usages.get(block.loop) ?? null, usable[bankOfRegister(old)]);
    if (register === NONE) continue;
    for (const reader of readers) reader.uses = reader.uses.map((use) => (use === old ? register : use));
    moved.add(maker);
  }
  for (const block of quiet) block.code = block.code.filter((each) => !moved.has(each));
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

function survey(blocks: readonly MachineBlock[], calling: ReadonlySet<Loop>, liveness: Liveness): Map<Loop, Usage> {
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
    for (let usage = usageOf(block.loop); usage; usage = usage.parent) usage.busy.add(named);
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
function reserve(maker: MachineInstruction, innermost: Usage | null, usable: number): number {
  const bank = bankOfRegister(maker.defs[0]);
  const nest: Usage[] = [];
  for (let usage = innermost; usage; usage = usage.parent) nest.unshift(usage);
  const held = nest.flatMap((usage) => usage.held);
  const known = held.find((each) => isSameConstant(each, maker));
  if (known) return known.defs[0];

  const free = usable & ~classOf(held.map(({ defs }) => defs[0]), bank);
  const depth = nest.findIndex(({ busy }) => (free & ~busy.mask(bank)) !== 0);
  if (depth < 0) return NONE;
  const register = bank * BANK_SIZE + 31 - Math.clz32(free & ~nest[depth].busy.mask(bank));
  const early = maker.copy([register]);
  nest[depth].held.push(early);
  for (const { code } of nest[depth].entrances) code.push(early);
  for (const { busy } of nest.slice(0, depth + 1)) busy.mark(register, true);
  return register;
}
