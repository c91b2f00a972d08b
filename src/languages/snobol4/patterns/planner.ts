/**
 * Finds the shape of a pattern in the text, and what must hold at run time for that to be its shape. A variable that
 * has one assignment is taken to hold what that built, and one that is never given a pattern to hold a string.
 *
 * Every operand of a planned pattern is *pure*: evaluating it twice does no more than evaluating it once. So when an
 * assumption turns out wrong, the general code for the pattern can start again from the beginning.
 */
import { HAS_QUICKSCAN } from '../../../../runtime/snobol4/dialect.ts';
import { Kind } from '../../../../runtime/snobol4/patterns/kinds.ts';
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import { type Constant, type Global, NULL } from '../../../goal/ir.ts';
import { CONSTANT_KEYWORDS } from '../translate/places.ts';
import { calleeOf, literalText, nodesUnder, partsOf, upperCase } from '../translate/syntax.ts';
import type { Unit } from '../translate/unit.ts';
import {
  type Argument, choice, type CountKind, type Hole, isFlat, type Late, literal, literalOf, type PlainKind,
  sequence, type SetKind, type Shape, sizeOf,
} from './shapes.ts';

/** More parts than this are left to the matcher, since each site has its own copy of the code. */
const SIZE_LIMIT = 60;
/** A larger pattern that needs segments is called rather than copied. */
const COPY_LIMIT = 16;
/** The most parts that a program's segments may have in all. */
const SEGMENT_BUDGET = 600;
/** A longer string in a variable is not taken for a constant, since a few assignments can make a vast one. */
const TEXT_LIMIT = 1024;
const COUNT_LIMIT = 2 ** 31;

const SETS = new Map<string, SetKind>([
  ['ANY', Kind.Any], ['NOTANY', Kind.NotAny], ['SPAN', Kind.Span], ['BREAK', Kind.Break], ['BREAKX', Kind.BreakX],
]);
const COUNTS = new Map<string, CountKind>([
  ['LEN', Kind.Len], ['POS', Kind.Pos], ['RPOS', Kind.RPos], ['TAB', Kind.Tab], ['RTAB', Kind.RTab],
]);
/** REM is RTAB(0). */
const PRIMITIVES = new Map<string, PlainKind | Kind.RTab>([
  ['ABORT', Kind.Abort], ['ARB', Kind.Arb], ['BAL', Kind.Bal], ['FAIL', Kind.Fail], ['FENCE', Kind.Fence],
  ['REM', Kind.RTab], ['SUCCEED', Kind.Succeed],
]);
const CONSTRUCTORS = new Set([...SETS.keys(), ...COUNTS.keys(), 'ARBNO', 'FENCE', '2|', '2.', '2$', '1@', '1*']);
/** These are pure, and give strings or numbers. */
const SCALAR_FUNCTIONS = new Set(`CHAR DIFFER EQ GE GT IDENT INTEGER LE LEQ LGE LGT LLE LLT LNE LPAD LT NE REMDR REPLACE
  REVERSE RPAD SIZE SUBSTR TRIM 1+ 1- 1? 1~ 2+ 2- 2* 2/`.split(/\s+/));

/** The one assignment of a variable. It leaves in globals what it built, and the values of the holes. */
export interface Definition {
  readonly name: string;
  readonly plan: Plan;
  /** Null while the assumptions of the plan did not hold. */
  readonly built: Global;
  readonly cells: ReadonlyMap<Hole, Global>;
}

/** A pattern that gets segments. They serve only the values that its holes had when it was first built. */
export interface Segmented {
  readonly plan: Plan;
  readonly cells: ReadonlyMap<Hole, Global>;
  /** Null until they are written. */
  entry: Constant | null;
}

/** Names of which a word must be zero: functions that mean what they did, and variables with no association. */
export class Words {
  readonly functions = new Set<string>();
  readonly variables = new Set<string>();
}

export class Plan {
  shape: Shape = literal('');
  /** Its own. Those of the definitions that it uses are in their cells. */
  readonly holes: Hole[] = [];

  // What must hold when it is built.
  readonly words = new Words();
  readonly definitions = new Set<Definition>();
  readonly primitives = new Map<string, Kind>();

