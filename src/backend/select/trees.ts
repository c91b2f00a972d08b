/**
 * Cuts the graph of values into trees. Trees are built from the last instruction to the first, so a
 * value is computed in its own place only if some tree has asked for its variable by then.
 *
 * A value with one use moves down into its user's tree, but never out of its block or past a call,
 * where the collector would not know of its operands; nor does a load move past a store.
 */
import type { Access, Block, Instruction, InstructionOf } from '../../low/ir.ts';
import { highestBit } from '../../low/passes/evaluate.ts';
import { COMMUTATIVE, type Operator, TESTS } from './operators.ts';
import { isLeaf, type Reducer, type Tree } from './reduce.ts';
import { isConstant, type Values } from './values.ts';

/** Bounds the recursion. A deeper expression goes on in another tree. */
export const DEEPEST = 8;

const MIRRORED: Partial<Record<Operator, Operator>> = {
  eq: 'eq', ne: 'ne', lt: 'gt', le: 'ge', gt: 'lt', ge: 'le', ult: 'ugt', ule: 'uge', ugt: 'ult', uge: 'ule',
};

export function isImport(name: string): boolean {
  return name.startsWith('c.');
}

export function loadOperator(type: Instruction['type'], { width, signed }: Access): Operator {
  if (type === 'float') return 'loadFloat';
  if (type !== 'word' || width === 8) return 'load8';
  return signed ? `loadSigned${width}` : `load${width}`;
}

export class Trees {
  private block: Block | null = null;
  private calls = 0;
  private writes = 0;

  constructor(protected readonly values: Values, protected readonly reducer: Reducer) {}

  /** The trees that follow are computed at an instruction of a block, or else at its exit. */
  moveTo(block: Block, instruction: Instruction | null): void {
    const { values } = this;
    this.block = block;
    this.calls = instruction ? values.callsBefore[instruction.id] : values.callsAtExit[block.id];
    this.writes = instruction ? values.writesBefore[instruction.id] : values.writesAtExit[block.id];
  }

  /** The tree that gives a value to a user at `depth`. */
  operand(given: Instruction, depth = 0): Tree {
    const value = this.values.resolve(given);
    const remade = isConstant(value) || value.op === 'stackData' || value.op === 'callerFrame';
    if (remade || (depth < DEEPEST && this.isMovable(value))) return this.computation(value, depth);
    return this.reducer.leaf(this.values.variable(value));
  }

  /** A tree that has no other value moved into it. */
  plain(value: Instruction): Tree {
    return this.operand(value, DEEPEST);
  }

  computation(value: Instruction, depth = 0): Tree {
    const { reducer } = this;
    const [first, second, third] = value.args;
    switch (value.op) {
      case 'constant':
        return reducer.constant(value.detail);
      case 'undefined':
        return value.type === 'float' ? reducer.node('floatZero') : reducer.constant(0n);
      case 'floatConstant':
        if (Object.is(value.detail, 0)) return reducer.node('floatZero');
        return reducer.node('floatConstant', null, null, value.detail);
      case 'symbol':
        return this.symbol(value);
      case 'stackData':
        return reducer.node('frame', null, null, this.values.frameOffsets.get(value));
      case 'callerFrame':
        return reducer.node('callerFrame', null, null, 0);
      case 'cast':
        return this.operand(first, depth + 1);
      case 'load':
        return reducer.node(loadOperator(value.type, value.detail), this.address(first, depth + 1));
      case 'select': {
        const { test, negated } = this.test(first, depth + 1);
        const arms = [this.operand(second, depth + 1), this.operand(third, depth + 1)];
        if (negated) arms.reverse();
        return reducer.node(value.type === 'float' ? 'fselect' : 'select', test, reducer.node('arms', ...arms));
      }
      case 'parameter': case 'phi': case 'result': case 'call': case 'store':
      case 'get': case 'set': case 'pair': case 'slice': case 'tag': case 'payload':
        throw new Error(`The back end cannot compute ${value.op}.`);
      default:
        if (second) return this.binary(value.op, first, second, depth + 1);
        return reducer.node(value.op, this.operand(first, depth + 1));
    }
  }

  store({ args: [address, stored], detail }: InstructionOf<'store'>): Tree {
    const width = stored.type === 'word' ? detail.width : 8;
    const operator = stored.type === 'float' ? 'storeFloat' : (`store${width}` as const);
    const place = this.address(address, 1);
    const update = operator === 'store8' ? this.update(address, this.values.resolve(stored)) : null;
    const inPlace = update && this.reducer.node(operator, place, update);
    if (inPlace && this.reducer.covers(inPlace)) return inPlace;
    return this.reducer.node(operator, place, this.operand(stored, 1));
  }

