/**
 * The operations that type inference shows must fail or be errors. The program is translated with a site for each
 * operation, so that the facts lead back to the tree. Inference ignores tests, so the walk here follows only the edges
 * that the types allow, and a variable whose type the procedure asks about is left alone.
 */
import { successors } from '../../../goal/graph.ts';
import type { Label, Operate, Procedure as GoalProcedure } from '../../../goal/ir.ts';
import { type Inferred, inferTypes } from '../../../goal/types/infer.ts';
import { isEmpty, NO_INTEGER, type Type } from '../../../goal/types/lattice.ts';
import type { Runtime } from '../../../low/representation.ts';
import { type Diagnostic, warning } from '../../../source/diagnostic.ts';
import type { Expression, Procedure } from '../ast.ts';
import { Translation } from '../translate/program.ts';
import { codeOf, survey } from '../translate/survey.ts';
import { childrenOf, walk } from '../translate/tree.ts';
import { mayBeNumeral } from './constants.ts';
import { isNeverSet, isPlainLocal, type Names } from './names.ts';
import { type Need, needsOf, SCALARS, type Sort, SORTS, spellSorts } from './needs.ts';
import { startOf } from './outcomes.ts';

const CONVERSIONS = ['cset', 'integer', 'numeric', 'real', 'string'];

export function typeWarnings(own: readonly Procedure[], names: Names, runtime: Runtime): Diagnostic[] {
  const { unit } = names;
  const invocable = [...unit.invocable, ...own.map(({ name }) => name)];
  const translation = new Translation({ ...unit, invocable }, runtime, { level: 2, exactSites: true });
  const fromMain = names.isWhole ? survey(unit).procedures : new Map();
  // Nothing tells what is passed to a procedure that `main` does not reach.
  const unreached = own.filter(({ name }) => !fromMain.has(name.name));
  const procedures = unreached.map((each) => translation.procedureFor(each, false));
  const program = translation.run();
  const inferred = inferTypes(program, runtime, { procedures, globals: names.isWhole ? [] : program.globals });
  const judge = new Judge(own, names, inferred, runtime);
  for (const procedure of program.procedures) judge.walk(procedure);
  return judge.found;
}

/** An operation of the program's text. */
interface Origin {
  readonly node: Expression;
  readonly procedure: Procedure;
}

class Judge {
  readonly found: Diagnostic[] = [];
  private readonly origins = new Map<unknown, Origin>();

  constructor(
    own: readonly Procedure[],
    private readonly names: Names,
    private readonly inferred: Inferred,
    private readonly runtime: Runtime,
  ) {
    for (const procedure of own) {
      walk(codeOf(procedure), (node) => this.origins.set(node.at, { node, procedure }));
    }
  }

  walk({ entry }: GoalProcedure): void {
    const reached = new Set([entry]);
    // The loop also visits the labels that it adds.
    for (const { node } of reached) {
      for (const next of node.kind === 'operate' ? this.edgesOf(node) : successors(node)) reached.add(next);
    }
  }

  /** Judges an operation, and gives the edges that its types allow. An error stops nothing, as it will be mended. */
  private edgesOf(operation: Operate): readonly Label[] {
    const { callee, next, fail } = operation;
    const types = this.inferred.facts.get(operation)?.operands.map(({ type }) => type) ?? [];
    const failure = fail ? [fail] : [];
    if (types.some(isEmpty)) return fail ? failure : [next];
    if (callee === 'icon.isNull' || callee === 'icon.isNotNull') {
      const sorts = this.sortsOf(types[0]);
      if (!sorts || (sorts.includes('null') && sorts.length > 1)) return successors(operation);
      return sorts.includes('null') === (callee === 'icon.isNull') ? [next] : failure;
    }
    const origin = this.origins.get(operation.site?.at);
    const known = typeof callee === 'string' ? this.runtime.operation(callee) : undefined;
    // A conversion that is a step of something else stands on a branch that the types may rule out.
    if (!origin || !known || (callee === 'icon.toText' && origin.node.kind !== 'scan')) return successors(operation);
    const { node } = origin;
    const operands = node.kind === 'call' && callee !== 'icon.invoke' ? node.operands : childrenOf(node);
    this.judgeFailure(origin, operands, types);
    needsOf(known).some((need, at) => types[at] && this.judge(origin, operands[at], types[at], need));
    return successors(operation);
  }

