/**
 * Lowers one procedure. An operation becomes a call and a test of its result for failure; once the
 * call is inlined, the low passes thread that test away.
 */
import { Builder, newCall, newFunction } from '../low/builder.ts';
import { convert, isFailure } from '../low/convert.ts';
import { callGenerator } from '../low/generators.ts';
import type { Block, Declaration, Instruction, LowFunction, ValueType, Variable as Register } from '../low/ir.ts';
import { FAILURE_TAG } from '../low/layout.ts';
import { type Representation, type Runtime, typeOf } from '../low/representation.ts';
import { countPredecessors, findLooping } from './graph.ts';
import { ANY, type Callee, INTEGER, type Label, type Node, type Operand, type Operate, type Procedure } from './ir.ts';
import { Operands } from './lower-operands.ts';
import { Observations } from './observations.ts';
import { simplify } from './simplify.ts';
import type { Specializer } from './specialize.ts';
import type { Statics } from './statics.ts';

export interface Context {
  readonly runtime: Runtime;
  readonly statics: Statics;
  readonly specializer: Specializer;
  readonly level: 0 | 2;
  readonly escapeTest: string | null;
  /** What is known of each callee so far. */
  readonly targets: Map<Callee, Target>;
}

interface Target {
  readonly declaration: Declaration;
  readonly parameters: readonly Representation[];
  readonly result: Representation;
}

/** In labels: some thousands of statements. Beyond this, fast paths are copied only into the loops. */
const HUGE_PROCEDURE = 10_000;

const VALUE_OR_FAILURE: Representation = { kind: 'union', mayFail: true };

export function declarationOf({ name, parameters, generator }: Procedure): Declaration {
  const types = parameters.map(({ representation }): ValueType => typeOf(representation) ?? 'pair');
  const signature = { parameters: types, results: ['pair'], convention: 'thaw' } as const;
  return { name, signature, traits: {}, generator, inline: false };
}

export function lowerProcedure(procedure: Procedure, context: Context): LowFunction {
  return new Lowering(procedure, context).run();
}

class Lowering {
  private readonly builder: Builder;
  private readonly operands: Operands;
  private readonly labels: readonly Label[];
  private readonly predecessorCounts: Int32Array;
  private readonly observations: Observations;
  private readonly blocks: (Block | undefined)[];
  /** By label id, whether an operation may be inlined. Null if all may. */
  private readonly inlines: Uint8Array | null;

  constructor(private readonly procedure: Procedure, private readonly context: Context) {
    this.labels = simplify(procedure, context.level);
    const isHuge = context.level > 0 && this.labels.length > HUGE_PROCEDURE;
    this.inlines = isHuge ? findLooping(procedure, this.labels) : null;
    this.predecessorCounts = countPredecessors(procedure, this.labels);
    this.observations = new Observations(procedure, this.labels);
    this.blocks = new Array<Block | undefined>(procedure.labelCount);
    this.builder = new Builder(newFunction(declarationOf(procedure)));
    this.operands = new Operands(this.builder, context.statics, context.runtime);
  }

  run(): LowFunction {
    const { builder, procedure } = this;
    procedure.parameters.forEach((parameter, index) => {
      const value = this.context.specializer.parameter(builder, procedure, index);
      this.operands.write(parameter, value, parameter.representation);
    });
    builder.goto(this.block(procedure.entry));
    for (const label of this.labels) {
      // The call of a generator fills the block that resumes it.
      if (label.node.kind === 'resume') continue;
      builder.enter(this.block(label));
      if (label.node.kind === 'operate' && label.node.site) builder.target.origin = label.node.site.at;
      this.node(label);
    }
    return builder.target;
  }

  private block(label: Label): Block {
    return (this.blocks[label.id] ??= this.builder.block());
  }

  /** A label that only this node leads to goes on in the same block. */
  private proceed(next: Label): void {
    const alone = this.predecessorCounts[next.id] === 1 && next.node.kind !== 'resume' && !this.blocks[next.id];
    if (alone) this.blocks[next.id] = this.builder.current;
    else this.builder.goto(this.block(next));
  }

  private node({ id, node }: Label): void {
    const { builder, operands } = this;
    switch (node.kind) {
      case 'operate':
        return this.operate(node, node.outOfLine || this.inlines?.[id] === 0);
      case 'move':
        operands.write(node.to, this.operand(node, node.from, 0, node.to.representation), node.to.representation);
        return this.proceed(node.next);
      case 'construct':
        operands.construct(node);
        return this.proceed(node.next);
      case 'goto':
        if (!node.starts) return builder.goto(this.block(node.next));
        operands.extent(node.starts).start = builder.current;
        return this.proceed(node.next);
      case 'dispatch':
        return this.dispatch(operands.read(node.selector, INTEGER), node.targets.map((target) => this.block(target)));
      case 'return':
        return builder.return(operands.read(node.value, ANY));
      case 'fail':
        return builder.return(builder.pair(FAILURE_TAG));
      case 'suspend':
        return builder.exit({ op: 'yield', args: [operands.read(node.value, ANY)] }, this.block(node.next));
      case 'jump': {
        const { declaration, parameters } = this.target(node.callee);
        const args = node.operands.map((operand, index) => operands.read(operand, parameters[index]));
        const call = newCall(declaration.signature, declaration.traits);
        return builder.exit({ op: 'jump', args: [builder.symbol(declaration.name), ...args], call });
      }
      case 'resume':
      case 'unreachable':
        return builder.exit({ op: 'unreachable', args: [] });
    }
  }

