/**
 * Splits live ranges, so that no more variables want registers at once than there are, and none is in a
 * register that a call destroys. After Braun and Hack ("Register Spilling and Live-Range Splitting for
 * SSA-Form Programs"): the variable whose next use is farthest gives way, and is reloaded when it is read.
 *
 * Each stretch that a variable spends in a register gets a name of its own. Where paths join, the
 * frequent ones decide what is in registers and the others make up the difference, so cold code costs
 * hot code nothing. The bound on live names also keeps the interference graph linear in size.
 */
import {
  FIRST_VARIABLE, type Loop, type MachineBlock, type MachineFunction, type MachineInstruction, move, NONE, rename,
  SLOTS, USE_INDEX,
} from '../code.ts';
import { BANKS, FLOATS, WORDS } from '../description.ts';
import { Merits } from './benefit.ts';
import { clobbers, DEAD, Distances, horizon } from './distances.ts';
import { Partition } from './partition.ts';
import { countRegisters, type RegisterFile } from './registers.ts';

/** The next use of an operand of the current instruction, which must not give way. */
const NOW = -2;
/** At a join, a variable stays in a register if paths with this share of the frequency have it there. */
const NEARLY_ALL = 0.9;
const ENOUGH_IF_READ_SOON = 0.3;
/** Stores go where a variable gives way, rather than where it is set, only if they run this much less often. */
const LATE_STORE_GAIN = 0.75;

/** The names that are in registers at the edge of a block. Each is negated if it is dirty: its slot is out of date. */
type Residents = readonly number[];

interface LoopLoad {
  pressure: number;
  calls: boolean;
}

/** What gives way: the least merit, the farthest use, or only what a call destroys, leaving the rest to colour. */
export type SpillChoice = 'benefit' | 'distance' | 'degree';

type Capacity = Pick<RegisterFile, 'counts' | 'masks'>;

export function splitRanges(fn: MachineFunction, file: RegisterFile, choice: SpillChoice): void {
  const capacity = choice === 'degree' ? { masks: file.masks, counts: BANKS.map(() => fn.variableCount) } : file;
  new Splitter(fn, capacity, choice === 'benefit' ? new Merits(file.counts[WORDS]) : null).run();
}

class Splitter {
  private readonly distances: Distances;
  private readonly next: Float64Array;
  private readonly loads = new Map<Loop, LoopLoad>();
  private readonly names = new Partition();
  /** By bank, the variables that are in registers. */
  private readonly residents: number[][] = [[], []];
  /** These are by variable. */
  private readonly nameOf: Int32Array;
  private readonly slotOf: Int32Array;
  private readonly dirty: Uint8Array;
  private readonly hasBeenNamed: Uint8Array;
  private readonly writingBlocks: Int32Array;
  private readonly writeFrequency: Float64Array;
  private readonly storeFrequency: Float64Array;
  /** For joins: how often a variable arrives in a register, how often it arrives dirty, and under what name. */
  private readonly share: Float64Array;
  private readonly dirtyShare: Float64Array;
  private readonly lastArrival: Int32Array;
  /** By name, less the number of variables that there were at first. */
  private readonly origins: number[] = [];
  /** These are by the id of a block. */
  private readonly atStart: (Residents | undefined)[];
  private readonly atEnd: (Residents | undefined)[];

  private code: MachineInstruction[] = [];
  private frequency = 0;
  private readonly upcoming: number[] = [];

  constructor(private readonly fn: MachineFunction, private readonly file: Capacity, merits: Merits | null) {
    const count = fn.variableCount;
    this.distances = new Distances(fn, merits);
    this.next = this.distances.next;
    this.nameOf = new Int32Array(count).fill(NONE);
    this.slotOf = new Int32Array(count).fill(NONE);
    this.dirty = new Uint8Array(count);
    this.hasBeenNamed = new Uint8Array(count);
    this.writingBlocks = new Int32Array(count);
    this.writeFrequency = new Float64Array(count);
    this.storeFrequency = new Float64Array(count);
    this.share = new Float64Array(count);
    this.dirtyShare = new Float64Array(count);
    this.lastArrival = new Int32Array(count);
    this.atStart = new Array<undefined>(fn.blockCount);
    this.atEnd = new Array<undefined>(fn.blockCount);
  }

