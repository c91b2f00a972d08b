/** The values of the library. JavaScript has no types to stop a wrong call, so each is checked as it is made. */
import { ANYWHERE, type Builder } from '../low/builder.ts';
import type { Access, Instruction } from '../low/ir.ts';
import { isUnaryOperator } from '../low/passes/evaluate.ts';
import { isOperatorName, ruleOf } from '../low/typing.ts';
import type { Cell, Type, Value } from './index.ts';

const WIDTHS: ReadonlyMap<Cell, Access['width']> = new Map<Cell, Access['width']>([
  ['i8', 1], ['u8', 1], ['i16', 2], ['u16', 2], ['i32', 4], ['u32', 4], ['word', 8], ['float', 8],
]);

export function refuse(message: string): never {
  throw new TypeError(message);
}

export function accessOf(cell: Cell): Access {
  return { ...ANYWHERE, width: WIDTHS.get(cell) ?? 8, signed: cell.startsWith('i') };
}

export function typeOf(cell: Cell): Type {
  if (!WIDTHS.has(cell)) refuse(`there is no cell '${cell}'`);
  return cell === 'float' ? 'float' : 'word';
}

/** C leaves the upper bits of a narrow value undefined. */
export function extend(code: Builder, value: Instruction, cell: Cell): Instruction {
  const { width, signed } = accessOf(cell);
  if (width === 8) return value;
  const spare = code.word(64 - 8 * width);
  return code.binary(signed ? 'sar' : 'shr', code.binary('shl', value, spare), spare);
}

type Emit = (code: Builder, operands: Instruction[]) => Instruction;

export class Tree<Of extends Type = Type> implements Value<Of> {
  /** `owner` is the function or the module to which a leaf belongs. */
  constructor(
    readonly type: Of, private readonly emit: Emit, private readonly operands: readonly Tree[] = [],
    private readonly owner?: object,
  ) {}

  static checked(value: Value | undefined, type: Type, role: string): Tree {
    if (!(value instanceof Tree)) refuse(`${role} is not a value`);
    return value.type === type ? value : refuse(`${role} is a ${value.type}, not a ${type}`);
  }

  static word(value: bigint | number): Tree<'word'> {
    if (typeof value !== 'bigint' && !Number.isInteger(value)) refuse(`${value} is not an integer`);
    return new Tree('word', (code) => code.word(value));
  }

  static float(value: number): Tree<'float'> {
    return typeof value === 'number' ? new Tree('float', (code) => code.float(value)) : refuse('a float is a number');
  }

  static load(cell: Cell, address: Value): Tree {
    const type = typeOf(cell);
    const operands = [Tree.checked(address, 'word', 'the address')];
    return new Tree(type, (code, [place]) => code.load(type, place, accessOf(cell)), operands);
  }

  static apply(name: string, operands: readonly Value[]): Tree {
    if (!isOperatorName(name)) refuse(`there is no operator '${name}'`);
    const [takes, gives] = ruleOf(name).map((type) => (type === 'float' ? type : 'word'));
    const count = isUnaryOperator(name) ? 1 : 2;
    if (operands.length !== count) refuse(`${name} takes ${count === 1 ? 'one operand' : 'two operands'}`);
    const trees = operands.map((each, index) => Tree.checked(each, takes, `operand ${index + 1} of ${name}`));
    return new Tree(gives, (code, [left, right]) =>
      (isUnaryOperator(name) ? code.unary(name, left) : code.binary(name, left, right)), trees);
  }

  /** A subtree that is shared is computed once. A tree may be deeper than the stack. */
  evaluate(code: Builder, owners: readonly object[]): Instruction {
    const values = new Map<Tree, Instruction>();
    for (const pending: Tree[] = [this]; pending.length > 0;) {
      const tree = pending[pending.length - 1];
      if (tree.owner && !owners.includes(tree.owner)) refuse('this value belongs to another function or module');
      const waiting = tree.operands.find((operand) => !values.has(operand));
      if (waiting) pending.push(waiting);
      else values.set(pending.pop()!, tree.emit(code, tree.operands.map((operand) => values.get(operand)!)));
    }
    return values.get(this)!;
  }
}
