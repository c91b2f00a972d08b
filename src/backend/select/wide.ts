/**
 * Constants that take several instructions. Each is a chain in one register: an instruction makes a simpler
 * constant, and others put the missing pieces in. It stays one instruction until it is encoded, so that it can
 * be remade at each use, passed to a call and moved out of a loop like any other constant.
 */
import type { Op } from '../../low/ir.ts';
import { evaluateUnary, evaluateWords, isUnaryOperator, isWordOperator } from '../../low/passes/evaluate.ts';
import { instance, type MachineInstruction } from '../code.ts';
import {
  admits, constant, type ConstantOperand, type Description, type Expression, type Form, form, register, set, WORDS,
} from '../description.ts';

/** A form makes a constant from a register that holds `rest` and the immediate `piece`, both functions of it. */
export interface Split {
  readonly form: number;
  readonly rest: Expression;
  readonly piece: Expression;
}

export interface WideConstants {
  /** The forms that make a constant from nothing, cheapest first. */
  readonly makers: readonly number[];
  /** Each is one way to take a constant apart: by the first of its splits that applies, again and again. */
  readonly methods: readonly (readonly Split[])[];
  /** One new form for each. */
  readonly ranges: readonly { readonly least: bigint; readonly most: bigint; readonly cost: number }[];
}

export interface Link {
  readonly form: Form;
  readonly immediate: bigint;
}

const LONGEST_CHAIN = 8;
const WIDE = 'wide constant';

/** Any constant that has several possible values stands for `whole`. */
function valueOf(expression: Expression, whole: bigint): bigint | undefined {
  if (expression.kind === 'constant') return expression.least === expression.most ? expression.least : whole;
  if (expression.kind !== 'operation') return undefined;
  const operator = expression.operators[0] as Op;
  const [left, right] = expression.operands.map((each) => valueOf(each, whole));
  if (left === undefined) return undefined;
  if (isUnaryOperator(operator)) return evaluateUnary(operator, left) as bigint | undefined;
  return right !== undefined && isWordOperator(operator) ? evaluateWords(operator, left, right) : undefined;
}

function immediateOf(expression: Expression): ConstantOperand | undefined {
  if (expression.kind === 'operation') return expression.operands.map(immediateOf).find(Boolean);
  return expression.kind === 'constant' && expression.least !== expression.most ? expression : undefined;
}

export function costOfChain(chain: readonly Link[] | null): number {
  return chain?.reduce((sum, link) => sum + link.form.cost, 0) ?? Infinity;
}

/** A split that leaves one instruction's worth is taken out of its turn. */
export function chainBy(
  method: readonly Split[], makers: readonly number[], forms: readonly Form[], value: bigint,
): Link[] | null {
  const makerOf = (wanted: bigint): number | undefined =>
    makers.find((index) => admits(forms[index].effects[0].source as ConstantOperand, wanted));
  const chain: Link[] = [];
  for (let whole = value; chain.length < LONGEST_CHAIN;) {
    const maker = makerOf(whole);
    if (maker !== undefined) return [{ form: forms[maker], immediate: whole }, ...chain];
    const choices = method.flatMap((split) => {
      const [rest, immediate] = [valueOf(split.rest, whole), valueOf(split.piece, whole)];
      const operand = immediateOf(forms[split.form].effects[0].source);
      if (rest === undefined || rest === whole || immediate === undefined) return [];
      return operand && admits(operand, immediate) ? [{ form: forms[split.form], immediate, rest }] : [];
    });
    const choice = choices.find(({ rest }) => makerOf(rest) !== undefined) ?? choices.at(0);
    if (!choice) break;
    chain.unshift(choice);
    whole = choice.rest;
  }
  return null;
}

export function chainFor({ methods, makers }: WideConstants, forms: readonly Form[], value: bigint): Link[] | null {
  const chains = methods.map((method) => chainBy(method, makers, forms, value));
  return chains.reduce((best, each) => (costOfChain(each) < costOfChain(best) ? each : best), null);
}

export function withWideConstants(plain: Description, wide: WideConstants): Description {
  if (wide.ranges.length === 0) return plain;
  const added = wide.ranges.map(({ least, most, cost }) =>
    form(set(register('d', WORDS), constant('immediate', least, most)), WIDE, WIDE, cost));
  const chains = new Map<bigint, Link[] | null>();
  const expand = ({ defs: [d], immediate: value }: MachineInstruction): [Form, MachineInstruction][] => {
    const chain = chains.get(value) ?? chainFor(wide, plain.forms, value);
    if (!chain) throw new Error(`No instructions of the description make the constant ${value}.`);
    chains.set(value, chain);
    return chain.map((link) => [link.form, instance(link.form, { d, a: d, b: d, immediate: link.immediate })]);
  };
  return {
    ...plain,
    forms: [...plain.forms, ...added],
    keepsFlags: (each) => each.encoding === WIDE || plain.keepsFlags(each),
    encode: (encoding, instruction, output) => {
      if (encoding !== WIDE) return plain.encode(encoding, instruction, output);
      for (const [link, piece] of expand(instruction)) plain.encode(link.encoding, piece, output);
    },
    spell: (instruction, label) => (instruction.form?.encoding === WIDE
      ? expand(instruction).map(([, piece]) => plain.spell(piece, label)).join('; ')
      : plain.spell(instruction, label)),
  };
}