  // What must hold when it is matched.
  readonly lateWords = new Words();
  /** Variables that must hold strings. */
  readonly lateTexts = new Set<string>();
  /** Whether matching it may run the program's statements, after which nothing is sure. */
  disturbs = false;

  /** The variables whose patterns it calls. */
  readonly callees = new Set<string>();

  add(hole: Hole): Hole {
    this.holes.push(hole);
    return hole;
  }

  /** With those of the definitions. */
  allHoles(): Hole[] {
    return [...new Set([...this.holes, ...[...this.definitions].flatMap(({ cells }) => [...cells.keys()])])];
  }
}

export class Planner {
  private readonly plans = new Map<Expression, Plan | null>();
  private readonly definitions = new Map<string, Definition | null>();
  private readonly patternVariables = new Map<string, boolean>();
  /** The variables that change by other means than assignment. */
  private readonly changing = new Set<string>();
  /** The definitions that planned matches rely on, by the right sides of their assignments. */
  private readonly needed = new Map<Expression, Definition>();
  private readonly segmented = new Map<Expression, Segmented>();
  /** A program that sets &FULLSCAN is expected to turn it on. */
  readonly expectsQuickscan: boolean;

  constructor(private readonly unit: Unit) {
    const { flow, program, survey } = unit;
    this.expectsQuickscan = HAS_QUICKSCAN[program.dialect] !== 0 && !survey.maySet('FULLSCAN');
    for (const { name, parameters, locals } of survey.definitions.values()) {
      for (const each of [name, ...parameters, ...locals]) this.changing.add(each);
    }
    const [repeated, single]: Expression[][] = [[], []];
    flow.nodes.forEach((nodes, index) => nodes.forEach((node) => {
      if ('pattern' in node) (flow.once[index] ? single : repeated).push(node.pattern);
      const changed = node.kind === 'replacement' ? node.subject : targetOf(node);
      if (changed?.kind === 'identifier') this.changing.add(changed.name);
    }));
    for (const pattern of repeated) this.planMatch(pattern);
    if (!this.expectsQuickscan) this.planSegments(repeated.filter((pattern) => !this.plans.has(pattern)), single);
  }

  /** For the pattern of a match. Null leaves it to the matcher. */
  planOf(pattern: Expression): Plan | null {
    return this.plans.get(pattern) ?? null;
  }

  definitionAt(value: Expression): Definition | undefined {
    return this.needed.get(value);
  }

  segmentedAt(pattern: Expression): Segmented | undefined {
    return this.segmented.get(pattern);
  }

  /** A cell that no name leads to. */
  global(initial: Constant = NULL): Global {
    const { symbols } = this.unit;
    return symbols.global(`pattern.${symbols.serial()}`, initial);
  }

  /** The variables of a pattern whose value depends on nothing else, or null. It adds what that assumes. */
  ingredientsOf(node: Expression, words: Words): string[] | null {
    if (node.kind === 'identifier') return this.isPure(node, words) ? [node.name] : null;
    if (this.constantOf(node) !== null) return [];
    if (node.kind === 'keyword') return PRIMITIVES.has(upperCase(node.name)) ? [] : null;
    const callee = upperCase(calleeOf(node) ?? '');
    const builds = CONSTRUCTORS.has(callee) || SCALAR_FUNCTIONS.has(callee);
    if (node.kind !== 'concatenation' && !(builds && this.isBuiltin(node, words))) return null;
    const target = targetOf(node);
    if (target && target.kind !== 'identifier' && calleeOf(target) !== '1*') return null;
    const lists = partsOf(node).filter((part) => callee !== '1*' && part !== target)
      .map((part) => this.ingredientsOf(part, words));
    return lists.includes(null) ? null : [...new Set(lists.flatMap((list) => list ?? []))];
  }

  private planMatch(pattern: Expression): void {
    const plan = this.plan(pattern);
    if (!plan || !isFlat(plan.shape)) return;
    if (plan.lateTexts.size > 0 && (plan.disturbs || this.unit.survey.traces)) return;
    // The matcher is as good at a string that is not known, and takes a pattern in its place without a second look.
    if (plan.shape.kind === 'text' && plan.shape.text.kind === 'hole' && plan.definitions.size === 0) return;
    this.plans.set(pattern, plan);
    this.need(plan);
  }

