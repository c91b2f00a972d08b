/** Translates the body of one function in C-- to low IR in variable form. */
import { Builder, newCall } from '../builder.ts';
import { loweredSignature } from '../generators.ts';
import type { Block, Call, Exit, Instruction, LowFunction, ValueType, Variable } from '../ir.ts';
import { FAILURE_TAG } from '../layout.ts';
import { exitProblem } from '../typing.ts';
import { stackLayout } from './data.ts';
import { Expressions } from './expressions.ts';
import type { Scope } from './scope.ts';
import type { Expression, Heading, Invocation, Name, Statement } from './syntax.ts';

type Of<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

/** A switch lists its cases one by one. */
const LONGEST_RANGE = 4096n;

/** The statements of a body, nested ones included, in the order of the text. */
export function allStatements(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => {
    if (statement.kind === 'if') return allStatements([...statement.then, ...statement.otherwise]);
    return statement.kind === 'switch' ? allStatements(statement.arms.flatMap((arm) => arm.body)) : [statement];
  });
}

export class Statements {
  private readonly builder: Builder;
  private readonly expressions: Expressions;
  private readonly labels = new Map<string, Block>();

  constructor(private readonly target: LowFunction, private readonly scope: Scope) {
    this.builder = new Builder(target);
    this.expressions = new Expressions(this.builder, scope);
  }

  /** A local or a label is visible in the whole function, wherever it is declared. */
  translate(heading: Heading, body: readonly Statement[]): void {
    const { builder, target } = this;
    heading.parameters.forEach(({ name, type }, index) => {
      if (name) builder.set(this.declare(name, type), builder.parameters[index]);
    });
    for (const statement of allStatements(body)) this.hoist(statement);
    this.sequence(body);
    if (!builder.reachable) return;
    if (target.generator) builder.return(builder.pair(FAILURE_TAG));
    else if (target.signature.results.length === 0 && !target.traits.noReturn) builder.return();
    else if (builder.current.predecessors.length > 0 || builder.current === target.blocks[0]) {
      this.scope.fail(heading.name.at, `control can reach the end of "${target.name}"`);
    }
  }

  private declare({ name, at }: Name, type: ValueType): Variable {
    if (this.expressions.locals.has(name)) this.scope.fail(at, `"${name}" is declared twice`);
    const variable = this.builder.variable(name, type);
    this.expressions.locals.set(name, variable);
    return variable;
  }

  private hoist(statement: Statement): void {
    const { builder, scope } = this;
    if (statement.kind === 'declare') {
      for (const name of statement.names) this.declare(name, statement.type);
    } else if (statement.kind === 'label') {
      if (this.labels.has(statement.name)) scope.fail(statement.at, `the label "${statement.name}" is defined twice`);
      this.labels.set(statement.name, builder.block(statement.cold));
    } else if (statement.kind === 'stackdata') {
      const { bytes, labels } = stackLayout(statement.data, scope);
      const start = builder.emit('stackData', 'word', [], bytes);
      for (const [name, offset] of labels) builder.set(this.declare(name, 'word'), builder.offset(start, offset));
    }
  }

  private label({ name, at }: Of<'goto' | 'label'>): Block {
    return this.labels.get(name) ?? this.scope.fail(at, `there is no label "${name}"`);
  }

  private values(expressions: readonly Expression[]): Instruction[] {
    return expressions.map((expression) => this.expressions.value(expression));
  }

  private exit(exit: Exit, at: number, ...successors: Block[]): void {
    const problem = exitProblem(exit, this.target);
    if (problem) this.scope.fail(at, problem);
    this.builder.exit(exit, ...successors);
  }

