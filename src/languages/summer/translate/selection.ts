/**
 * Selecting a field, which is also what a subscript and an operator come to. The classes that have the field are
 * known, so a selection tests the value's tag for each of them and then does what that class's association says.
 * Any other value goes to the library's operation of that name, which reports one that has no such field.
 */
import { Builder } from '../../../goal/builder.ts';
import { integer, type Label, NULL, type Operand, STRING, string } from '../../../goal/ir.ts';
import { type Builtin, FIELDS, operatorKey, OPERATORS } from '../library.ts';
import { type Class, countFault, formalsOf, isVariable, type Meaning } from '../meanings.ts';
import { assignNamed, useNamed } from './names.ts';
import { Join, Step } from './step.ts';

/** With more classes than this, a jump through a table is quicker than tests. */
const MOST_TESTS = 3;
/** With more ways to serve a field than this, all its selections call one procedure. */
const MOST_INLINE_ARMS = 8;

/** The operands of a selection are the value that has the field, and then the actual parameters. */
type Write = (step: Step, operands: readonly Operand[]) => Operand;

interface Selection {
  readonly access: 'fetches' | 'stores';
  readonly key: string;
  /** Does what a class's association says. */
  serve(step: Step, meaning: Meaning, operands: readonly Operand[]): Operand;
  /** For a value that is of none of the classes. */
  readonly otherwise: Write;
  /** `otherwise` uses the instance of the routine that it stands in, so no other can share the code. */
  readonly needsSelf?: boolean;
}

/** The classes that serve a field in the same way. */
interface Arm {
  readonly meaning: Meaning;
  readonly classes: Class[];
}

export function fetchField(step: Step, name: string, operands: readonly Operand[]): Operand {
  return select(step, operands, {
    access: 'fetches',
    key: name,
    serve(inner, meaning, [self, ...actuals]) {
      const fault = countFault(name, formalsOf(meaning), actuals.length);
      return fault ? inner.raise(fault) : useNamed(inner, meaning, self, actuals);
    },
    otherwise: (inner, all) => libraryField(inner, name, all),
  });
}

export function storeField(step: Step, name: string, object: Operand, value: Operand): Operand {
  return select(step, [object, value], {
    access: 'stores',
    key: name,
    serve(inner, meaning, [self, stored]) {
      return isVariable(meaning) ? assignNamed(inner, meaning, self, stored) : useNamed(inner, meaning, self, [stored]);
    },
    otherwise: (inner, [self]) => inner.abort('summer.lacksField', self, string(`'${name}' that can be assigned to`)),
  });
}

/** `own` is the program's declaration of the operator, if one is in scope. `self` is the instance of that scope. */
export function applyOperator(
  step: Step, symbol: string, operands: readonly Operand[], own: Meaning | undefined, self: Operand,
): Operand {
  const builtin = OPERATORS.get(operatorKey(symbol, operands.length));
  const otherwise: Write = (inner, all) => {
    const call = () =>
      own ? useNamed(inner, own, self, all) : inner.abort('summer.lacksOperator', all[0], string(symbol));
    if (!builtin) return call();
    const operate = () => {
      const result = inner.attempt(builtin.operation, ...all);
      return builtin.compares ? all[1] : result;
    };
    return own ? inner.choose(builtin.test, [all[0]], operate, call) : operate();
  };
  return select(step, operands, {
    access: 'fetches',
    key: operatorKey(symbol, operands.length - 1),
    serve: (inner, meaning, [instance, ...actuals]) => useNamed(inner, meaning, instance, actuals),
    otherwise,
    needsSelf: own?.kind === 'routine' && own.owner !== null,
  });
}