  /** For the patterns that the matcher would be given, and those that they call. One match may do much by recursion. */
  private planSegments(repeated: readonly Expression[], single: readonly Expression[]): void {
    const assignedTo = (name: string) => this.assignmentsOf(name).filter((value) => this.looksLikePattern(value));
    const namedIn = (nodes: readonly Expression[]) => nodesUnder(...nodes)
      .flatMap((node) => (node.kind === 'identifier' ? assignedTo(node.name) : []));
    const isRecursive = (value: Expression) => nodesUnder(value).some((node) => calleeOf(node) === '1*');
    const pending = new Set([...repeated, ...namedIn(single).filter(isRecursive)]);
    let budget = SEGMENT_BUDGET;
    for (const node of pending) {
      const plan = node.kind !== 'identifier' && this.looksLikePattern(node) ? this.plan(node) : null;
      for (const value of plan ? [...plan.callees].flatMap(assignedTo) : namedIn([node])) pending.add(value);
      if (!plan || sizeOf(plan.shape) > budget || !this.buildsAnew(node)) continue;
      budget -= sizeOf(plan.shape);
      this.segmented.set(node, { plan, cells: this.cellsFor(plan), entry: null });
      this.need(plan);
    }
  }

  /** Whether the value is never a pattern that exists already, as it is when all else in a concatenation is null. */
  private buildsAnew(node: Expression): boolean {
    if (node.kind !== 'concatenation') return CONSTRUCTORS.has(upperCase(calleeOf(node) ?? ''));
    const isSure = (part: Expression) => Boolean(this.constantOf(part)) || this.buildsAnew(part);
    return partsOf(node).some(isSure) || partsOf(node).filter((part) => this.looksLikePattern(part)).length > 1;
  }

  private need({ definitions }: Plan): void {
    for (const definition of definitions) {
      this.needed.set(this.assignmentsOf(definition.name)[0], definition);
      this.need(definition.plan);
    }
  }

  private plan(node: Expression): Plan | null {
    const plan = new Plan();
    const shape = this.shape(node, plan);
    if (!shape || sizeOf(shape) > SIZE_LIMIT) return null;
    plan.shape = shape;
    return plan;
  }

  private shape(node: Expression, plan: Plan): Shape | null {
    const constant = this.constantOf(node);
    if (constant !== null) return literal(constant);
    if (node.kind === 'identifier') return this.variable(node, node.name, plan);
    if (node.kind === 'keyword' && PRIMITIVES.has(upperCase(node.name))) return primitive(upperCase(node.name));
    if (node.kind === 'concatenation') return this.compound(partsOf(node), plan, sequence);
    const callee = upperCase(calleeOf(node) ?? '');
    if (!CONSTRUCTORS.has(callee)) return this.text(this.hole(node, 'text', plan));
    if (!this.isBuiltin(node, plan.words) || (node.kind === 'call' && node.operands.length !== 1)) return null;
    return this.constructed(callee, partsOf(node), plan);
  }

  private constructed(callee: string, [first, second]: Expression[], plan: Plan): Shape | null {
    const [set, count] = [SETS.get(callee), COUNTS.get(callee)];
    if (set !== undefined) {
      const members = this.members(first, plan);
      return members && { kind: 'set', primitive: set, members };
    }
    if (count !== undefined) {
      const argument = this.count(first, plan);
      return argument && { kind: 'count', primitive: count, count: argument };
    }
    if (callee === '2|') return this.compound([first, second], plan, choice);
    if (callee === '1*') {
      const late = this.late(first, plan);
      if (first.kind === 'identifier') plan.callees.add(first.name);
      return this.yieldsText(first, plan) ? this.text(late) : { kind: 'call', pattern: late };
    }
    if (callee === '1@') {
      const target = this.target(first, plan, true);
      return target && { kind: 'cursor', target };
    }
    const body = this.shape(first, plan);
    if (!body) return null;
    if (callee === 'FENCE') return { kind: 'atomic', body };
    if (callee === 'ARBNO') return { kind: 'arbno', body };
    const target = this.target(second, plan, callee === '2$');
    return target && { kind: callee === '2$' ? 'immediate' : 'conditional', body, target };
  }

