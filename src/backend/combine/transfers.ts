/** Register transfers: what instructions do, with their operands filled in. Those of one list are simultaneous. */
import type { SymbolAddress } from '../../low/ir.ts';
import { type MachineInstruction, NONE } from '../code.ts';
import type { Effect, Expression } from '../description.ts';
import type { Operator } from '../select/operators.ts';

export type Value =
  | { readonly kind: 'register'; readonly register: number }
  | { readonly kind: 'constant'; readonly value: bigint }
  | { readonly kind: 'flags' }
  | {
    readonly kind: 'operation';
    /** A comparison stands for all the tests that may follow it. */
    readonly operators: readonly Operator[];
    readonly operands: readonly Value[];
    /** The symbol or the float of a leaf. */
    readonly detail: SymbolAddress | number | null;
  };

export interface RegisterTransfer {
  /** A register, the flags, or nothing for a store. */
  readonly destination: Value | null;
  readonly source: Value;
}

const ADD: readonly Operator[] = ['add'];

function constant(value: bigint): Value {
  return { kind: 'constant', value };
}

function operation(operators: readonly Operator[], operands: readonly Value[]): Value {
  if (operators[0] === 'add') return sum(operands[0], operands[1]);
  return { kind: 'operation', operators, operands, detail: null };
}

function withoutOffset(value: Value): [rest: Value | null, offset: bigint] {
  if (value.kind === 'constant') return [null, value.value];
  const offset = value.kind === 'operation' && value.operators[0] === 'add' ? value.operands[1] : null;
  return value.kind === 'operation' && offset?.kind === 'constant' ? [value.operands[0], offset.value] : [value, 0n];
}

/** A sum has at most one constant, outermost and on the right. */
function sum(left: Value, right: Value): Value {
  const [one, oneOffset] = withoutOffset(left);
  const [other, otherOffset] = withoutOffset(right);
  const add = (...operands: Value[]): Value => ({ kind: 'operation', operators: ADD, operands, detail: null });
  const rest = one && other ? add(one, other) : (one ?? other);
  const offset = BigInt.asIntN(64, oneOffset + otherOffset);
  return !rest ? constant(offset) : offset === 0n ? rest : add(rest, constant(offset));
}

function addressOf(instruction: MachineInstruction): Value {
  const base = instruction.field('base');
  const index = instruction.field('index');
  let address = constant(BigInt(instruction.displacement));
  if (base !== NONE) {
    address = sum({ kind: 'register', register: base }, address);
  } else if (instruction.symbol) {
    address = sum({ kind: 'operation', operators: ['symbol'], operands: [], detail: instruction.symbol }, address);
  }
  if (index === NONE) return address;
  const step: Value = { kind: 'register', register: index };
  return sum(address, instruction.shift === 0 ? step : operation(['shl'], [step, constant(BigInt(instruction.shift))]));
}

function fill(expression: Expression, instruction: MachineInstruction): Value {
  switch (expression.kind) {
    case 'register':
      return { kind: 'register', register: instruction.field(expression.field) };
    case 'constant':
      return constant(expression.least === expression.most ? expression.least : BigInt(instruction[expression.field]));
    case 'flags':
      return expression;
    case 'address':
      return addressOf(instruction);
    case 'operation': {
      const { operators, operands } = expression;
      if (operands.length > 0) return operation(operators, operands.map((each) => fill(each, instruction)));
      if (operators[0] === 'contents') return operation(['load8'], [addressOf(instruction)]);
      const detail = typeof instruction.literal === 'number' ? instruction.literal : instruction.symbol;
      return { kind: 'operation', operators, operands: [], detail };
    }
  }
}

export function transfersOf(effects: readonly Effect[], instruction: MachineInstruction): RegisterTransfer[] {
  return effects.map(({ destination, source }) => (
    { destination: destination && fill(destination, instruction), source: fill(source, instruction) }
  ));
}

export function isSame(one: Value | null, other: Value | null): boolean {
  if (one?.kind === 'register') return other?.kind === 'register' && one.register === other.register;
  if (one?.kind === 'constant') return other?.kind === 'constant' && one.value === other.value;
  if (one?.kind !== 'operation' || other?.kind !== 'operation') return one === other;
  return one.operators[0] === other.operators[0] && Object.is(one.detail, other.detail)
    && one.operands.every((operand, at) => isSame(operand, other.operands[at]));
}

/** The effect of one list and then another. The earlier may set only registers. */
export function compose(earlier: readonly RegisterTransfer[], later: readonly RegisterTransfer[]): RegisterTransfer[] {
  const substitute = (value: Value): Value => {
    if (value.kind === 'register') return earlier.find((each) => isSame(each.destination, value))?.source ?? value;
    if (value.kind !== 'operation' || value.operands.length === 0) return value;
    return operation(value.operators, value.operands.map(substitute));
  };
  return [
    ...later.map(({ destination, source }) => ({ destination, source: substitute(source) })),
    ...earlier.filter(({ destination }) => !later.some((each) => isSame(each.destination, destination))),
  ];
}
