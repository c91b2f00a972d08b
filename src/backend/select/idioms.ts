/**
 * Trees for what some machines do in one instruction and the IR says in several: adding a carry, testing a
 * bit, indexing, and both halves of a product or a division. Each is used only if the description covers it.
 */
import type { Instruction, LowFunction, Op } from '../../low/ir.ts';
import { highestBit } from '../../low/passes/evaluate.ts';
import { move } from '../code.ts';
import { WORDS } from '../description.ts';
import { isLeaf, type Reducer, type Tree } from './reduce.ts';
import { GOALS } from './tables.ts';
import { DEEPEST, isImport, Trees } from './trees.ts';
import type { Values } from './values.ts';

/** For an operator whose instruction has a second result, the operator that gives that. */
const SECOND_RESULTS: Partial<Record<Op, Op>> = { umulHigh: 'mul', rem: 'div', urem: 'udiv' };
/** How far apart the two may stand. */
const REACH = 16;
/** What a symbol's offset may grow by. */
const OFFSET_BITS = 24;

interface Twins {
  readonly main: Instruction;
  readonly second: Instruction;
  /** Both are computed where the earlier stands. */
  readonly earlier: Instruction;
}

export class IdiomaticTrees extends Trees {
  private readonly twins = new Map<Instruction, Twins>();
  /** For a sum whose carry is wanted, the operand that it is compared with. */
  private readonly carrying = new Map<Instruction, Instruction>();

  constructor({ blocks }: LowFunction, values: Values, reducer: Reducer) {
    super(values, reducer);
    const word = reducer.node('word');
    const hasCarry = reducer.covers(reducer.node('addOverflows', word, word), GOALS.flags);
    for (const { body } of blocks) {
      for (let at = 0; at < body.length; at++) {
        const { op } = body[at];
        if (op === 'ult' && hasCarry) this.noteCarry(body[at]);
        else if (op === 'add' || op === 'sub') this.pinIfCarried(body[at]);
        else if (op === 'umulHigh' || op === 'rem' || op === 'urem') this.findTwin(body, at);
      }
    }
  }

  /** Computes a value into its variable. */
  compute(value: Instruction): boolean {
    const { values, reducer } = this;
    const twins = this.twins.get(value);
    const compared = this.carrying.get(value);
    if (twins) {
      if (twins.earlier === value) this.computeTwins(twins);
    } else if (compared) {
      // Unlike an address, an addition leaves its carry in the flags, and the Cacher then drops the comparison.
      const other = value.args[value.args[0] === compared ? 1 : 0];
      const test = reducer.node('addOverflows', this.operand(other, 1), this.plain(compared));
      reducer.arithmetic(test, values.variable(value));
    }
    return twins !== undefined || compared !== undefined;
  }

  override computation(value: Instruction, depth = 0): Tree {
    const { reducer } = this;
    const tree = super.computation(value, depth);
    const { operator, left, right } = tree;
    if (!left || !right) return tree;
    const power = operator === 'mul' && typeof right.detail === 'bigint' ? right.detail - 1n : 0n;
    if (power > 1n && (power & (power - 1n)) === 0n && isLeaf(left)) {
      return reducer.node('add', reducer.node('shl', left, reducer.constant(BigInt(highestBit(power)))), left);
    }
    if (operator !== 'add' && operator !== 'sub') return tree;
    const [rest, test] = operator === 'add' && left.operator === 'ult' ? [right, left] : [left, right];
    // A recipe for the test might leave its answer in another flag.
    const isCarry = test.operator === 'ult' && reducer.isDirect(test, GOALS.flags);
    const carried = isCarry ? reducer.node(operator, rest, reducer.node('carry', test)) : null;
    return carried && reducer.covers(carried, WORDS) ? carried : tree;
  }

  override test(value: Instruction, depth = 0): { test: Tree; negated: boolean } {
    const { reducer } = this;
    const found = super.test(value, depth);
    const { operator, left, right } = found.test;
    if ((operator !== 'eq' && operator !== 'ne') || right?.detail !== 0n || left?.operator !== 'and') return found;
    const operands = bitOf(left.left, left.right) ?? bitOf(left.right, left.left);
    const test = operands && reducer.node('bitSet', ...operands);
    if (!test || !reducer.covers(reducer.node('branch', test))) return found;
    return { test, negated: found.negated !== (operator === 'eq') };
  }