  private compound(nodes: Expression[], plan: Plan, join: (parts: Shape[]) => Shape): Shape | null {
    const parts: Shape[] = [];
    for (const node of nodes) {
      const part = this.shape(node, plan);
      if (!part) return null;
      parts.push(part);
    }
    return join(parts);
  }

  private text(text: Hole | Late | null): Shape | null {
    return text && { kind: 'text', text };
  }

  private variable(node: Expression, name: string, plan: Plan): Shape | null {
    if (!this.isPure(node, plan.words)) return null;
    const kind = this.primitiveIn(name);
    if (kind !== undefined) {
      plan.primitives.set(name, kind);
      return primitive(upperCase(name));
    }
    const definition = this.definitionOf(name);
    if (!definition && !this.holdsPattern(name)) return this.text(this.hole(node, 'text', plan));
    const inner = definition?.plan;
    if (!definition || !inner || (!isFlat(inner.shape) && sizeOf(inner.shape) > COPY_LIMIT)) {
      plan.callees.add(name);
      return { kind: 'call', pattern: plan.add({ kind: 'hole', node, use: 'pattern' }) };
    }
    for (const each of inner.callees) plan.callees.add(each);
    plan.definitions.add(definition);
    plan.disturbs ||= inner.disturbs;
    for (const each of inner.lateTexts) plan.lateTexts.add(each);
    for (const each of inner.lateWords.functions) plan.lateWords.functions.add(each);
    for (const each of inner.lateWords.variables) plan.lateWords.variables.add(each);
    return inner.shape;
  }

  private definitionOf(name: string): Definition | null {
    const known = this.definitions.get(name);
    if (known !== undefined) return known;
    this.definitions.set(name, null);
    const values = this.assignmentsOf(name);
    const isPattern = this.holdsPattern(name);
    const plan = values.length === 1 && (isPattern || !this.changing.has(name)) ? this.plan(values[0]) : null;
    const length = (plan && literalOf(plan.shape)?.length) ?? 0;
    if (!plan || length > TEXT_LIMIT || !(isPattern || (length > 0 && values[0].kind !== 'integer'))) return null;
    const definition = { name, plan, built: this.global(), cells: this.cellsFor(plan) };
    this.definitions.set(name, definition);
    return definition;
  }

  private cellsFor(plan: Plan): Map<Hole, Global> {
    return new Map(plan.allHoles().map((hole) => [hole, this.global()]));
  }

  private members(node: Expression, plan: Plan): Argument<string> | null {
    if (this.isDeferred(node, plan)) return this.late(partsOf(node)[0], plan);
    const known = this.plan(node);
    const value = known && known.primitives.size === 0 && literalOf(known.shape);
    if (!value || this.looksLikePattern(node)) return this.hole(node, 'table', plan);
    this.shape(node, plan);
    return { kind: 'known', value };
  }

  private count(node: Expression, plan: Plan): Argument<number> | null {
    if (this.isDeferred(node, plan)) return this.late(partsOf(node)[0], plan);
    if (node.kind === 'integer' && Number(node.text) < COUNT_LIMIT) return { kind: 'known', value: Number(node.text) };
    return this.hole(node, 'count', plan);
  }

  private target(node: Expression, plan: Plan, duringMatch: boolean): Hole | Late | null {
    if (node.kind === 'identifier') return { kind: 'late', node };
    if (this.isDeferred(node, plan)) return duringMatch ? this.late(partsOf(node)[0], plan) : { kind: 'late', node };
    const isIndirect = calleeOf(node) === '1$' && this.isBuiltin(node, plan.words);
    if (!this.isPure(isIndirect ? partsOf(node)[0] : node, plan.words)) return null;
    return plan.add({ kind: 'hole', node, use: 'place' });
  }

  private isDeferred(node: Expression, plan: Plan): boolean {
    return calleeOf(node) === '1*' && this.isBuiltin(node, plan.words);
  }

  private hole(node: Expression, use: Hole['use'], plan: Plan): Hole | null {
    if (this.looksLikePattern(node) || !this.isPure(node, plan.words)) return null;
    return plan.add({ kind: 'hole', node, use });
  }