  private sequence(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  private statement(statement: Statement): void {
    const { builder } = this;
    const { at } = statement;
    switch (statement.kind) {
      case 'declare':
      case 'stackdata':
        return;
      case 'assign':
        return this.assign(statement.targets, this.values(statement.values), at);
      case 'call':
        return this.call(statement);
      case 'jump':
        return this.exit({ op: 'jump', ...this.invocation(statement.invocation, this.target.signature.results) }, at);
      case 'if':
        return this.arms([statement.then, statement.otherwise], ([then, otherwise]) =>
          this.expressions.test(statement.condition, then, otherwise));
      case 'switch':
        return this.switch(statement);
      case 'label':
        builder.goto(this.label(statement));
        return builder.enter(this.label(statement));
      case 'goto':
        return builder.goto(this.label(statement));
      case 'return': {
        const fails = this.target.generator && statement.values.length === 0;
        const args = fails ? [builder.pair(FAILURE_TAG)] : this.values(statement.values);
        return this.exit({ op: 'return', args }, at);
      }
      case 'yield': {
        const resumed = builder.block(builder.current.cold);
        this.exit({ op: 'yield', args: this.values([statement.value]) }, at, resumed);
        return builder.enter(resumed);
      }
      case 'unreachable':
        if (builder.reachable) builder.exit({ op: 'unreachable', args: [] });
    }
  }

  /** Every value and address is computed before any target changes. */
  private assign(targets: readonly Expression[], values: readonly Instruction[], at: number): void {
    const { builder, expressions } = this;
    if (targets.length !== values.length) this.scope.fail(at, `${values.length} values for ${targets.length} targets`);
    const addresses = targets.map((target) => (target.kind === 'memory' ? expressions.value(target.address) : null));
    targets.forEach((target, index) => {
      const [address, value, type] = [addresses[index], values[index], this.typeOfTarget(target)];
      if (value.type !== type) this.scope.fail(target.at, `the value is ${value.type}, but the target is ${type}`);
      if (address && target.kind === 'memory') {
        expressions.checked(builder.emit('store', 'none', [address, value], target.access), target.at);
      } else {
        builder.set(this.variable(target), value);
      }
    });
  }

  private variable(target: Expression): Variable {
    const variable = target.kind === 'name' ? this.expressions.local(target) : undefined;
    return variable ?? this.scope.fail(target.at, 'only a declared local or a cell of memory can be assigned');
  }

  private typeOfTarget(target: Expression): ValueType {
    return target.kind === 'memory' ? target.type : this.variable(target).type;
  }

  /** A call of a declared function has its signature and traits. Any other has the types that stand around it. */
  private invocation(invocation: Invocation, results: readonly ValueType[]): { args: Instruction[]; call: Call } {
    const { callee, convention, traits, site, catches } = invocation;
    const declared = callee.kind === 'name' && !this.expressions.local(callee) ? this.scope.declaration(callee) : null;
    const args = this.values([callee, ...invocation.args]);
    const parameters = args.slice(1).map(({ type }) => type as ValueType);
    args.push(...this.values(invocation.observed));
    if (!declared) {
      return { args, call: newCall({ parameters, results, convention: convention ?? 'thaw' }, traits, site, catches) };
    }
    const signature = declared.generator ? loweredSignature(declared.signature) : declared.signature;
    if (convention && convention !== signature.convention) this.scope.fail(callee.at, 'this function is not foreign');
    const promised = declared.generator ? traits : { ...declared.traits, ...traits };
    return { args, call: newCall(signature, promised, site, catches) };
  }

  private call({ targets, invocation, at }: Of<'call'>): void {
    const { builder } = this;
    const { args, call } = this.invocation(invocation, targets.map((target) => this.typeOfTarget(target)));
    const tuple = this.expressions.checked(builder.emit('call', 'tuple', args, call), at);
    const results = call.signature.results.map((type, index) => builder.emit('result', type, [tuple], index));
    if (call.traits.noReturn && !call.catches) builder.exit({ op: 'unreachable', args: [] });
    else if (targets.length > 0) this.assign(targets, results, at);
  }

  /** Translates alternatives that meet afterwards. One that is empty or a lone `goto` needs no block. */
  private arms(bodies: readonly Statement[][], choose: (entries: Block[]) => void): void {
    const { builder } = this;
    const { cold } = builder.current;
    let join: Block | undefined;
    const joined = () => (join ??= builder.block(cold));
    const shortcuts = bodies.map((body) =>
      body.length === 0 ? joined() : body.length === 1 && body[0].kind === 'goto' ? this.label(body[0]) : null);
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

  private switch({ value, arms, at }: Of<'switch'>): void {
    const { scope } = this;
    const defaults = arms.filter((arm) => arm.ranges.length === 0);
    if (defaults.length > 1) scope.fail(at, 'this switch has two defaults');
    const listed = arms.filter((arm) => arm.ranges.length > 0);
    const armOf = new Map<bigint, number>();
    listed.forEach(({ ranges }, index) => {
      for (const [from, to] of ranges) {
        const [low, high] = [scope.integer(from), scope.integer(to)];
        if (high - low > LONGEST_RANGE) scope.fail(from.at, `a range has ${LONGEST_RANGE} cases at most`);
        for (let key = low; key <= high; key++) {
          if (armOf.has(key)) scope.fail(from.at, `the case ${key} appears twice`);
          armOf.set(key, index);
        }
      }
    });
    const exit: Exit = { op: 'switch', args: this.values([value]), cases: [...armOf.keys()] };
    this.arms([...listed.map((arm) => arm.body), defaults[0]?.body ?? []], (entries) =>
      this.exit(exit, at, ...[...armOf.values(), listed.length].map((index) => entries[index])));
  }
}
