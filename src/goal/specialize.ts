/**
 * Puts inferred types to use as the goal IR is lowered. A value with one possible tag is rebuilt with that tag as a
 * constant. Where several remain, an inline operation is copied without its tests for the others. The low passes
 * do the rest.
 */
import type { Builder } from '../low/builder.ts';
import { knownString } from '../low/convert.ts';
import { copyFunction } from '../low/graph/copy.ts';
import type { Declaration, Instruction, LowFunction } from '../low/ir.ts';
import { FIRST_OBJECT_TAG, NULL_TAG, REAL_TAG } from '../low/layout.ts';
import type { Runtime } from '../low/representation.ts';
import type { Node, Operate, Procedure } from './ir.ts';
import type { Inferred } from './types/infer.ts';
import { ANY_INTEGER, type Cell, isEmpty, STRING_TAGS } from './types/lattice.ts';

type Tags = readonly number[] | null;

const COMPARISONS: Readonly<Record<string, (tag: number, limit: number) => boolean>> = {
  eq: (tag, limit) => tag === limit,
  ne: (tag, limit) => tag !== limit,
  lt: (tag, limit) => tag < limit,
  le: (tag, limit) => tag <= limit,
  gt: (tag, limit) => tag > limit,
  ge: (tag, limit) => tag >= limit,
};

export class Specializer {
  /** The copies that calls name, which the module must define. */
  readonly copies: LowFunction[] = [];
  private readonly made = new Map<string, LowFunction>();
  private readonly tests = new Map<string, readonly Instruction[]>();

  /** With `checks`, a value whose tag was ruled out stops the program, so that tests can catch a wrong rule. */
  constructor(
    private readonly types: Inferred | null,
    private readonly runtime: Runtime,
    private readonly checks: boolean,
  ) {}

  /** An operation whose result can have no value at all never succeeds. */
  neverSucceeds(node: Operate): boolean {
    const facts = this.types?.facts.get(node);
    return node.result !== null && facts !== undefined && isEmpty(facts.result.type);
  }

  operand(builder: Builder, node: Node, index: number, value: Instruction): Instruction {
    return this.assume(builder, value, this.types?.facts.get(node)?.operands[index]);
  }

  result(builder: Builder, node: Node, value: Instruction): Instruction {
    return this.assume(builder, value, this.types?.facts.get(node)?.result);
  }

  parameter(builder: Builder, procedure: Procedure, index: number): Instruction {
    return this.assume(builder, builder.parameters[index], this.types?.parameters.get(procedure)?.[index]);
  }

  /** What a node calls for an operation that is no generator. */
  callee(node: Operate, declaration: Declaration): Declaration {
    if (!this.types || !declaration.inline || node.caught) return declaration;
    const { name } = this.body(node, declaration.name) ?? declaration;
    return name === declaration.name ? declaration : { ...declaration, name };
  }

  /** The body of an inline operation, without the tests that this node's operands decide. */
  body(node: Node, name: string): LowFunction | undefined {
    const body = this.runtime.body(name);
    const facts = this.types?.facts.get(node);
    if (!body || !facts) return body;
    const tags = facts.operands.map((cell) => this.tagsOf(cell));
    const tests = this.tests.get(name) ?? decidableTests(body);
    this.tests.set(name, tests);
    const fits = facts.arithmetic && facts.result.type.width < ANY_INTEGER;
    const outcomes = tests.map((test) => (test.op in COMPARISONS ? outcomeOf(test, tags) : fits ? false : null));
    if (outcomes.every((outcome) => outcome === null)) return body;
    const key = `${name}.${outcomes.map((outcome) => (outcome === null ? 'x' : Number(outcome))).join('')}`;
    let copy = this.made.get(key);
    if (!copy) {
      this.made.set(key, (copy = { ...copyFunction(body), name: key, disposable: true }));
      decidableTests(copy).forEach((test, index) => {
        if (outcomes[index] !== null)
          Object.assign(test, { op: 'constant', args: [], detail: BigInt(outcomes[index]) });
      });
      if (!copy.generator) this.copies.push(copy);
    }
    return copy;
  }

  private tagsOf(cell: Cell | undefined): Tags {
    return this.types && cell && !isEmpty(cell.type) ? this.types.solver.tagsOf(cell.type) : null;
  }

  private assume(builder: Builder, value: Instruction, cell: Cell | undefined): Instruction {
    const tags = value.type === 'pair' && value.op !== 'pair' && value.op !== 'slice' ? this.tagsOf(cell) : null;
    if (tags && this.checks) check(builder, value, tags);
    if (tags?.length !== 1) return value;
    const [tag] = tags;
    if (tag === STRING_TAGS) return knownString(builder, value);
    if (tag === NULL_TAG) return builder.pair(tag);
    return builder.pair(
      tag,
      builder.payload(value, tag <= FIRST_OBJECT_TAG ? 'ref' : tag === REAL_TAG ? 'float' : 'word'),
    );
  }
}

function check(builder: Builder, value: Instruction, tags: readonly number[]): void {
  const expected = builder.block();
  const actual = builder.tag(value);
  for (const tag of tags)
    builder.leaveIf(builder.binary(tag === STRING_TAGS ? 'ge' : 'eq', actual, builder.word(tag)), expected);
  builder.store(builder.word(0), actual);
  builder.goto(expected);
  builder.enter(expected);
}

/** The comparisons of a parameter's tag with a constant, and the tests for overflow. */
function decidableTests({ blocks }: LowFunction): Instruction[] {
  const testsTag = ({ op, args: [left, right] }: Instruction): boolean =>
    op in COMPARISONS && left.op === 'tag' && left.args[0].op === 'parameter' && right.op === 'constant';
  return blocks.flatMap(({ body }) => body.filter((each) => testsTag(each) || each.op.endsWith('Overflows')));
}

/** Null if the test is undecided, or is left to constant folding because there is only one tag. */
function outcomeOf(
  {
    op,
    args: [
      {
        args: [parameter],
      },
      limit,
    ],
  }: Instruction,
  operands: readonly Tags[],
): boolean | null {
  const tags = operands[parameter.detail as number];
  const bound = Number(limit.detail);
  if (!tags || tags.length === 1) return null;
  // A string's tag is its length, which may be anything from zero up.
  const samples = tags.flatMap((tag) => (tag === STRING_TAGS ? [0, Math.max(bound, 0), Infinity] : [tag]));
  const outcomes = new Set(samples.map((tag) => COMPARISONS[op](tag, bound)));
  return outcomes.size === 1 ? outcomes.has(true) : null;
}
