/** What the Cacher and the Combiner need to know of each form, derived once from a description. */
import { type MachineInstruction, USE_INDEX } from '../code.ts';
import { type Description, type Effect, type Expression, flags, type Form, type Operation } from '../description.ts';
import { TESTS } from '../select/operators.ts';

/** An effect that names one of these says too little of what its instruction does. */
const OPAQUE = /^(exchange|push|pop|goto|call|jump|return|trap|clear|dispatch|branch)$/;

export interface FormFacts {
  readonly form: Form;
  /** From 1. */
  readonly number: number;
  /** Its effects, and the tests that the flags answer after it. */
  readonly effects: readonly Effect[];
  /** It does nothing but its effects, and perhaps spoil the flags. */
  readonly isPlain: boolean;
  readonly isBranch: boolean;
  readonly calls: boolean;
  readonly loads: boolean;
  readonly stores: boolean;
  readonly readsFlags: boolean;
  readonly keepsFlags: boolean;
  /** What it does depends on its condition, whether it reads the flags or makes the test itself. */
  readonly isConditional: boolean;
  /** Where the operands that it overwrites, or that must be in certain registers, stand among its uses. */
  readonly fixedUses: readonly number[];
}

/** Whether it stands for any of several tests, of which the instruction's condition is the one that is meant. */
export function isOpenTest({ operators }: Operation): boolean {
  return operators.length > 1 && TESTS.has(operators[0]);
}

function holdsOpenTest(expression: Expression): boolean {
  return expression.kind === 'operation' && (isOpenTest(expression) || expression.operands.some(holdsOpenTest));
}

function mentions(expression: Expression, wanted: RegExp | 'flags'): boolean {
  if (expression.kind !== 'operation') return expression.kind === wanted;
  return (wanted !== 'flags' && wanted.test(expression.operators[0]))
    || expression.operands.some((operand) => mentions(operand, wanted));
}

/** An effect may leave some bits unknown and still say all that its instruction does. */
function isVague(expression: Expression, isWhole = true): boolean {
  if (expression.kind !== 'operation') return false;
  const { operators, operands } = expression;
  return operators[0] === 'unknown' ? isWhole || operands.length > 0 : operands.some((each) => isVague(each, false));
}

function fixedUses(expression: Expression, isExchanged = false): number[] {
  if (expression.kind === 'operation') {
    return expression.operands.flatMap((operand) => fixedUses(operand, expression.operators[0] === 'exchange'));
  }
  if (expression.kind !== 'register') return [];
  return isExchanged || expression.field === 'd' || expression.within !== 0 ? [USE_INDEX[expression.field]] : [];
}

export class Forms {
  /** By number, less 1. */
  readonly all: readonly Form[];
  private readonly facts = new Map<Form | null, FormFacts>();

  constructor(readonly description: Description) {
    this.all = [...description.forms, ...description.refinements];
  }

  of({ form }: Pick<MachineInstruction, 'form'>): FormFacts {
    const known = this.facts.get(form);
    if (known) return known;
    if (!form) throw new Error('An instruction has not been expanded.');
    const has = (wanted: RegExp | 'flags'): boolean => form.effects.some(({ source }) => mentions(source, wanted));
    const facts = {
      form,
      number: this.all.indexOf(form) + 1,
      effects: [...form.effects, ...form.answers.map((source) => ({ destination: flags, source }))],
      isPlain: !has(OPAQUE) && !form.effects.some(({ source }) => isVague(source)),
      isBranch: has(/^branch$/),
      calls: has(/^call$/),
      loads: has(/^(load|contents)/),
      stores: has(/^store/),
      readsFlags: has('flags'),
      keepsFlags: this.description.keepsFlags(form),
      isConditional: has('flags')
        || form.effects.some((each) => each.destination !== flags && holdsOpenTest(each.source)),
      fixedUses: form.effects.flatMap(({ source }) => fixedUses(source)),
    };
    this.facts.set(form, facts);
    return facts;
  }
}
