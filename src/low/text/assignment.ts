/** Assignments to the variables, global registers and memory of C--. */
import { ANYWHERE } from '../builder.ts';
import type { Instruction } from '../ir.ts';
import { type Expressions, registerAccess } from './expressions.ts';
import type { CellType } from './spelling.ts';
import type { Expression } from './syntax.ts';
import { storedForm } from './widths.ts';

/** A word of the runtime that is always zero, which the optimizer does not know. */
const ZERO = 'cmm.zero';

export function typeOfTarget(target: Expression, { types }: Expressions): CellType {
  if (target.kind === 'memory') return target.cell;
  const meaning = target.kind === 'name' ? types.lookUp(target) : undefined;
  if (meaning?.kind === 'variable' || meaning?.kind === 'register') return meaning.type;
  return types.scope.fail(target.at, 'only a variable or a cell of memory can be assigned');
}

/** A store keeps the low bits of an integer that is wider than its cell. */
export function valueFor(target: Expression, value: Expression, expressions: Expressions): Instruction {
  const type = typeOfTarget(target, expressions);
  if (target.kind !== 'memory' || type.type !== 'word') return expressions.as(type, value);
  const found = expressions.types.of(value);
  const own = found.rigour === 'literal' ? expressions.widest(value) : found.type;
  return expressions.as(own.type === 'word' && own.width > type.width ? own : type, value, false);
}

/** Every address is computed before any target changes. */
export function assign(targets: readonly Expression[], values: readonly Instruction[], expressions: Expressions): void {
  const { builder, types, variables } = expressions;
  const addresses = targets.map((target) => (target.kind === 'memory' ? expressions.address(target.address) : null));
  targets.forEach((target, index) => {
    const [address, value] = [addresses[index], values[index]];
    if (address && target.kind === 'memory') {
      builder.store(address, storedForm(builder, value, target.cell), target.access);
    } else if (target.kind === 'name') {
      const meaning = types.lookUp(target);
      if (meaning.kind === 'variable') builder.set(variables.get(target.name)!, held(value, meaning.root, expressions));
      if (meaning.kind !== 'register') return;
      builder.store(builder.symbol(meaning.symbol), value, registerAccess(meaning.symbol));
    }
  });
}

/**
 * A collector of the program's own may move what a `gc_root` points at, even if that is static, and leaves a copy
 * in any other variable as it was. The optimizer must not see through either assignment, so both add `ZERO`.
 */
function held(value: Instruction, root: boolean, { builder, types }: Expressions): Instruction {
  const isSafe = ['parameter', 'result', 'cast'].includes(value.op) || (value.op === 'constant' && value.detail === 0n);
  const hides = root ? !isSafe : types.hasRoots && readsRoot(value);
  const zero = () => builder.load('word', builder.symbol(ZERO), { ...ANYWHERE, immutable: true });
  const hidden = hides ? builder.binary('add', value, zero()) : value;
  return root ? builder.emit('cast', 'ref', [hidden], null) : hidden;
}

function readsRoot({ op, type, args }: Instruction): boolean {
  return type === 'word' && (op === 'cast' || (op !== 'load' && args.some(readsRoot)));
}