  private dispatch(selector: Instruction, targets: readonly Block[]): void {
    const { builder } = this;
    const last = targets.at(-1);
    if (!last) builder.exit({ op: 'unreachable', args: [] });
    else if (targets.length === 2) builder.branch(selector, last, targets[0]);
    else builder.switch(selector, targets.slice(0, -1).map((target, index) => [BigInt(index), target]), last);
  }

  private target(callee: Callee): Target {
    let target = this.context.targets.get(callee);
    if (!target) this.context.targets.set(callee, (target = this.describe(callee)));
    return target;
  }

  private describe(callee: Callee): Target {
    if (typeof callee !== 'string') {
      const parameters = callee.parameters.map(({ representation }) => representation);
      return { declaration: declarationOf(callee), parameters, result: VALUE_OR_FAILURE };
    }
    const declaration = this.context.runtime.declaration(callee);
    const operation = this.context.runtime.operation(callee);
    if (!declaration || !operation) throw new Error(`the runtime does not define ${callee}`);
    return { declaration, parameters: operation.parameters, result: operation.result };
  }

  private operate(node: Operate, staysCall: boolean): void {
    const { builder, context: { specializer } } = this;
    const target = this.target(node.callee);
    if (node.operands.length !== target.parameters.length) {
      throw new Error(`${target.declaration.name} takes ${target.parameters.length} operands`);
    }
    const args = node.operands.map((operand, index) => this.operand(node, operand, index, target.parameters[index]));
    const allocates = typeof node.callee === 'string' && !target.declaration.traits.noCollect;
    const site = this.context.statics.site(node.site ?? (allocates ? node.near : null));
    if (target.declaration.generator) return this.generate(node, target, args, site);

    const callee = staysCall ? outOfLine(target.declaration) : specializer.callee(node, target.declaration);
    const observed = this.observe(node, target, builder);
    const result = builder.call(callee, args.concat(observed), site, node.caught !== null)[0];
    this.testForEscape(node);
    if (node.fail && target.result.kind === 'boolean') {
      builder.leaveIf(builder.binary('eq', result, builder.word(0)), this.block(node.fail));
    } else if (node.fail) {
      const failed = isFailure(builder, result, target.result);
      if (failed) builder.leaveIf(failed, this.block(node.fail));
    }
    this.succeed(node, result, present(target.result));
    this.proceed(node.next);
  }

  private operand(node: Node, operand: Operand, index: number, wanted: Representation): Instruction {
    return this.context.specializer.operand(this.builder, node, index, this.operands.read(operand, wanted));
  }

  private succeed(node: Operate, value: Instruction, held: Representation): void {
    const { builder, context: { specializer } } = this;
    if (specializer.neverSucceeds(node)) builder.exit({ op: 'unreachable', args: [] });
    else if (node.result) this.operands.write(node.result, specializer.result(builder, node, value), held);
  }

  /** A value that is gone is the failure pair. */
  private observe(node: Operate, { declaration }: Target, builder: Builder, resumed = false): Instruction[] {
    if (!node.site || (typeof node.callee === 'string' && !declaration.traits.reports)) return [];
    const operands = this.operands.through(builder);
    return this.observations.at(node, resumed)
      .map((operand) => (operand ? operands.read(operand, ANY) : builder.pair(FAILURE_TAG)));
  }

  private generate(node: Operate, target: Target, args: Instruction[], site: number): void {
    const { declaration, result: yielded } = target;
    const { builder, context } = this;
    const catches = node.caught !== null;
    const inline = declaration.inline && context.level > 0 && !catches;
    const result: Register = builder.variable('result', 'pair');
    const succeed = builder.block();
    callGenerator(builder, {
      callee: (inline && context.specializer.body(node, declaration.name)) || declaration,
      args,
      site,
      catches,
      observe: (caller, resumed) => this.observe(node, target, caller, resumed),
      result,
      succeed,
      fail: node.fail ? this.block(node.fail) : builder.block(true),
      resume: node.resume && this.block(node.resume),
      extent: { start: builder.current, outer: this.operands.within(node.extent) },
    });
    builder.enter(succeed);
    this.testForEscape(node);
    if (node.result && typeOf(yielded)) {
      const value = convert(builder, builder.get(result), ANY, present(yielded), this.operands.classTag);
      this.succeed(node, value, present(yielded));
    }
    builder.goto(this.block(node.next));
  }

  private testForEscape({ caught }: Operate): void {
    if (!caught || !this.context.escapeTest) return;
    const [escaped] = this.builder.call(this.target(this.context.escapeTest).declaration, []);
    this.builder.leaveIf(escaped, this.block(caught));
  }
}

function outOfLine(declaration: Declaration): Declaration {
  if (!declaration.inline) return declaration;
  const { name, signature, traits, generator } = declaration;
  return { name, signature, traits: { ...traits, outOfLine: true }, generator, inline: false };
}

/** The representation of a result once failure is ruled out. */
function present(result: Representation): Representation {
  if (result.kind === 'union') return ANY;
  return result.kind === 'object' && result.absent === 'undefined' ? { ...result, absent: 'never' } : result;
}