  /** Each access scales its index and adds it for itself, if an addressing mode does that for nothing. */
  protected override address(given: Instruction, depth: number): Tree {
    const { values, reducer } = this;
    const whole = values.resolve(given);
    const hasOffset = whole.op === 'add' && values.resolve(whole.args[1]).op === 'constant';
    // Reading through a counter's old value would keep that alive beside the new one.
    const [old] = whole.args;
    if (hasOffset && old.op === 'phi' && old.args.includes(whole)) return this.operand(whole, depth);
    const sum = hasOffset ? values.resolve(whole.args[0]) : whole;
    const { indexes, displaces } = reducer.target.abilities;
    if (!indexes || whole.op !== 'add' || sum.op !== 'add') return super.address(given, depth);
    const [base, step] = sum.args.map((each) => values.resolve(each));
    // Where an index leaves no room for an offset, a symbol takes that. Any other sum is better made once.
    const absorbs = !displaces && base.op === 'symbol' && !isImport(base.detail.name) && step.type === 'word';
    const isShared = !displaces && (values.isNeeded(sum) || (hasOffset && !absorbs && !this.isMovable(sum)));
    const isOpen = (each: Instruction): boolean => (absorbs || this.isNear(each)) && !values.isFused[each.id];
    if (!isOpen(whole) || !isOpen(sum) || step.op === 'constant' || isShared) return super.address(given, depth);
    const shift = values.isFused[step.id] ? 0 : shiftOf(step);

    // The operands of a value that others use too must be left in their variables.
    const inner = this.isMovable(whole) && (sum === whole || this.isMovable(sum)) ? depth + 2 : DEEPEST;
    const indexDepth = shift === 0 || this.isMovable(step) ? inner : DEEPEST;
    let index = shift === 0 ? step : values.resolve(step.args[0]);
    let offset = whole === sum ? 0n : constantOf(values.resolve(whole.args[1]));
    const isShifted = indexDepth < DEEPEST && index.op === 'add' && index.args[1].op === 'constant';
    if (isShifted && this.isMovable(index)) {
      offset += constantOf(index.args[1]) << BigInt(shift);
      [index] = index.args;
    }
    const isAbsorbed = absorbs && offset === BigInt.asIntN(OFFSET_BITS, offset);
    const moved = isAbsorbed && { name: base.detail.name, offset: base.detail.offset + Number(offset) };
    const start = moved ? reducer.node('symbol', null, null, moved) : this.operand(base, inner);
    const plain = this.operand(index, indexDepth);
    const scaled = shift === 0 ? plain : reducer.node('shl', plain, reducer.constant(BigInt(shift)));
    const indexed = reducer.node('add', start, scaled);
    if (offset === 0n || isAbsorbed) return indexed;
    return reducer.node('add', indexed, reducer.constant(BigInt.asIntN(64, offset)));
  }

  private noteCarry({ args: [sum, compared], block }: Instruction): void {
    const isSum = sum.op === 'add' && sum.type === 'word' && sum.block === block && sum.args.includes(compared);
    if (isSum && this.values.useCounts[sum.id] > 1 && !this.values.isFused[sum.id]) this.carrying.set(sum, compared);
  }

  /** What adds a carry stays where it was written, next to the addition that gave the carry. */
  private pinIfCarried(sum: Instruction): void {
    if (sum.args[1].op === 'ult') this.values.variable(sum);
  }

  private findTwin(body: readonly Instruction[], at: number): void {
    const { values, reducer } = this;
    const main = body[at];
    const start = Math.max(0, at - REACH);
    const offset = body.slice(start, at + REACH).findIndex((each) =>
      each.op === SECOND_RESULTS[main.op] && !values.isFused[each.id] && !this.twins.has(each)
      && values.same(each.args[0], main.args[0]) && values.same(each.args[1], main.args[1])
      && values.callsBefore[each.id] === values.callsBefore[main.id]);
    if (offset < 0) return;
    const second = body[start + offset];
    const word = reducer.node('word');
    if (!reducer.alsoGives(reducer.node(main.op as 'rem', word, word), second.op)) return;
    const twins = { main, second, earlier: start + offset < at ? second : main };
    for (const each of [main, second]) {
      this.twins.set(each, twins);
      values.variable(each);
    }
  }

  private computeTwins({ main, second }: Twins): void {
    const { values, reducer } = this;
    const [left, right] = main.args.map((each) => reducer.leaf(reducer.value(this.plain(each), WORDS)));
    reducer.value(reducer.node(main.op as 'rem', left, right), WORDS, values.variable(main));
    const [{ defs }, { uses }] = reducer.code.slice(-2);
    reducer.code.push(move(values.variable(second), defs[defs[0] === uses[0] ? 1 : 0]));
  }
}

function constantOf(value: Instruction): bigint {
  return value.op === 'constant' ? value.detail : 0n;
}

/** How far a value is its first operand shifted left, if that is by 1 to 3, or else 0. */
function shiftOf({ op, args }: Instruction): number {
  if (op !== 'mul' && op !== 'shl') return 0;
  return (op === 'mul' ? [2n, 4n, 8n] : [1n, 2n, 3n]).indexOf(constantOf(args[1])) + 1;
}

/** The word and the index of `(word >> index) & 1` or of `word & (1 << index)`, unless the index is constant. */
function bitOf(shifted: Tree | null, other: Tree | null): [Tree, Tree] | null {
  if (!shifted?.left || !shifted.right || !other || shifted.right.operator === 'constant') return null;
  if (shifted.operator === 'shl') return shifted.left.detail === 1n ? [other, shifted.right] : null;
  const isDown = shifted.operator === 'shr' || shifted.operator === 'sar';
  return isDown && other.detail === 1n ? [shifted.left, shifted.right] : null;
}
