/**
 * The assignments and writes that a failure skips, where nothing looks at the outcome. Nearly every subscript can
 * fail and nearly none does, so the usual warnings want more evidence, and `untested-failure` reports the rest.
 */
import { type Diagnostic, warning } from '../../../source/diagnostic.ts';
import type { Expression, ExpressionOf, Procedure } from '../ast.ts';
import { codeOf } from '../translate/survey.ts';
import { childrenOf, walk } from '../translate/tree.ts';
import type { Usage } from './names.ts';
import type { Outcomes } from './outcomes.ts';

/** The functions whose failure depends on the data or the system, and when they fail. */
const FALLIBLE: ReadonlyMap<string, string> = new Map(Object.entries({
  find: 'nothing is found', upto: 'nothing is found', bal: 'nothing is found',
  match: 'there is no match', many: 'there is no match', any: 'there is no match',
  read: 'the input is at its end', reads: 'the input is at its end',
  open: 'the file cannot be opened', getenv: 'the variable is not set',
  integer: 'the value is no number', numeric: 'the value is no number', real: 'the value is no number',
}));

/** Without a string of their own, these look at the subject of a scan, which the code before has usually tested. */
const SUBJECT_OPERANDS: ReadonlyMap<string, number> = new Map(
  Object.entries({ find: 1, upto: 1, match: 1, many: 1, any: 1, bal: 3 }),
);

const CONVERSIONS = ['integer', 'numeric', 'real'];
const INPUTS = ['read', 'reads', 'getenv'];
const SELECTIONS: readonly Expression['kind'][] = ['call', 'subscript', 'section'];

export function droppedEffects(procedure: Procedure, outcomes: Outcomes): Diagnostic[] {
  const finder = new Finder(procedure, outcomes);
  return statementsOf(procedure).flatMap(({ node, isConditional }) => finder.inspect(node, isConditional) ?? []);
}

interface Statement {
  readonly node: Expression;
  /** It is under an `if`, a `case` or a loop, whose test may have made sure of it. */
  readonly isConditional: boolean;
}

/** The expressions whose success or failure changes nothing. */
export function statementsOf(procedure: Procedure): Statement[] {
  const statements = codeOf(procedure).map((node) => ({ node, isConditional: false }));
  // The loop also visits the statements that it adds.
  for (const { node, isConditional } of statements) {
    const isPlain = node.kind === 'sequence' || node.kind === 'scan';
    for (const part of statementsIn(node)) statements.push({ node: part, isConditional: isConditional || !isPlain });
  }
  return statements;
}

function statementsIn(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'sequence': case 'repeat':
      return childrenOf(node);
    case 'if': case 'scan': case 'while': case 'until': case 'every': case 'suspend':
      return childrenOf(node).slice(1);
    case 'case':
      return [...node.clauses.map(({ body }) => body), ...(node.otherwise ? [node.otherwise] : [])];
    default:
      return [];
  }
}

class Finder {
  private hasCount?: boolean;

  constructor(private readonly procedure: Procedure, private readonly outcomes: Outcomes) {}

  inspect(node: Expression, isConditional: boolean): Diagnostic | undefined {
    const writer = this.builtinOf(node);
    const isAssignment = (node.kind === 'assign' && node.operator === ':=') || node.kind === 'augment';
    const isWrite = writer === 'write' || writer === 'writes';
    if (!isAssignment && !isWrite) return undefined;
    const causes = this.causesIn(node);
    // A comparison, a null test or a control structure shows that the author wants a condition.
    if (causes.length === 0 || !causes.every((cause) => this.isAccidental(cause))) return undefined;
    const likely = causes.find((cause) => this.occasionOf(cause, isConditional));
    const cause = likely ?? causes[0];
    const when = (likely && this.occasionOf(likely, isConditional)) ?? 'this fails';
    const advice = "Test the outcome with 'if', or give an alternative after '|'.";
    const at = cause.kind === 'call' ? cause.callee.at : cause.at;
    if (isWrite) {
      // To copy a line if there is one is an idiom.
      const isCopy = childrenOf(node).at(-1) === cause && INPUTS.includes(this.builtinOf(cause));
      const message = `if ${when}, the whole ${writer} is silently skipped\n${advice}`;
      return warning(likely && !isCopy ? 'dropped-write' : 'untested-failure', message, at);
    }
    const target = node.kind === 'assign' && node.left.kind === 'name' ? node.left : undefined;
    const isBare = likely && target && this.hasNoOtherValue(target);
    const effect = isBare ? `'${target.name}' is not assigned, and nothing tests for that` : 'nothing is assigned';
    return warning(isBare ? 'dropped-assignment' : 'untested-failure', `if ${when}, ${effect}\n${advice}`, at);
  }

