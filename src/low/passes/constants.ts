/**
 * A function keeps one copy of each constant, in its entry block after the parameters. Equal
 * constants are then the same instruction, and no constant holds another block in place.
 */
import { newInstruction } from '../builder.ts';
import { copyInstruction } from '../graph/copy.ts';
import type { Replacements } from '../graph/uses.ts';
import type { Instruction, LowFunction, Type } from '../ir.ts';

export function isConstant({ op, args }: Instruction): boolean {
  if (op === 'pair') return isConstant(args[0]) && isConstant(args[1]);
  return op === 'constant' || op === 'symbol' || op === 'floatConstant' || op === 'undefined';
}

function keyOf(constant: Instruction): bigint | string {
  switch (constant.op) {
    case 'constant': return constant.type === 'word' ? constant.detail : `${constant.type} ${constant.detail}`;
    case 'floatConstant': return Object.is(constant.detail, -0) ? '-0' : String(constant.detail);
    case 'symbol': return `${constant.detail.name} ${constant.detail.offset} ${constant.type}`;
    case 'pair': return `${keyOf(constant.args[0])},${keyOf(constant.args[1])}`;
    default: return constant.type;
  }
}

/** Holds the constants outside the entry block, from its construction until `place`. */
export class Constants {
  private readonly pool = new Map<bigint | string, Instruction>();

  constructor(private readonly owner: LowFunction, replacements: Replacements) {
    const [entry] = owner.blocks;
    entry.body = entry.body.filter((instruction) => {
      if (!isConstant(instruction)) return true;
      const key = keyOf(instruction);
      const known = this.pool.get(key);
      if (known) replacements.replace(instruction, known);
      else this.pool.set(key, instruction);
      return false;
    });
  }

  /** The function's own copy of a constant from anywhere. */
  intern(constant: Instruction): Instruction {
    const key = keyOf(constant);
    const known = this.pool.get(key);
    if (known) return known;
    const args = constant.args.map((argument) => this.intern(argument));
    return this.remember(key, copyInstruction(this.owner, this.owner.blocks[0], constant, args));
  }

  word(value: bigint): Instruction {
    return this.pool.get(value)
      ?? this.remember(value, newInstruction(this.owner, this.owner.blocks[0], 'constant', 'word', [], value));
  }

  float(value: number): Instruction {
    return this.intern(newInstruction(this.owner, this.owner.blocks[0], 'floatConstant', 'float', [], value));
  }

  zeroRef(): Instruction {
    return this.intern(newInstruction(this.owner, this.owner.blocks[0], 'constant', 'ref', [], 0n));
  }

  undefined(type: Type): Instruction {
    return this.pool.get(type)
      ?? this.remember(type, newInstruction(this.owner, this.owner.blocks[0], 'undefined', type, [], null));
  }

  place(): void {
    const [entry] = this.owner.blocks;
    let parameters = 0;
    while (parameters < entry.body.length && entry.body[parameters].op === 'parameter') parameters++;
    entry.body = entry.body.slice(0, parameters).concat([...this.pool.values()], entry.body.slice(parameters));
  }

  private remember(key: bigint | string, constant: Instruction): Instruction {
    this.pool.set(key, constant);
    return constant;
  }
}
