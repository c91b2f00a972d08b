/**
 * Using and assigning what a name stands for, unless that is a local variable. An association reaches the same things
 * as an identifier inside its class, so both come here, with the instance that has the field.
 */
import {
  type Constant, type Global, integer, NULL, type Operand, type StaticObject, string,
} from '../../../goal/ir.ts';
import type { Literal } from '../ast.ts';
import { valueOfConstant } from '../constants.ts';
import { ABBREVIATIONS, PROCEDURES } from '../library.ts';
import type { Class, Meaning } from '../meanings.ts';
import { callLibrary, fetchField } from './selection.ts';
import type { Step } from './step.ts';
import type { Unit } from './unit.ts';

export function constantOf(literal: Literal): Constant {
  if (literal.kind === 'integer') return integer(literal.value);
  return literal.kind === 'real' ? { kind: 'real', value: literal.value } : string(literal.value);
}

export function standardFile(unit: Unit, name: string): Global {
  return unit.global(name);
}

function globalOf(unit: Unit, meaning: Meaning): Global {
  if (meaning.kind === 'global') return unit.global(`variable.${meaning.declaration.name}`);
  if (meaning.kind === 'standard') return standardFile(unit, meaning.name);
  throw new Error(`a ${meaning.kind} is no global`);
}

/** The number of actual parameters has been checked. */
export function useNamed(step: Step, meaning: Meaning, self: Operand, actuals: readonly Operand[]): Operand {
  const { unit } = step;
  switch (meaning.kind) {
    case 'field':
      return step.attempt('summer.fetchField', self, integer(meaning.index));
    case 'constant':
      return constantOf(valueOfConstant(meaning));
    case 'routine':
      return step.attempt(unit.procedureOf(meaning), ...(meaning.owner ? [self] : []), ...actuals);
    case 'class':
      if (meaning.initializers.length === 0 && meaning.inits.length === 0) return allocate(step, meaning, actuals);
      return step.attempt(unit.procedureOf(meaning), ...actuals);
    case 'library': {
      const builtin = PROCEDURES.get(meaning.name);
      if (builtin) return callLibrary(step, builtin, actuals);
      return fetchField(step, meaning.name, [standardFile(unit, ABBREVIATIONS.get(meaning.name)!), ...actuals]);
    }
    default:
      return globalOf(unit, meaning);
  }
}

function watchOf({ name }: Global): StaticObject {
  const fields = { address: { kind: 'address', name }, recorded: integer(0) } as const;
  return { kind: 'object', name: `${name}.watch`, className: 'summer.Watch', contents: { fields, elements: [] } };
}

/** Gives the value. */
export function assignNamed(step: Step, meaning: Meaning, self: Operand, value: Operand): Operand {
  const { builder, unit } = step;
  if (meaning.kind === 'field') {
    if (unit.recovers) step.attempt('summer.beforeStoring', self, integer(meaning.index));
    step.attempt('summer.storeField', self, integer(meaning.index), value);
    return value;
  }
  const global = globalOf(unit, meaning);
  if (unit.recovers) step.attempt('summer.beforeAssigning', watchOf(global), global);
  builder.move(global, value);
  return value;
}

/** An instance whose variables are undefined. */
export function allocate(step: Step, { fields, number }: Class, actuals: readonly Operand[]): Operand {
  const instance = step.attempt('summer.newInstance', integer(fields.length));
  for (const index of fields.keys()) {
    step.attempt('summer.initializeField', instance, integer(index), actuals[index] ?? NULL);
  }
  return step.attempt('summer.instanceValue', instance, integer(number));
}
