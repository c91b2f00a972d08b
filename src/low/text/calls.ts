/** The calls and tail calls of C--. Its run-time system (`runtime/cmm/`) takes part in some of them. */
import { Builder, newCall, newFunction } from '../builder.ts';
import { loweredSignature } from '../generators.ts';
import type { Call, Instruction, Signature, Traits, ValueType } from '../ir.ts';
import { variadicOf } from '../variadic.ts';
import { typeOfTarget } from './assignment.ts';
import type { Expressions } from './expressions.ts';
import type { Assembly, Callee, Result } from './scope.ts';
import { BITS64, type CellType, WHOLE } from './spelling.ts';
import type { Expression, Invocation } from './syntax.ts';
import { fixed, type Types } from './types.ts';
import { halvesAmong, isHalf, signExtend } from './widths.ts';

/** The words that a foreign call keeps, so that a walk can pass over the activations of C. */
const CONTEXT_BYTES = 16;
/** Tells the activations of C-- from those of the runtime, whose site is 0. */
const OWN_SITE = 1;
export const MOST_VALUES = 1000;
/** The functions of the run-time interface have the same convention however a call is written. */
export const INTERFACE_PREFIX = 'cmm.';

export interface Prepared {
  readonly args: Instruction[];
  readonly call: Call;
  readonly results: readonly Result[];
}

export function calleeOf(callee: Expression, types: Types): { symbol?: string; callee?: Callee } {
  const meaning = callee.kind === 'name' ? types.lookUp(callee) : undefined;
  return meaning?.kind === 'address' ? { symbol: meaning.symbol?.name, callee: meaning.callee } : {};
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function callRuntime(
  builder: Builder, name: string, args: readonly Instruction[], results: readonly ValueType[] = [], traits: Traits = {},
  catches = false,
): Instruction[] {
  const signature: Signature = { parameters: args.map(() => 'word'), results, convention: 'thaw' };
  return builder.callAddress(builder.symbol(INTERFACE_PREFIX + name), args, newCall(signature, traits, 0, catches));
}

/** A call of a declared function has its signature and traits. Any other has the types that stand around it. */
export function prepareCall(invocation: Invocation, around: readonly Result[], expressions: Expressions): Prepared {
  const { types } = expressions;
  const { scope } = types;
  const { at } = invocation.callee;
  const { symbol = '', callee } = calleeOf(invocation.callee, types);
  const heading = callee?.heading;
  const formals = heading && [...(heading.generator ? [WHOLE.ref] : []), ...heading.parameters.map(({ type }) => type)];
  if (formals && formals.length !== invocation.args.length) {
    scope.fail(at, `this function takes ${plural(formals.length, 'argument')}, not ${invocation.args.length}`);
  }
  if (invocation.args.length > MOST_VALUES) scope.fail(at, 'there are too many arguments');
  const address = expressions.as(BITS64, invocation.callee);
  const isInterface = symbol.startsWith(INTERFACE_PREFIX);
  const values = invocation.args.map((arg, index) => {
    if (!formals) return expressions.value(arg);
    return isInterface ? expressions.integer(arg) : expressions.as(formals[index], arg);
  });

  const implied = heading?.convention ?? (symbol.startsWith('c.') ? 'c' : null);
  const convention = isInterface ? 'thaw' : invocation.convention ?? implied ?? 'thaw';
  if (implied && convention !== implied && !isInterface) {
    scope.fail(at, `this function is ${implied === 'c' ? '' : 'not '}foreign`);
  }
  const parameters = values.map(({ type }) => type as ValueType);
  const lowered = heading?.generator && loweredSignature({ parameters, results: [], convention }).results;
  const results = lowered ? lowered.map((type) => ({ type: WHOLE[type], fixed: true })) : callee?.results() ?? around;
  if (convention === 'c' && results.length > 2) scope.fail(at, 'a foreign function has two results at most');
  const foreign = convention === 'c' && foreignFacts(invocation, symbol, formals, types);
  const signature = { parameters, results: results.map(({ type }) => type.type), convention, ...foreign };
  const traits = lowered ? invocation.traits : { ...heading?.traits, ...invocation.traits };
  const site = invocation.site || (scope.assembly.walks ? OWN_SITE : 0);
  const cuts = invocation.cutsTo.length > 0;
  const call = newCall(signature, traits, site, invocation.catches || cuts);
  const observed = (invocation.observed ?? []).map((each) => expressions.as(WHOLE.pair, each));
  const prepared = { args: [address, ...values, ...observed], call, results };
  const bridged = convention === 'c' && (cuts || invocation.returnLabel || scope.assembly.walks);
  return bridged ? throughBridge(prepared, expressions.builder, scope.assembly) : prepared;
}

/** A variadic callee reads only as much of an argument as it wants. */
function foreignFacts(
  { args, variadic: stated }: Invocation, symbol: string, formals: readonly CellType[] | undefined, types: Types,
): Pick<Signature, 'variadic' | 'halves'> {
  const facts = variadicOf(symbol, stated);
  const typings = formals?.map(fixed) ?? args.slice(0, facts.variadic).map((arg) => types.of(arg));
  return { ...facts, ...halvesAmong(typings.map(isHalf)) };
}

/**
 * A foreign call that C may come back from into C-- goes through a function of the `thaw` convention. Its caller
 * then has a stack map and keeps nothing in registers, and the bridge records that activation for walks.
 */
function throughBridge({ args, call, results }: Prepared, caller: Builder, { functions }: Assembly): Prepared {
  const foreign = call.signature;
  const signature: Signature = {
    parameters: ['word', ...foreign.parameters], results: foreign.results, convention: 'thaw',
  };
  const parameters = foreign.parameters.map((type, at) =>
    `${at === foreign.variadic ? 'variadic.' : ''}${foreign.halves?.includes(at) ? 'half.' : ''}${type}`);
  const name = `${INTERFACE_PREFIX}bridge.${[...parameters, 'to', ...foreign.results].join('.')}`;
  if (!functions.some((each) => each.name === name)) {
    const builder = new Builder(newFunction({ name, signature, traits: {}, generator: false, inline: false }));
    const [callee, ...passed] = builder.parameters;
    const context = builder.emit('stackData', 'word', [], CONTEXT_BYTES);
    callRuntime(builder, 'exposeCaller', [context, builder.emit('callerFrame', 'word', [], null)]);
    const given = builder.callAddress(callee, passed, newCall(foreign, {}));
    callRuntime(builder, 'dropContext', []);
    builder.return(...given);
    functions.push(builder.target);
  }
  return { args: [caller.symbol(name), ...args], call: { ...call, signature }, results };
}

/** The results of a call, as its targets take them. C leaves the upper bits of a narrow one undefined. */
export function resultsFor(
  targets: readonly Expression[], values: readonly Instruction[], results: readonly Result[], at: number,
  expressions: Expressions,
): Instruction[] {
  const { scope } = expressions.types;
  if (targets.length > 0 && targets.length !== results.length) {
    scope.fail(at, `this function gives ${plural(results.length, 'result')}, not ${targets.length}`);
  }
  return targets.map((target, index) => {
    const [type, result] = [typeOfTarget(target, expressions), results[index]];
    const adapts = !result.fixed && type.type === 'word' && result.type.type === 'word';
    if (type !== result.type && !adapts) {
      scope.fail(target.at, `the result is ${result.type.name}, but the target is ${type.name}`);
    }
    return signExtend(expressions.builder, values[index], type);
  });
}