  run(): void {
    const { blocks } = this.fn;
    this.survey();
    for (const block of blocks) this.splitBlock(block);
    for (const block of blocks) {
      if (block.predecessors.length < 2) continue;
      this.distances.live.leaving(block.predecessors[0], this.distances.liveIn);
      for (const earlier of block.predecessors) this.reconcile(earlier, block);
    }
    for (const block of blocks) if (block.code.length > 0) this.placeStores(block);
  }

  private survey(): void {
    const lastWriter = new Int32Array(this.fn.variableCount).fill(NONE);
    for (const { id, code, frequency, cold, loop } of this.fn.blocks) {
      for (let step = 0; step < code.length; step++) {
        const { defs } = code[step];
        for (let at = 0; at < defs.length; at++) {
          if (defs[at] === NONE || lastWriter[defs[at]] === id) continue;
          lastWriter[defs[at]] = id;
          this.writingBlocks[defs[at]]++;
          this.writeFrequency[defs[at]] += frequency;
        }
      }
      if (cold || loop.depth === 0) continue;
      const calls = code.some(clobbers);
      const pressure = this.distances.pressure[id];
      for (let around: Loop | null = loop; around?.parent; around = around.parent) {
        const load = this.loads.get(around) ?? { pressure: 0, calls: false };
        if (load.pressure >= pressure && (load.calls || !calls)) break;
        this.loads.set(around, { pressure: Math.max(load.pressure, pressure), calls: load.calls || calls });
      }
    }
  }

  private splitBlock(block: MachineBlock): void {
    this.distances.scan(block, this.upcoming);
    const { predecessors, code } = block;
    const arriving = predecessors.length === 1 ? (this.atEnd[predecessors[0].id] ?? []) : this.join(block);
    for (let at = 0; at < arriving.length; at++) {
      const name = Math.abs(arriving[at]);
      if (this.distances.live.has(this.origin(name))) this.admit(this.origin(name), name, arriving[at] < 0);
    }
    this.code = [];
    this.frequency = block.frequency;
    for (let step = 0; step < code.length; step++) {
      if (code[step].transfer) this.splitTransfer(code[step]);
      else this.splitPlain(code[step]);
    }
    block.code = this.code.slice();
    const leaving = (this.atEnd[block.id] = this.residents[WORDS].concat(this.residents[FLOATS]));
    this.residents[WORDS].length = this.residents[FLOATS].length = 0;
    for (let at = 0; at < leaving.length; at++) {
      const variable = leaving[at];
      leaving[at] = this.dirty[variable] ? -this.nameOf[variable] : this.nameOf[variable];
      this.nameOf[variable] = NONE;
    }
  }

  /** Chooses what is in registers at the start of a block with several predecessors. */
  private join(block: MachineBlock): Residents {
    const { share, dirtyShare, next } = this;
    const { starts, variables } = this.distances.liveIn;
    const live = variables.subarray(starts[block.id], starts[block.id + 1]);
    for (let at = 0; at < live.length; at++) share[live[at]] = dirtyShare[live[at]] = 0;
    let total = 0;
    let headsLoop = false;
    for (const { id, frequency, cold } of block.predecessors) {
      const arriving = this.atEnd[id];
      headsLoop ||= !arriving && (block.cold || !cold);
      if (!arriving) continue;
      total += frequency;
      for (let at = 0; at < arriving.length; at++) {
        const variable = this.origin(Math.abs(arriving[at]));
        share[variable] += frequency;
        this.lastArrival[variable] = Math.abs(arriving[at]);
        if (arriving[at] < 0) dirtyShare[variable] += frequency;
      }
    }

    const soon = horizon(block.loop);
    const load = this.loads.get(block.loop);
    // What a loop does not read may stay in the registers that the loop can spare.
    const unread = headsLoop ? live.filter((variable) => next[variable] >= soon).length : 0;
    const spare = this.file.counts.map((count) =>
      !headsLoop ? count : !load || load.calls ? 0 : count - load.pressure + unread);
    const room = [...this.file.counts];
    const ifReadSoon = headsLoop ? 0 : block.cold ? NEARLY_ALL : ENOUGH_IF_READ_SOON;
    const candidates: number[] = [];
    for (let at = 0; at < live.length; at++) {
      if (share[live[at]] >= total * (next[live[at]] < soon ? ifReadSoon : NEARLY_ALL)) candidates.push(live[at]);
    }
    if (headsLoop || candidates.length > Math.min(...room)) candidates.sort((a, b) => next[a] - next[b]);
    const chosen: number[] = [];
    for (const variable of candidates) {
      const bank = this.fn.banks[variable];
      if (room[bank] === 0 || (next[variable] >= soon && spare[bank]-- <= 0)) continue;
      room[bank]--;
      const dirty = dirtyShare[variable] > total * (1 - NEARLY_ALL) || (headsLoop && this.writingBlocks[variable] > 1);
      const name = share[variable] > 0 ? this.lastArrival[variable] : this.newName(variable);
      chosen.push(dirty ? -name : name);
    }
    return (this.atStart[block.id] = chosen);
  }