  /** The test that decides a branch or a select. It is made again here rather than kept as a word. */
  test(value: Instruction, depth = 0): { test: Tree; negated: boolean } {
    const { test, negated, exclusive } = this.values.condition(value);
    if (TESTS.has(test.op)) {
      if (exclusive && depth < DEEPEST && this.isMovable(test)) return { test: this.computation(test, depth), negated };
      if (this.isRepeatable(test)) return { test: this.computation(test, DEEPEST), negated };
    }
    const word = exclusive ? this.operand(test, depth + 1) : this.plain(test);
    return { test: this.reducer.node('ne', word, this.reducer.constant(0n)), negated };
  }

  private symbol({ detail: { name, offset } }: InstructionOf<'symbol'>): Tree {
    const { reducer } = this;
    if (!isImport(name)) return reducer.node('symbol', null, null, { name, offset });
    const start = reducer.node('import', null, null, { name, offset: 0 });
    return offset === 0 ? start : reducer.node('add', start, reducer.constant(BigInt(offset)));
  }

  protected isNear(value: Instruction): boolean {
    return value.block === this.block && this.values.callsBefore[value.id] === this.calls;
  }

  protected isMovable(value: Instruction): boolean {
    const { values } = this;
    const { id, op } = value;
    if (values.useCounts[id] !== 1 || !this.isNear(value) || values.isNeeded(value) || values.isFused[id]) return false;
    if (value.op === 'load') return value.detail.immutable || values.writesBefore[id] === this.writes;
    return op !== 'parameter' && op !== 'phi' && op !== 'result';
  }

  /** Two pointers may be compared again only if no collection can have moved one of them since. */
  private isRepeatable(test: Instruction): boolean {
    const operands = test.args.map((each) => this.values.resolve(each));
    const isNumber = ({ type }: Instruction): boolean => type === 'word' || type === 'float';
    return test.op in MIRRORED ? this.isNear(test) || operands.some(isConstant) || operands.every(isNumber) : true;
  }

  /** Each access adds a constant offset for itself, which is free. */
  protected address(given: Instruction, depth: number): Tree {
    const { values } = this;
    const value = values.resolve(given);
    const isOffset = value.op === 'add' && values.resolve(value.args[1]).op === 'constant' && !values.isFused[value.id];
    if (!isOffset || this.isMovable(value) || (values.isRoot[value.id] && !this.isNear(value))) {
      return this.operand(value, depth);
    }
    return this.computation(value, DEEPEST);
  }

  /** The stored value as an operation on what the store overwrites, if it is one. */
  private update(address: Instruction, value: Instruction): Tree | null {
    const { op, args } = value;
    if ((op !== 'add' && op !== 'sub' && op !== 'and' && op !== 'or' && op !== 'xor') || !this.isMovable(value)) {
      return null;
    }
    const at = args.findIndex((each) => {
      const old = this.values.resolve(each);
      return old.op === 'load' && loadOperator(old.type, old.detail) === 'load8' && this.isMovable(old) &&
        this.values.writesBefore[old.id] === this.writes && this.values.same(old.args[0], address);
    });
    if (at < 0 || (at === 1 && op === 'sub')) return null;
    return this.reducer.node(op, this.reducer.node('contents'), this.operand(args[1 - at], 2));
  }

  /** Puts a constant on the right, and otherwise an operand that may be overwritten on the left. */
  private binary(operator: Operator, first: Instruction, second: Instruction, depth: number): Tree {
    const { reducer, values } = this;
    const left = this.operand(first, depth);
    const right = this.operand(second, depth);
    const mirrored = MIRRORED[operator];
    if (mirrored && left.operator === 'constant') return reducer.node(mirrored, right, left);
    if (typeof right.detail === 'bigint') return this.withConstant(operator, left, right, right.detail);
    const outlives = (tree: Tree, value: Instruction): boolean =>
      isLeaf(tree) && values.useCounts[values.resolve(value).id] > 1 && values.resolve(value).op !== 'phi';
    const swapped = COMMUTATIVE.has(operator) && outlives(left, first) && !outlives(right, second);
    return swapped ? reducer.node(operator, right, left) : reducer.node(operator, left, right);
  }

  private withConstant(operator: Operator, left: Tree, right: Tree, value: bigint): Tree {
    const { reducer } = this;
    if (operator === 'sub') return reducer.node('add', left, reducer.constant(BigInt.asIntN(64, -value)));
    if (operator === 'mul' && value > 0n && (value & (value - 1n)) === 0n) {
      return reducer.node('shl', left, reducer.constant(BigInt(highestBit(value))));
    }
    return reducer.node(operator, left, right);
  }
}
