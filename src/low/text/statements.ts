/** Translates the body of one function in C-- to low IR in variable form. */
import { suggestion } from '../../source/nearest.ts';
import { positionAt } from '../../source/source.ts';
import { Builder, newCall } from '../builder.ts';
import { reversePostorder } from '../graph/order.ts';
import type { Block, Exit, LowFunction } from '../ir.ts';
import { FAILURE_TAG } from '../layout.ts';
import { switchOnRanges } from '../ranges.ts';
import { exitProblem } from '../typing.ts';
import { assign, typeOfTarget, valueFor } from './assignment.ts';
import { plural, prepareCall, resultsFor } from './calls.ts';
import { Continuations } from './continuations.ts';
import { FRAME_ALIGNMENT, layOut, MOST_BYTES } from './data.ts';
import { Expressions } from './expressions.ts';
import type { Result, Scope } from './scope.ts';
import { BITS64 } from './spelling.ts';
import {
  type Expression, type Invocation, isDeclaration, type Name, type Statement, type StatementOf,
} from './syntax.ts';
import { settled, type Types } from './types.ts';
import { signExtend } from './widths.ts';

/** A place that control must not reach by running on. */
interface Brink {
  readonly block: Block;
  readonly at: number;
  readonly message: string;
}

export class Statements {
  private readonly builder: Builder;
  private readonly scope: Scope;
  private readonly expressions: Expressions;
  private readonly continuations: Continuations;
  private readonly labels = new Map<string, Block>();
  private readonly brinks: Brink[] = [];
  private frameBytes = 0;
  private previous?: Statement;

  constructor(
    private readonly target: LowFunction, private readonly types: Types, private readonly results: readonly Result[],
  ) {
    this.scope = types.scope;
    this.builder = new Builder(target);
    this.expressions = new Expressions(this.builder, types);
    this.continuations = new Continuations(this.expressions);
  }

  translate(): void {
    const { builder, target, types: { heading, statements, body } } = this;
    const earlierFaults = this.scope.assembly.faults.count;
    heading.parameters.forEach(({ name, type }, index) => {
      if (name) assign([name], [signExtend(builder, builder.parameters[index], type)], this.expressions);
    });
    for (const statement of statements) this.hoist(statement);
    this.sequence(body);
    if (this.scope.assembly.faults.count > earlierFaults) return;
    if (builder.reachable) {
      if (target.generator) builder.return(builder.pair(FAILURE_TAG));
      else if (this.results.length === 0 && !target.traits.noReturn) builder.return();
      else this.stop(heading.name.at, `control can reach the end of "${heading.name.name}"`);
    }
    const reached = new Set(this.brinks.length > 0 ? reversePostorder(target) : []);
    for (const { block, at, message } of this.brinks) if (reached.has(block)) this.scope.fail(at, message);
  }

  /** A call may never return, and a switch may cover every value: after those, running on ends the program. */
  private stop(at: number, message: string): void {
    const { builder, previous } = this;
    if (previous?.kind === 'call' || previous?.kind === 'switch') {
      const signature = { parameters: [], results: [], convention: 'c' } as const;
      builder.callAddress(builder.symbol('c.abort'), [], newCall(signature, { noReturn: true, cold: true }));
    } else {
      this.brinks.push({ block: builder.current, at, message });
      builder.exit({ op: 'unreachable', args: [] });
    }
  }

  private hoist(statement: Statement): void {
    const { builder, scope } = this;
    if (statement.kind === 'label') this.labels.set(statement.name.name, builder.block(statement.cold));
    if (statement.kind !== 'stackdata') return;
    const { bytes, labels, cells } = layOut(statement.data, FRAME_ALIGNMENT, scope);
    for (const [{ values, at }] of cells) if (values.length > 0) scope.fail(at, 'stack data has no initial value');
    if ((this.frameBytes += bytes) > MOST_BYTES) scope.fail(statement.at, 'there is too much data');
    const start = builder.emit('stackData', 'word', [], bytes);
    for (const [{ name }, offset] of labels) {
      builder.set(this.expressions.variables.get(name)!, builder.offset(start, offset));
    }
  }

  private label({ name, at }: Name): Block {
    const { labels, scope } = this;
    return labels.get(name) ?? scope.fail(at, `there is no label "${name}"${suggestion(name, labels.keys())}`);
  }

  private exit(exit: Exit, at: number, ...successors: Block[]): void {
    const problem = exitProblem(exit, this.target);
    if (problem) this.scope.fail(at, problem);
    this.builder.exit(exit, ...successors);
  }

  private sequence(statements: readonly Statement[]): void {
    for (const statement of statements) {
      this.scope.assembly.faults.attempt(() => this.statement(statement));
      if (!isDeclaration(statement)) this.previous = statement;
    }
  }

  private statement(statement: Statement): void {
    const { builder, expressions } = this;
    const { at } = statement;
    this.target.origin = positionAt(this.scope.source, at);
    switch (statement.kind) {
      case 'declare':
      case 'globals':
      case 'stackdata':
        return;
      case 'assign': {
        const { targets, values } = statement;
        if (targets.length !== values.length) {
          this.scope.fail(at, `${plural(values.length, 'value')} for ${plural(targets.length, 'target')}`);
        }
        return assign(targets, values.map((value, index) => valueFor(targets[index], value, expressions)), expressions);
      }
      case 'call':
        return this.call(statement);
      case 'jump':
        return this.jump(statement.invocation, at);
      case 'cut':
        return this.continuations.cut(statement.invocation);
      case 'if':
        return this.arms([statement.then, statement.otherwise], ([then, otherwise]) =>
          expressions.test(statement.condition, then, otherwise));
      case 'switch':
        return this.switch(statement);
      case 'label':
        builder.goto(this.label(statement.name));
        return builder.enter(this.label(statement.name));
      case 'continuation':
        if (builder.reachable) this.stop(at, 'control can run on into this continuation');
        return builder.enter(this.continuations.named(statement.name).body);
      case 'goto':
        return this.goto(statement);
      case 'return':
        return this.return(statement.values, at);
      case 'yield': {
        const resumed = builder.block(builder.current.cold);
        this.exit({ op: 'yield', args: [expressions.value(statement.value)] }, at, resumed);
        return builder.enter(resumed);
      }
      case 'unreachable':
        if (builder.reachable) builder.exit({ op: 'unreachable', args: [] });
    }
  }