  /** Adds the stores and the loads that take one block's registers to what its successor expects. */
  private reconcile(from: MachineBlock, to: MachineBlock): void {
    const { nameOf, dirty } = this;
    const leaving = this.atEnd[from.id] ?? [];
    const expected = this.atStart[to.id] ?? [];
    this.code = from.code;
    this.frequency = from.frequency;
    for (let at = 0; at < leaving.length; at++) dirty[this.origin(Math.abs(leaving[at]))] = Number(leaving[at] < 0);
    for (let at = 0; at < expected.length; at++) if (expected[at] < 0) dirty[this.origin(-expected[at])] = 0;
    for (let at = 0; at < leaving.length; at++) {
      const variable = this.origin(Math.abs(leaving[at]));
      nameOf[variable] = Math.abs(leaving[at]);
      if (dirty[variable] && this.distances.live.has(variable)) this.store(variable);
    }
    for (let at = 0; at < expected.length; at++) {
      const name = Math.abs(expected[at]);
      const variable = this.origin(name);
      if (nameOf[variable] === NONE) this.code.push(move(name, this.slot(variable)));
      else this.unite(this.names.find(name), this.names.find(nameOf[variable]));
    }
    for (let at = 0; at < leaving.length; at++) nameOf[this.origin(Math.abs(leaving[at]))] = NONE;
  }

  private unite(name: number, other: number): void {
    this.fn.classes[name] ||= this.fn.classes[other];
    this.names.absorb(name, other);
  }

  private splitPlain(instruction: MachineInstruction): void {
    const { uses, defs, form } = instruction;
    const { nameOf, next } = this;
    for (let at = 0; at < uses.length; at++) if (uses[at] >= FIRST_VARIABLE) next[uses[at]] = NOW;
    // A move reads its source straight from the slot.
    for (let at = 0; form && at < uses.length; at++) {
      const variable = uses[at];
      if (variable < FIRST_VARIABLE || nameOf[variable] !== NONE) continue;
      this.makeRoom(this.fn.banks[variable], 1);
      this.admit(variable, this.newName(variable), false);
      this.code.push(move(nameOf[variable], this.slot(variable)));
    }
    // Two outputs need their registers while the inputs are still there.
    if (defs.length > 1) {
      for (const bank of BANKS) {
        this.makeRoom(bank, defs.filter((def) => this.fn.banks[def] === bank && nameOf[def] === NONE).length);
      }
    }
    this.locate(uses);
    for (let at = 0; at < defs.length; at++) {
      const variable = defs[at];
      this.makeRoom(this.fn.banks[variable], 1);
      defs[at] = at === 0 && form?.tied ? uses[USE_INDEX.d] : this.newName(variable);
      this.admit(variable, defs[at], true);
      next[variable] = NOW;
    }
    this.code.push(instruction);
    this.advance(defs);
  }

  private splitTransfer(instruction: MachineInstruction): void {
    const { uses, kept, defs, transfer } = instruction;
    const { fn, file } = this;
    this.locate(uses);
    const wanted = [0, 0];
    for (const def of defs) if (def !== NONE) wanted[fn.banks[def]]++;
    for (const bank of BANKS) {
      wanted[bank] = Math.min(wanted[bank], file.counts[bank]);
      this.makeRoom(bank, wanted[bank]);
      if (transfer && clobbers(instruction)) this.confine(bank, transfer.survivors[bank] & file.masks[bank]);
    }
    this.locate(kept);
    defs.forEach((variable, at) => {
      if (variable === NONE) return;
      const inRegister = wanted[fn.banks[variable]]-- > 0;
      defs[at] = inRegister ? this.newName(variable) : this.slot(variable);
      if (inRegister) this.admit(variable, defs[at], true);
    });
    this.code.push(instruction);
    this.advance(defs);
  }