  /** Undefined if it may be anything. */
  private sortsOf(type: Type): Sort[] | undefined {
    const sorts = new Set(this.inferred.solver.kindsOf(type).map(({ name }) => SORTS.get(name)));
    if (type.width !== NO_INTEGER) sorts.add('integer');
    return sorts.has(undefined) ? undefined : [...sorts].filter((sort) => sort !== undefined);
  }

  /** True if the operand never meets the need, which is enough for one operation. A missing argument has no node. */
  private judge(origin: Origin, operand: Expression | undefined, type: Type, need: Need): boolean {
    const { names } = this;
    const { node, procedure } = origin;
    const what = this.misfit(node, operand && names.literalOf(operand, procedure), type, need);
    const name = operand?.kind === 'name' ? operand : undefined;
    if (!what || (name && names.usagesIn(procedure).get(name.name)?.isExamined)) return false;
    // Those have warnings of their own.
    if (name && isNeverSet(name, procedure, names)) return true;
    if (node.kind === 'field' && !names.fields.has(node.field)) return true;
    const wanted = node.kind === 'field' ? `a record with the field '${node.field}'` : need.description;
    const subject = name ? `'${name.name}'` : 'this operand';
    const found = operand ? `${subject} is always ${what} here` : 'the argument is missing';
    const advice = name && what === '&null' ? `Give ${subject} a value first.` : `Give it ${wanted}.`;
    const message = `this will be a run-time error: ${titleOf(node)} needs ${wanted}, but ${found}\n${advice}`;
    this.found.push(warning('always-error', message, operand ? startOf(operand) : startOf(node)));
    return true;
  }

  /** What the operand is, if that will not do. */
  private misfit(node: Expression, operand: Expression | undefined, type: Type, need: Need): string | undefined {
    const sorts = this.sortsOf(type);
    if (!sorts) return undefined;
    if (!sorts.some((sort) => need.sorts.includes(sort))) return spellSorts(sorts);
    const isWord = operand?.kind === 'string' && !mayBeNumeral(operand.value);
    if (need.isNumeric && isWord) return 'a string that is no number';
    if (node.kind !== 'field') return undefined;
    const records = this.inferred.solver.kindsOf(type).filter(({ name }) => SORTS.get(name) === 'record');
    const titles = [...new Set(records.map(({ title }) => title ?? ''))];
    const lacks = (title: string) => this.names.records.get(title)?.fields.every(({ name }) => name !== node.field);
    return titles.every(lacks) ? `a record of type ${titles.join(' or ')}` : undefined;
  }

  /** Such tests are how a procedure tells its callers' values apart, so those of parameters are not judged. */
  private judgeFailure({ node, procedure }: Origin, operands: readonly Expression[], types: readonly Type[]): void {
    const isFromCaller = (each: Expression) => each.kind === 'name' && !isPlainLocal(each.name, procedure);
    if (operands.some(isFromCaller)) return;
    const [left, right] = types.map((type) => this.sortsOf(type));
    const fails = (reason: string, advice: string) =>
      this.found.push(warning('always-fails', `${reason}, so this always fails\n${advice}`, startOf(node)));
    if (!left || left.join() === 'null') return;
    if (node.kind === 'infix' && node.operator === '===' && right && !right.some((sort) => left.includes(sort))) {
      if (right.join() === 'null') return;
      const reason = `one side is always ${spellSorts(left)} and the other ${spellSorts(right)}`;
      fails(reason, "'===' converts nothing. Compare numbers with '=', and strings with '=='.");
    }
    if (CONVERSIONS.includes(this.names.builtinOf(node)) && !left.some((sort) => SCALARS.includes(sort))) {
      fails(`the argument is always ${spellSorts(left)}`, 'Only a string, a cset or a number can be converted.');
    }
  }
}

function titleOf(node: Expression): string {
  if (node.kind === 'call') return node.callee.kind === 'name' ? `${node.callee.name}()` : 'a call';
  if (node.kind === 'augment') return `'${node.operator}:='`;
  if (node.kind === 'scan') return "'?'";
  if (node.kind === 'to') return "'to'";
  return 'operator' in node && node.kind !== 'section' ? `'${node.operator}'` : `a ${node.kind}`;
}
