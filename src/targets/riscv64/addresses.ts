/** The machine's one address is a register and twelve bits. Any other is built first, in `t6`. */
import { instance, type MachineInstruction, NONE, USE_INDEX } from '../../backend/code.ts';
import type { Form } from '../../backend/description.ts';
import { NAMED } from './instructions.ts';
import { line } from './opcodes.ts';
import { T6 } from './registers.ts';

const ADDRESS = /\{m\}|\{base\}, \{offset\}/;

/** What is left of a number once its upper part is rounded to the nearest. */
export function lowPart(value: number): number {
  return (value << 20) >> 20;
}

/** The same form with the address of a symbol, to which it may add an index. */
function fromSymbol({ effects, syntax, cost }: Form, isIndexed: boolean): Form {
  if (syntax === NAMED.address.syntax && !isIndexed) return line(effects, 'lla {d}, {label}', cost);
  const steps = [
    '1: auipc t6, %pcrel_hi({label})',
    ...(isIndexed ? ['add t6, t6, {index}'] : []),
    syntax.replace(ADDRESS, (found) => (found === '{m}' ? '%pcrel_lo(1b)(t6)' : 't6, %pcrel_lo(1b)')),
  ];
  const kind = `${isIndexed ? 'indexed' : 'pair'}${/^f?s/.test(syntax) ? 'Store' : ''}`;
  return line(effects, steps.join('; '), cost, kind);
}

/** Nothing for a form that has no address. */
const variants = new Map<Form, readonly [plain: Form, indexed: Form] | null>();

function variantsOf(form: Form): readonly [plain: Form, indexed: Form] | null {
  let found = variants.get(form);
  if (found === undefined) {
    found = ADDRESS.test(form.syntax) ? [fromSymbol(form, false), fromSymbol(form, true)] : null;
    variants.set(form, found);
  }
  return found;
}

export function legalize(instruction: MachineInstruction): MachineInstruction[] | null {
  const { form, defs, uses, displacement } = instruction;
  const base = uses[USE_INDEX.base];
  const low = lowPart(displacement);
  const symbolic = form && (base === NONE || low !== displacement) ? variantsOf(form) : null;
  if (!symbolic) return null;
  const last = instruction.copy(defs);
  if (base === NONE) return [Object.assign(last, { form: symbolic[uses[USE_INDEX.index] === NONE ? 0 : 1] })];
  return [
    instance(NAMED.upper, { d: T6, immediate: BigInt(displacement - low) }),
    instance(NAMED.add, { d: T6, a: T6, b: base }),
    Object.assign(last, { uses: uses.with(USE_INDEX.base, T6), displacement: low }),
  ];
}

/** An `auipc` serves only at its own place, so a loop needs the whole address. Neighbouring cells share one. */
export function expose(instruction: MachineInstruction): MachineInstruction[] | null {
  const { form, defs, uses, symbol, displacement } = instruction;
  if (!form || !symbol || !variantsOf(form)) return legalize(instruction);
  const low = lowPart(symbol.offset + displacement);
  const index = uses[USE_INDEX.index];
  const rest = { uses: uses.with(USE_INDEX.base, T6).with(USE_INDEX.index, NONE), symbol: null, displacement: low };
  return [
    instance(NAMED.address, { d: T6, symbol: { name: symbol.name, offset: symbol.offset + displacement - low } }),
    ...(index === NONE ? [] : [instance(NAMED.add, { d: T6, a: T6, b: index })]),
    Object.assign(instruction.copy(defs), rest),
  ];
}