  /** The operations that can fail, innermost first. */
  private causesIn(node: Expression): Expression[] {
    const { outcomes } = this;
    if (!outcomes.canFail(node)) return [];
    const inner = outcomes.failsWith(node).flatMap((part) => this.causesIn(part));
    return outcomes.failsItself(node) ? [...inner, node] : inner;
  }

  private isAccidental(cause: Expression): boolean {
    return SELECTIONS.includes(cause.kind) || (cause.kind === 'prefix' && '?!@'.includes(cause.operator));
  }

  /** When it fails, if that is to be expected in an ordinary run. */
  private occasionOf(cause: Expression, isConditional: boolean): string | undefined {
    if (this.isArgument(cause)) return isConditional || this.countsArguments() ? undefined : 'the argument is missing';
    const callee = this.outcomes.names.calleeOf(cause);
    if (cause.kind !== 'call' || !callee) return undefined;
    if (callee.kind === 'procedure') {
      const isOwn = callee.declaration.name.at.source === cause.at.source;
      return isOwn && declines(callee.declaration) ? `${callee.name}() fails` : undefined;
    }
    const occasion = FALLIBLE.get(callee.name);
    if (!occasion || !this.isOpen(callee.name, cause.operands)) return undefined;
    return `${callee.name}() fails because ${occasion}`;
  }

  /** Whether the operands of a fallible function leave its outcome open. A pipe can always be opened. */
  private isOpen(name: string, operands: readonly Expression[]): boolean {
    const [first, second] = operands;
    if (name === 'open') return !(second?.kind === 'string' && second.value.includes('p'));
    if (!CONVERSIONS.includes(name)) return operands.length > (SUBJECT_OPERANDS.get(name) ?? -1);
    const values = first?.kind === 'name' ? this.usageOf(first)?.values : operands;
    const isFromOutside = (value: Expression) => this.isArgument(value) || INPUTS.includes(this.builtinOf(value));
    return values?.some(isFromOutside) ?? false;
  }

  /** Whether it is a word of the command line. */
  private isArgument(node: Expression): boolean {
    return node.kind === 'subscript' && this.isArgumentList(node.base);
  }

  private isArgumentList(node: Expression): boolean {
    const { name, parameters } = this.procedure;
    return name.name === 'main' && node.kind === 'name' && node.name === parameters[0]?.name;
  }

  private countsArguments(): boolean {
    if (this.hasCount !== undefined) return this.hasCount;
    let counts = false;
    walk(codeOf(this.procedure), (node) => {
      counts ||= node.kind === 'prefix' && node.operator === '*' && this.isArgumentList(node.operand);
    });
    return (this.hasCount = counts);
  }

  private builtinOf(node: Expression): string {
    return this.outcomes.names.builtinOf(node);
  }

  private usageOf({ name }: ExpressionOf<'name'>): Usage | undefined {
    return this.outcomes.names.usagesIn(this.procedure).get(name);
  }

  /** An earlier assignment gives a default, and a null test notices the failure after all. */
  private hasNoOtherValue(target: ExpressionOf<'name'>): boolean {
    const usage = this.usageOf(target);
    const isParameter = this.procedure.parameters.some(({ name }) => name === target.name);
    const { names } = this.outcomes;
    if (!usage || isParameter || (names.globals.has(target.name) && !names.isDeclared(target))) return false;
    return usage.writes[0] === target && usage.reads.length > 0 && usage.nullTests.length === 0 && !usage.isExamined;
  }
}

/** Whether a procedure gives a value on some paths and says `fail` on others. */
function declines(procedure: Procedure): boolean {
  let [fails, returns] = [false, false];
  walk(codeOf(procedure), (node) => {
    fails ||= node.kind === 'fail';
    returns ||= node.kind === 'return' && node.operand.kind !== 'empty';
  });
  return fails && returns;
}