  private late(node: Expression, plan: Plan): Late {
    plan.disturbs ||= !this.isPure(node, plan.lateWords);
    return { kind: 'late', node };
  }

  /** There is no going back to the general code in the middle of a match, so this must be certain. */
  private yieldsText(node: Expression, plan: Plan): boolean {
    if (this.constantOf(node) !== null) return true;
    if (node.kind === 'concatenation') return partsOf(node).every((part) => this.yieldsText(part, plan));
    if (node.kind !== 'identifier') {
      return SCALAR_FUNCTIONS.has(upperCase(calleeOf(node) ?? '')) && this.isBuiltin(node, plan.lateWords);
    }
    if (this.holdsPattern(node.name)) return false;
    plan.lateTexts.add(node.name);
    return true;
  }

  private constantOf(node: Expression): string | null {
    return node.kind === 'keyword' ? (CONSTANT_KEYWORDS.get(upperCase(node.name)) ?? null) : literalText(node);
  }

  private isPure(node: Expression, words: Words): boolean {
    const { survey } = this.unit;
    const partsArePure = () => partsOf(node).every((part) => this.isPure(part, words));
    switch (node.kind) {
      case 'identifier':
        if (survey.inputs.all) words.variables.add(node.name);
        return !survey.inputs.lists(node.name);
      case 'call':
      case 'unary':
      case 'binary': {
        const name = calleeOf(node) ?? '';
        const isScalar = SCALAR_FUNCTIONS.has(upperCase(name)) || upperCase(name) === 'DUPL';
        return (this.isField(name) || (isScalar && this.isBuiltin(node, words))) && partsArePure();
      }
      case 'assignment':
      case 'match':
      case 'replacement':
        return false;
      default:
        return partsArePure();
    }
  }

  private isField(name: string): boolean {
    const { survey } = this.unit;
    const declarations = survey.declarationsOf(name);
    return declarations.length > 0 && declarations.every((declaration) => declaration.name !== name)
      && !survey.unforeseen.has(name) && survey.definitionsOf(name).length === 0;
  }

  /** Whether the function or operator can be taken for the built-in one. */
  private isBuiltin(node: Expression, words: Words): boolean {
    const { survey, symbols } = this.unit;
    const name = calleeOf(node) ?? '';
    if (survey.isOriginal(name)) {
      if (survey.unforeseen.all) symbols.seal(name);
      return true;
    }
    words.functions.add(name);
    return !survey.unforeseen.lists(name) && survey.definitionsOf(name).length + survey.declarationsOf(name).length < 1;
  }

  looksLikePattern(node: Expression): boolean {
    if (node.kind === 'identifier') return this.holdsPattern(node.name);
    if (node.kind === 'keyword') return PRIMITIVES.has(upperCase(node.name));
    if (node.kind !== 'concatenation' && node.kind !== 'selection') {
      return CONSTRUCTORS.has(upperCase(calleeOf(node) ?? ''));
    }
    return partsOf(node).some((part) => this.looksLikePattern(part));
  }

  private holdsPattern(name: string): boolean {
    let holds = this.patternVariables.get(name);
    if (holds !== undefined) return holds;
    this.patternVariables.set(name, false);
    holds = this.primitiveIn(name) !== undefined || this.assignmentsOf(name).some((v) => this.looksLikePattern(v));
    this.patternVariables.set(name, holds);
    return holds;
  }

  private primitiveIn(name: string): Kind | undefined {
    return this.assignmentsOf(name).length > 0 || this.changing.has(name) ? undefined : PRIMITIVES.get(upperCase(name));
  }

  private assignmentsOf(name: string): readonly Expression[] {
    return this.unit.survey.assignments.get(name) ?? [];
  }
}

/** What a pattern operator assigns. */
function targetOf(node: Expression): Expression | null {
  if (node.kind === 'binary' && '.$'.includes(node.operator)) return node.right;
  return node.kind === 'unary' && node.operator === '@' ? node.operand : null;
}

function primitive(name: string): Shape | null {
  const kind = PRIMITIVES.get(name);
  if (kind === Kind.RTab) return { kind: 'count', primitive: kind, count: { kind: 'known', value: 0 } };
  return kind === undefined ? null : { kind: 'plain', primitive: kind };
}
