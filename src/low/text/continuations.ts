/**
 * Continuations. The value of one is an address in the frame of its activation, so making one costs nothing.
 * A call that `also cuts to` one is marked `catches`. `cut to` leaves its arguments and its target in the runtime's
 * memory, and makes the target activation's call return; that call is followed by a test for a cut in progress.
 */
import type { Builder } from '../builder.ts';
import type { Block, Instruction } from '../ir.ts';
import { assign, typeOfTarget } from './assignment.ts';
import { callRuntime, MOST_VALUES, plural } from './calls.ts';
import type { Expressions } from './expressions.ts';
import { BITS64 } from './spelling.ts';
import type { Invocation, Name } from './syntax.ts';
import { signExtend } from './widths.ts';

const ARGUMENTS = 'cmm.cutArguments';
const TARGET = 'cmm.cutTarget';
const SLOT_BYTES = 16;

interface Continuation {
  readonly index: number;
  readonly parameters: readonly Name[];
  /** Where its statements start. */
  readonly body: Block;
  /** Where a cut from elsewhere arrives, to take the arguments. */
  arrival?: Block;
}

export class Continuations {
  private readonly all = new Map<string, Continuation>();
  private readonly builder: Builder;
  private readonly base?: Instruction;

  /** The builder is in the entry block. */
  constructor(private readonly expressions: Expressions) {
    const { builder, types, variables } = expressions;
    this.builder = builder;
    const statements = types.statements.filter((each) => each.kind === 'continuation');
    if (statements.length === 0) return;
    const base = (this.base = builder.emit('stackData', 'word', [], statements.length));
    statements.forEach(({ name: { name, at }, parameters }, index) => {
      if (parameters.length > MOST_VALUES) types.scope.fail(at, 'there are too many parameters');
      for (const parameter of parameters) typeOfTarget(parameter, expressions);
      builder.set(variables.get(name)!, builder.offset(base, index));
      this.all.set(name, { index, parameters, body: builder.block() });
    });
  }

  named({ name, at }: Name): Continuation {
    return this.all.get(name) ?? this.expressions.types.scope.fail(at, `there is no continuation "${name}"`);
  }

  /** Follows a call that may have been cut short. */
  afterCall(targets: readonly Name[]): void {
    this.dispatch(targets.map((name) => this.named(name)));
  }

  cut({ callee, args, cutsTo }: Invocation): void {
    const { builder, expressions } = this;
    const own = callee.kind === 'name' ? this.all.get(callee.name) : undefined;
    const { scope } = expressions.types;
    if (own) {
      const { parameters, body } = own;
      if (parameters.length !== args.length) {
        scope.fail(callee.at, `this continuation takes ${plural(parameters.length, 'argument')}, not ${args.length}`);
      }
      const values = args.map((arg, index) => expressions.as(typeOfTarget(parameters[index], expressions), arg));
      assign(parameters, values, expressions);
      return builder.goto(body);
    }
    if (args.length > MOST_VALUES) scope.fail(callee.at, 'there are too many arguments');
    const target = expressions.as(BITS64, callee);
    args.forEach((arg, index) => builder.store(this.slot(index), expressions.value(arg)));
    // The target may be this activation's own, and the thesis gives `cut to` no annotation to say so.
    const possible = cutsTo.length > 0 ? cutsTo.map((name) => this.named(name)) : [...this.all.values()];
    callRuntime(builder, 'cut', [target], [], { noReturn: true }, possible.length > 0);
    this.dispatch(possible);
    if (builder.reachable) builder.exit({ op: 'unreachable', args: [] });
  }

  private slot(index: number): Instruction {
    return this.builder.symbol(ARGUMENTS, 'word', SLOT_BYTES * index);
  }

  private dispatch(targets: readonly Continuation[]): void {
    const { builder, base } = this;
    if (!base || targets.length === 0) return;
    const [cut, stray, returned] = [builder.block(), builder.block(true), builder.block()];
    const target = builder.load('word', builder.symbol(TARGET));
    builder.branch(builder.binary('eq', target, builder.word(0)), returned, cut);
    builder.enter(stray);
    callRuntime(builder, 'strayCut', [], [], { noReturn: true });
    const cases = [...new Set(targets)].map((each) =>
      [BigInt(each.index), (each.arrival ??= this.arrival(each))] as const);
    builder.enter(cut);
    builder.store(builder.symbol(TARGET), builder.word(0));
    builder.switch(builder.binary('sub', target, base), cases, stray);
    builder.enter(returned);
  }

  private arrival({ parameters, body }: Continuation): Block {
    const { builder, expressions } = this;
    const block = builder.block();
    builder.enter(block);
    assign(parameters, parameters.map((parameter, index) => {
      const type = typeOfTarget(parameter, expressions);
      return signExtend(builder, builder.load(type.type, this.slot(index)), type);
    }), expressions);
    builder.goto(body);
    return block;
  }
}
