/**
 * Finds an instruction that performs a list of register transfers. Its patterns are the effects of the
 * description, so whatever it accepts is an instruction of the machine.
 */
import type { SymbolAddress } from '../../low/ir.ts';
import { instance, type MachineInstruction, NONE, USE_INDEX } from '../code.ts';
import {
  address, admits, BANK_SIZE, bankOfRegister, type Effect, type Expression, type Field, type Form, op, type Operation,
  type RegisterOperand,
} from '../description.ts';
import { commutes } from '../select/operators.ts';
import type { FormFacts, Forms } from './forms.ts';
import { isSame, type RegisterTransfer, type Value } from './transfers.ts';

/** The fields that a match has filled. It is never changed, so a failed attempt leaves no trace. */
type Bindings = Readonly<Partial<Record<Field, number> & Record<'immediate' | 'displacement' | 'shift', bigint> & {
  address: Value;
  addressCost: number;
  detail: SymbolAddress | number;
}>>;

export interface Recognized {
  readonly instruction: MachineInstruction;
  readonly cost: number;
}

const CONTENTS = op('load8', address);

export class Recognizer {
  private readonly modes: readonly Form[];
  private readonly byRoot = new Map<string, FormFacts[]>();

  constructor(private readonly forms: Forms) {
    this.modes = forms.all.filter(({ effects }) => effects[0].destination === address);
  }

  /** Every form that might perform a transfer. */
  candidates({ source }: RegisterTransfer): readonly FormFacts[] {
    const root = source.kind === 'operation' ? source.operators[0] : source.kind;
    const startsSo = ({ source: pattern }: Effect): boolean => pattern.kind === 'operation'
      ? pattern.operators.some((each) => each === root)
      : [root, 'address'].includes(pattern.kind);
    let found = this.byRoot.get(root);
    if (!found) {
      const instructions = this.forms.all.filter((form) => !this.modes.includes(form));
      found = instructions.map((form) => this.forms.of({ form }))
        .filter((each) => each.isPlain && each.effects.some(startsSo));
      this.byRoot.set(root, found);
    }
    return found;
  }

  /** The form may do nothing else, except to the flags. */
  recognize(wanted: readonly RegisterTransfer[], { form, effects }: FormFacts): Recognized | null {
    const unmatched = new Set(effects);
    let bound: Bindings | null = {};
    for (const transfer of wanted) {
      const before: Bindings = bound;
      bound = null;
      for (const effect of unmatched) {
        bound = this.matchEffect(effect, transfer, before);
        if (bound && unmatched.delete(effect)) break;
      }
      if (!bound) return null;
    }
    for (const { destination } of unmatched) if (destination?.kind !== 'flags') return null;
    const inputs = [bound.a, bound.b, bound.base, bound.index];
    if (form.outputs.length > 1 && (inputs.includes(bound.d) || inputs.includes(bound.e))) return null;
    return { instruction: instantiate(form, bound), cost: form.cost + (bound.addressCost ?? 0) };
  }

  private matchEffect({ destination, source }: Effect, transfer: RegisterTransfer, before: Bindings): Bindings | null {
    if (!destination || !transfer.destination) {
      return destination === transfer.destination ? this.match(source, transfer.source, before) : null;
    }
    const bound = this.match(destination, transfer.destination, before);
    return bound && this.match(source, transfer.source, bound);
  }

  private match(pattern: Expression, value: Value, bound: Bindings): Bindings | null {
    switch (pattern.kind) {
      case 'register':
        return value.kind === 'register' && this.admits(pattern, value.register)
          ? bind(bound, pattern.field, value.register) : null;
      case 'constant':
        if (value.kind !== 'constant' || !admits(pattern, value.value)) return null;
        return pattern.least === pattern.most ? bound : bind(bound, pattern.field, value.value);
      case 'flags':
        return value.kind === 'flags' ? bound : null;
      case 'address':
        return this.matchAddress(value, bound);
      case 'operation':
        return this.matchOperation(pattern.operators[0] === 'contents' ? CONTENTS : pattern, value, bound);
    }
  }

  private admits({ field, bank, within }: RegisterOperand, register: number): boolean {
    if (register === this.forms.description.stackPointer) return field === 'base';
    return bankOfRegister(register) === bank && (within === 0 || (within & (1 << register % BANK_SIZE)) !== 0);
  }

  private matchAddress(value: Value, bound: Bindings): Bindings | null {
    if (bound.address) return isSame(bound.address, value) ? bound : null;
    for (const { effects, cost } of this.modes) {
      const found = this.match(effects[0].source, value, bound);
      if (found) return { ...found, address: value, addressCost: cost };
    }
    return null;
  }

  private matchOperation(pattern: Operation, value: Value, bound: Bindings): Bindings | null {
    if (value.kind !== 'operation' || !value.operators.every((each) => pattern.operators.includes(each))) return null;
    const [first, second] = pattern.operands;
    const [left, right] = value.operands;
    if (!first) return value.detail === null ? bound : bind(bound, 'detail', value.detail);
    const straight = this.match(first, left, bound);
    const found = straight && second ? this.match(second, right, straight) : straight;
    const crossed = found || !commutes(pattern) ? null : this.match(first, right, bound);
    return crossed ? this.match(second, left, crossed) : found;
  }
}

function bind<Name extends keyof Bindings>(bound: Bindings, name: Name, value: Bindings[Name]): Bindings | null {
  if (bound[name] === undefined) return { ...bound, [name]: value };
  return Object.is(bound[name], value) ? bound : null;
}

function instantiate(form: Form, bound: Bindings): MachineInstruction {
  const { d, e, a, b, base, index, immediate, detail } = bound;
  const made = instance(form, { d, e, a, b, base, index, immediate, displacement: Number(bound.displacement ?? 0) });
  if (form.tied) made.uses[USE_INDEX.d] = d ?? NONE;
  made.shift = Number(bound.shift ?? 0);
  if (typeof detail === 'number') made.literal = detail;
  else made.symbol = detail ?? null;
  return made;
}