function select(step: Step, operands: readonly Operand[], selection: Selection): Operand {
  const { unit } = step;
  const { access, key, otherwise } = selection;
  const arms = new Map<number | Meaning, Arm>();
  for (const owner of unit.classesWith(key)) {
    const meaning = owner[access].get(key);
    if (!meaning) continue;
    const action = meaning.kind === 'field' ? meaning.index : meaning;
    if (arms.get(action)?.classes.push(owner) === undefined) arms.set(action, { meaning, classes: [owner] });
  }
  if (arms.size === 0 || !mayBeInstance(operands[0])) return otherwise(step, operands);
  if (arms.size <= MOST_INLINE_ARMS || selection.needsSelf) return branch(step, operands, selection, arms.values());

  const shared = unit.sharedProcedure(`${access}.${key}.${operands.length}`, operands.length, (procedure) => {
    const builder = new Builder(procedure, unit.runtime);
    const fail = builder.aside(() => builder.fail());
    builder.return(branch(new Step(builder, unit, () => fail), procedure.parameters, selection, arms.values()));
  });
  const call = () => step.attempt(shared, ...operands);
  return step.choose('summer.isInstance', [operands[0]], call, () => otherwise(step, operands));
}

function mayBeInstance({ kind }: Operand): boolean {
  return kind === 'variable' || kind === 'global';
}

function branch(step: Step, operands: readonly Operand[], selection: Selection, arms: Iterable<Arm>): Operand {
  const { builder } = step;
  const join = new Join(builder);
  const targets = new Map<number, Label>();
  for (const { meaning, classes } of arms) {
    const start = join.arm(() => selection.serve(step, meaning, operands));
    for (const { number } of classes) targets.set(number, start);
  }
  const otherwise = join.arm(() => selection.otherwise(step, operands));
  if (targets.size > MOST_TESTS) {
    const length = Math.max(...targets.keys()) + 2;
    const table = Array.from({ length }, (_, number) => targets.get(number) ?? otherwise);
    builder.dispatch(step.attempt('summer.classNumber', operands[0]), table);
    return join.finish();
  }
  for (const [number, start] of targets) {
    const next = builder.label();
    step.test('summer.isOfClass', [operands[0], integer(number)], next);
    builder.goto(start);
    builder.enter(next);
  }
  builder.goto(otherwise);
  return join.finish();
}

function libraryField(step: Step, name: string, [self, ...actuals]: readonly Operand[]): Operand {
  const field = FIELDS.get(name);
  if (!field) return step.abort('summer.lacksField', self, string(`'${name}' that can be fetched`));
  if (field.formals !== 'any' && field.formals !== actuals.length) {
    const count = `${actuals.length} argument${actuals.length === 1 ? '' : 's'}`;
    return step.abort('summer.lacksField', self, string(`'${name}' that takes ${count}`));
  }
  if (field.formals === 'any') {
    for (const actual of actuals) callLibrary(step, field, [self, actual]);
    return NULL;
  }
  if (!field.scans) return callLibrary(step, field, [self, ...actuals]);
  const scanner = step.attempt('summer.scannerWith', self, string(name));
  const converted = field.scans === 'sets' ? actuals.map((actual) => charactersOf(step, actual, name)) : actuals;
  return callLibrary(step, field, [scanner, ...converted]);
}

export function callLibrary(step: Step, builtin: Builtin, operands: readonly Operand[]): Operand {
  const { operation, before, recovering = operation } = builtin;
  const { recovers, runtime } = step.unit;
  if (recovers && before) step.attempt(before, ...operands.slice(0, runtime.operation(before)?.parameters.length));
  return step.attempt(recovers ? recovering : operation, ...operands);
}

/** Each place that needs the set of a string that is not constant keeps the last one that it made. */
function charactersOf(step: Step, text: Operand, field: string): Operand {
  const { builder, unit } = step;
  if (text.kind === 'string') return unit.cset(text.value);
  const lastText = unit.global(unit.freshName('text'), string(''), STRING);
  const lastSet = unit.global(unit.freshName('set'), unit.cset(''));
  const ready = builder.label();
  const renew = builder.aside(() => {
    builder.move(lastSet, step.attempt('summer.charactersOf', text, string(field)));
    builder.move(lastText, text);
    builder.goto(ready);
  });
  step.test('summer.isSameSlice', [text, lastText], renew);
  builder.goto(ready);
  builder.enter(ready);
  return lastSet;
}
