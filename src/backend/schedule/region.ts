/**
 * A run of instructions that may be put in another order, with the values that pass between them. A value that
 * lives and dies within the run may take any register, so it holds nothing back. Sets of instructions are masks.
 */
import { FIRST_VARIABLE, type MachineInstruction, NONE, USE_INDEX, WORD_BYTES } from '../code.ts';
import type { FormFacts, Forms } from '../combine/forms.ts';
import type { Live } from '../combine/live.ts';

/** A mask must also have a bit for each gap between instructions. */
export const LONGEST_REGION = 30;

export interface Value {
  readonly register: number;
  /** `NONE` if it comes from before. */
  readonly maker: number;
  /** Its register is never allocated, so any instruction may overwrite that without saying so. */
  readonly isScratch: boolean;
  readers: number;
  /** It is needed afterwards. */
  outlives: boolean;
  /** It must stay in its register. */
  isPinned: boolean;
}

export interface Node {
  readonly instruction: MachineInstruction;
  readonly facts: FormFacts;
  /** One for each of the instruction's. */
  readonly uses: readonly (Value | null)[];
  readonly defs: readonly Value[];
  /** What must come after it. */
  followers: number;
}

/** Where the slots are in the frame. No pointer reaches them. */
export interface Slots {
  readonly start: number;
  readonly end: number;
}

export class Region {
  readonly nodes: Node[] = [];
  /** In the order of their making. */
  readonly values: Value[] = [];

  /** `live` holds after the code. With `isClosed`, the last instruction must stay last. */
  constructor(
    code: readonly MachineInstruction[], isClosed: boolean, readonly live: Live,
    private readonly forms: Forms, private readonly slots: Slots,
  ) {
    const held = new Array<Value | undefined>(FIRST_VARIABLE);
    code.forEach((instruction, at) => this.add(instruction, isClosed && at === code.length - 1, held));
    for (const value of held) if (value && live.has(value.register)) value.outlives = value.isPinned = true;
    this.orderValues();
    this.orderEffects();
    if (isClosed) for (const node of this.nodes.slice(0, -1)) node.followers |= 1 << (code.length - 1);
  }

  private add(instruction: MachineInstruction, isLast: boolean, held: (Value | undefined)[]): void {
    const at = this.nodes.length;
    const facts = this.forms.of(instruction);
    const isRigid = isLast && !facts.isBranch;
    const { allocatable, stackPointer } = this.forms.description;
    const make = (register: number, maker: number, isPinned: boolean): Value => {
      const isScratch = register !== stackPointer && !allocatable.includes(register);
      this.values.push((held[register] = { register, maker, isScratch, readers: 0, outlives: false, isPinned }));
      return this.values[this.values.length - 1];
    };
    const read = (register: number, isFixed: boolean): Value => {
      const value = held[register] ?? make(register, NONE, true);
      value.readers |= 1 << at;
      value.isPinned ||= isFixed;
      return value;
    };
    const uses = instruction.uses.map((use, index) =>
      (use === NONE ? null : read(use, isRigid || facts.fixedUses.includes(index))));
    for (const register of instruction.kept) read(register, true);
    const { tied, outputs } = facts.form;
    const defs = instruction.defs.filter((def) => def !== NONE)
      .map((def) => make(def, at, isLast || tied || outputs[0].within !== 0));
    // The halves of a relocation must stay as they are.
    if (instruction.symbol !== null || instruction.literal !== null) {
      for (const value of [...uses, ...defs]) if (value?.isScratch) value.isPinned = true;
    }
    this.nodes.push({ instruction, facts, uses, defs, followers: 0 });
  }

  /** A value is made before it is read, and those that are pinned to one register take turns. */
  private orderValues(): void {
    const before = new Array<Value | undefined>(FIRST_VARIABLE);
    for (const value of this.values) {
      if (value.maker !== NONE) this.nodes[value.maker].followers |= value.readers;
      if (!value.isPinned) continue;
      if (value.isScratch) this.fence(value.maker === NONE ? value.readers : value.readers | (1 << value.maker));
      const old = before[value.register];
      before[value.register] = value;
      for (let at = 0; old && at < value.maker; at++) {
        if (at === old.maker || (old.readers & (1 << at)) !== 0) this.nodes[at].followers |= 1 << value.maker;
      }
    }
  }

  /** Nothing passes these instructions. */
  private fence(fixed: number): void {
    const all = 2 ** this.nodes.length - 1;
    this.nodes.forEach((node, at) => (node.followers |= (fixed & (1 << at) ? all : fixed) & (-2 << at)));
  }

  /** Whatever touches the flags keeps its order, and so does a store with each access that it might overlap. */
  private orderEffects(): void {
    const touchesFlags = ({ facts }: Node): boolean => facts.readsFlags || !facts.keepsFlags;
    const touchesMemory = ({ facts }: Node): boolean => facts.loads || facts.stores;
    this.nodes.forEach((later, at) => {
      for (const earlier of this.nodes.slice(0, at)) {
        const collides = (earlier.facts.stores || later.facts.stores) && touchesMemory(earlier) && touchesMemory(later)
          && !this.areApart(earlier, later);
        if (collides || (touchesFlags(earlier) && touchesFlags(later))) earlier.followers |= 1 << at;
      }
    });
  }

  private areApart(one: Node, other: Node): boolean {
    const { stackPointer } = this.forms.description;
    const isDirect = ({ instruction }: Node): boolean =>
      instruction.field('base') !== NONE && instruction.field('index') === NONE && instruction.symbol === null;
    const isSlot = (node: Node): boolean => isDirect(node) && node.instruction.field('base') === stackPointer
      && node.instruction.displacement >= this.slots.start && node.instruction.displacement < this.slots.end;
    if (isDirect(one) && isDirect(other) && one.uses[USE_INDEX.base] === other.uses[USE_INDEX.base]) {
      return Math.abs(one.instruction.displacement - other.instruction.displacement) >= WORD_BYTES;
    }
    return isSlot(one) !== isSlot(other);
  }
}