  private return(values: readonly Expression[], at: number): void {
    const { builder, results } = this;
    if (this.target.generator && values.length === 0) return builder.return(builder.pair(FAILURE_TAG));
    if (values.length !== results.length) {
      this.scope.fail(at, `this function gives ${plural(results.length, 'result')}, not ${values.length}`);
    }
    builder.return(...values.map((value, index) => this.expressions.as(results[index].type, value)));
  }

  private call({ targets, invocation, at }: StatementOf<'call'>): void {
    const { builder, expressions } = this;
    const around = targets.map((target) => ({ type: typeOfTarget(target, expressions), fixed: true }));
    const { args, call, results } = prepareCall(invocation, around, expressions);
    const values = builder.callAddress(args[0], args.slice(1), call);
    this.continuations.afterCall(invocation.cutsTo);
    if (!call.traits.noReturn || invocation.catches) {
      assign(targets, resultsFor(targets, values, results, at, expressions), expressions);
    } else if (builder.reachable) {
      builder.exit({ op: 'unreachable', args: [] });
    }
  }

  private jump(invocation: Invocation, at: number): void {
    if (invocation.cutsTo.length > 0) this.scope.fail(at, 'a jump ends its activation, and its continuations with it');
    const { args, call } = prepareCall(invocation, this.results, this.expressions);
    // A 32-bit result that goes back to C may need its upper half filled.
    const returnsHalf = this.target.signature.halves?.some((index) => index >= this.target.signature.parameters.length);
    if (!returnsHalf) return this.exit({ op: 'jump', args, call }, at);
    this.exit({ op: 'return', args: this.builder.callAddress(args[0], args.slice(1), call) }, at);
  }

  private directTarget(statement: Statement): Block | null {
    if (statement.kind !== 'goto' || statement.targets.length > 0) return null;
    const { destination } = statement;
    const computed = destination.kind !== 'name'
      || (this.types.locals.has(destination.name) && !this.labels.has(destination.name));
    if (computed) this.scope.fail(destination.at, 'a computed goto must list its targets');
    return this.label(destination);
  }

  private goto(statement: StatementOf<'goto'>): void {
    const { builder, scope, types } = this;
    const direct = this.directTarget(statement);
    if (direct) return builder.goto(direct);
    const cases = [...new Map(statement.targets.map((name) => {
      const block = this.label(name);
      return [scope.labelValue(name.name, types.heading)!, block];
    }))];
    builder.switch(this.expressions.as(BITS64, statement.destination), cases, cases[0][1]);
  }

  /** Translates alternatives that meet afterwards. One that is empty or a lone `goto` needs no block. */
  private arms(bodies: readonly Statement[][], choose: (entries: Block[]) => void): void {
    const { builder } = this;
    const { cold } = builder.current;
    let join: Block | undefined;
    const joined = () => (join ??= builder.block(cold));
    const shortcuts = bodies.map((body) =>
      body.length === 0 ? joined() : body.length === 1 ? this.directTarget(body[0]) : null);
    const entries = shortcuts.map((shortcut) => shortcut ?? builder.block(cold));
    choose(entries);
    bodies.forEach((body, index) => {
      if (shortcuts[index]) return;
      builder.enter(entries[index]);
      this.sequence(body);
      if (builder.reachable) builder.goto(joined());
    });
    if (join) builder.enter(join);
  }

  private switch({ value, arms, at }: StatementOf<'switch'>): void {
    const { builder, scope } = this;
    const defaults = arms.filter((arm) => arm.ranges.length === 0);
    if (defaults.length > 1) scope.fail(at, 'this switch has two defaults');
    const listed = arms.filter((arm) => arm.ranges.length > 0);
    const subject = this.expressions.integer(value);
    const type = settled(this.types.of(value));
    // A narrow range such as 100..200 passes the greatest signed value, and goes on from the least.
    const greatest = (1n << BigInt(8 * type.width - 1)) - 1n;
    const rangesOf = ([from, to]: readonly [Expression, Expression]): [bigint, bigint][] => {
      if (scope.integer(from) > scope.integer(to)) scope.fail(from.at, 'this range is empty');
      const [low, high] = [from, to].map((end) => scope.fitted(scope.integer(end), type, end.at));
      return low <= high ? [[low, high]] : [[low, greatest], [~greatest, high]];
    };
    this.arms([...listed.map((arm) => arm.body), defaults[0]?.body ?? []], (entries) => {
      const ranges = listed.flatMap((arm, index) => arm.ranges.flatMap((range) =>
        rangesOf(range).map(([low, high]) => ({ low, high, target: entries[index], at: range[0].at }))));
      switchOnRanges(builder, subject, ranges, entries[listed.length], (first, second) =>
        scope.fail(Math.max(first.at, second.at), `the case ${second.low} appears twice`));
    });
  }
}