  /** Leaves only as many variables in a bank as a callee keeps registers, and only in those. */
  private confine(bank: number, survivors: number): void {
    this.makeRoom(bank, this.file.counts[bank] - countRegisters(survivors));
    for (const variable of this.residents[bank]) this.fn.classes[this.nameOf[variable]] = survivors;
  }

  /** Replaces variables by the names or the slots that hold them, and moves on past those uses. */
  private locate(operands: number[]): void {
    for (let at = 0; at < operands.length; at++) {
      const variable = operands[at];
      if (variable < FIRST_VARIABLE) continue;
      operands[at] = this.nameOf[variable] === NONE ? this.slot(variable) : this.nameOf[variable];
    }
    this.advance(operands);
  }

  private advance(operands: readonly number[]): void {
    for (let at = 0; at < operands.length; at++) {
      if (operands[at] < FIRST_VARIABLE) continue;
      const variable = this.origin(operands[at]);
      this.next[variable] = this.upcoming.pop() ?? DEAD;
      if (this.next[variable] === DEAD && this.nameOf[variable] !== NONE) this.release(variable);
    }
  }

  private makeRoom(bank: number, count: number): void {
    const residents = this.residents[bank];
    while (residents.length + count > this.file.counts[bank]) {
      let farthest = residents[0];
      for (let at = 1; at < residents.length; at++) {
        if (this.next[residents[at]] > this.next[farthest]) farthest = residents[at];
      }
      if (this.dirty[farthest]) this.store(farthest);
      this.release(farthest);
    }
  }

  private admit(variable: number, name: number, dirty: boolean): void {
    this.residents[this.fn.banks[variable]].push(variable);
    this.nameOf[variable] = name;
    this.dirty[variable] = Number(dirty);
  }

  private release(variable: number): void {
    const residents = this.residents[this.fn.banks[variable]];
    residents[residents.indexOf(variable)] = residents[residents.length - 1];
    residents.pop();
    this.nameOf[variable] = NONE;
  }

  private store(variable: number): void {
    this.code.push(move(this.slot(variable), this.nameOf[variable]));
    this.storeFrequency[variable] += this.frequency;
  }

  private slot(variable: number): number {
    if (this.slotOf[variable] === NONE) {
      this.slotOf[variable] = this.fn.variable(SLOTS);
      this.origins.push(variable);
    }
    return this.slotOf[variable];
  }

  private newName(variable: number): number {
    if (!this.hasBeenNamed[variable]) {
      this.hasBeenNamed[variable] = 1;
      return variable;
    }
    const { fn } = this;
    const name = fn.variable(fn.banks[variable], fn.isRoot[variable]);
    this.origins.push(variable);
    fn.isBrief[name] = fn.isBrief[variable];
    if (fn.isBrief[variable]) fn.classes[name] = fn.classes[variable];
    return name;
  }

  /** The variable that a name or a slot stands for. */
  private origin(name: number): number {
    return name < this.nameOf.length ? name : this.origins[name - this.nameOf.length];
  }

  private isStoredWhenSet(variable: number): boolean {
    return this.storeFrequency[variable] > LATE_STORE_GAIN * this.writeFrequency[variable];
  }

  /** Settles where each variable is stored, and gives the names that meet at joins one name. */
  private placeStores(block: MachineBlock): void {
    const { banks } = this.fn;
    const code: MachineInstruction[] = [];
    for (let step = 0; step < block.code.length; step++) {
      const instruction = block.code[step];
      const { kind, defs, uses, kept, transfer } = instruction;
      if (kind === 'move' && banks[defs[0]] === SLOTS && this.isStoredWhenSet(this.origin(defs[0]))) continue;
      rename(instruction, this.names.find);
      code.push(instruction);
      transfer?.roots.forEach((root) => {
        if (banks[kept[root.pointer]] !== SLOTS) root.home = this.slotOf[this.origin(kept[root.pointer])];
      });
      for (let at = 0; at < defs.length; at++) {
        if (defs[at] === NONE || banks[defs[at]] === SLOTS) continue;
        const variable = this.origin(defs[at]);
        const isReload = kind === 'move' && uses[0] === this.slotOf[variable];
        if (!isReload && this.isStoredWhenSet(variable)) code.push(move(this.slotOf[variable], defs[at]));
      }
    }
    block.code = code.slice();
  }
}
