/**
 * Finds the functions that can be compiled as those of a language with lexical scope are.
 *
 * A function is *closed* if only calls in the text enter it, and all its gotos are spelled out. Its statements are then
 * written into its call sequence. A variable that it binds is *private* if nothing that runs during the call can reach
 * that variable, except the function's own statements. It is then a local of the procedure, and is never saved.
 */
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Program } from '../program.ts';
import type { Flow } from './flow.ts';
import { type Definition, NameSet, type Survey } from './survey.ts';
import { calleeOf, formOf, gotosOf, type NameForm, nodesUnder, upperCase } from './syntax.ts';

/** The weight of the largest closed function, and how much of one may be statements that are compiled elsewhere too. */
const MOST_WEIGHT = 1000;
const MOST_COPIED = 100;

export interface Body {
  /** The first is the one that a call enters. */
  readonly statements: readonly number[];
  readonly privates: ReadonlySet<string>;
}

/** The variables that some code can reach, and the code that can run it. */
class Reach {
  /** By name, in its own text. */
  readonly mentioned = new Set<string>();
  /** In any other way. */
  readonly hidden = new NameSet();
  readonly callers = new Set<Reach>();

  constructor(readonly bound: ReadonlySet<string>) {}

  /** Takes in what a callee reaches of its caller's variables, and tells whether that was news. */
  absorb({ mentioned, hidden, bound }: Reach): boolean {
    if (this.hidden.all) return false;
    const news = [...mentioned, ...hidden].filter((name) => !bound.has(name) && !this.hidden.has(name));
    for (const name of hidden.all ? [null] : news) this.hidden.add(name);
    return hidden.all || news.length > 0;
  }
}

export function boundBy({ name, parameters, locals }: Definition): Set<string> {
  return new Set([name, ...parameters, ...locals]);
}

export function closedBodies(program: Program, survey: Survey, flow: Flow): Map<Definition, Body> {
  const isGeneral = survey.unforeseen.all || survey.catchesErrors || survey.notesStatements;
  return isGeneral ? new Map() : new Analysis(program, survey, flow).bodies();
}

class Analysis {
  /** Null where the statements are too many, or not all known. */
  private readonly extents = new Map<Definition, readonly number[] | null>();
  private readonly reaches = new Map<Definition, Reach>();
  private readonly returned = new Map<Definition, readonly (string | null)[]>();
  /** What any match may do, with any of the program's patterns. */
  private readonly patterns = new Reach(new Set());
  private readonly anyBound: ReadonlySet<string>;
  /** How often each variable is named, in an expression or as a parameter. */
  private readonly mentions = new Map<string, number>();
  /** Those of the indirections that have a fixed part. */
  private readonly forms: readonly NameForm[];

  constructor(private readonly program: Program, private readonly survey: Survey, private readonly flow: Flow) {
    const named = flow.nodes.flat().flatMap((node) => (node.kind === 'identifier' ? [node.name] : []));
    const parameters = [...survey.definitions.values()].flatMap((definition) => definition.parameters);
    for (const name of [...named, ...parameters]) this.mentions.set(name, (this.mentions.get(name) ?? 0) + 1);
    this.forms = (survey.calls.get('1$') ?? []).map(formOf).filter((form) => !form.isFree);
    for (const definition of survey.definitions.values()) {
      this.extents.set(definition, this.extentOf(definition));
      this.reaches.set(definition, new Reach(boundBy(definition)));
      this.returned.set(definition, this.namesReturnedBy(definition));
    }
    this.anyBound = new Set([...this.reaches.values()].flatMap(({ bound }) => [...bound]));
  }

  bodies(): Map<Definition, Body> {
    const { survey, flow } = this;
    this.findReaches();
    const shared = this.findShared();
    const dumps = survey.maySet('DUMP') || survey.mayCall('DUMP');
    const bodies = new Map<Definition, Body>();
    for (const [definition, { bound, hidden }] of this.reaches) {
      const { name } = definition;
      const statements = this.extents.get(definition);
      if (!statements || survey.applied.has(name) || survey.declarationsOf(name).length > 0) continue;
      if (flow.weightOf(statements.filter((index) => shared[index] > 1)) > MOST_COPIED) continue;
      const isPrivate = (each: string) => !hidden.has(each) && !survey.inputs.has(each) && !survey.outputs.has(each);
      bodies.set(definition, { statements, privates: new Set(dumps ? [] : [...bound].filter(isPrivate)) });
    }
    return bodies;
  }

  private extentOf({ label }: Definition): number[] | null {
    const { flow, program } = this;
    const first = flow.labels.get(label);
    if (first === undefined) return null;
    const extent = new Set([first]);
    let weight = 0;
    for (const index of extent) {
      weight += flow.weightOf([index]);
      if (weight > MOST_WEIGHT || gotosOf(program.statements[index].statement).some((to) => to.kind !== 'label')) {
        return null;
      }
      for (const next of flow.successors[index]) extent.add(next);
    }
    return [...extent];
  }

  /** For each statement, the number of functions that it is in, with one more if it can run outside any. */
  private findShared(): Uint16Array {
    const shared = new Uint16Array(this.flow.successors.length);
    for (const index of this.flow.reachedFrom(this.flow.roots([]))) shared[index]++;
    for (const extent of this.extents.values()) for (const index of extent ?? []) shared[index]++;
    return shared;
  }

  private findReaches(): void {
    for (const [definition, reach] of this.reaches) {
      const extent = this.extents.get(definition);
      if (!extent) reach.hidden.add(null);
      for (const index of extent ?? []) for (const node of this.flow.nodes[index]) this.note(node, reach);
    }
    for (const node of this.flow.nodes.flat()) {
      for (const each of nodesUnder(...leftForMatch(node))) this.note(each, this.patterns);
    }
    // A set's walk sees what is added on the way.
    const changed = new Set([this.patterns, ...this.reaches.values()]);
    for (const callee of changed) {
      changed.delete(callee);
      for (const caller of callee.callers) if (caller.absorb(callee)) changed.add(caller);
    }
  }

  private note(node: Expression, reach: Reach): void {
    const { survey } = this;
    if (node.kind === 'identifier' && this.anyBound.has(node.name)) reach.mentioned.add(node.name);
    const name = calleeOf(node) ?? '';
    const builtin = upperCase(name);
    if (node.kind === 'match' || node.kind === 'replacement' || builtin === 'EVAL') this.patterns.callers.add(reach);
    if (survey.unforeseen.has(name) || builtin === 'APPLY' || builtin === 'CLEAR') reach.hidden.add(null);
    if (builtin === 'VALUE' && survey.definitionsOf(name).length === 0) reach.hidden.add(null);
    if (name === '1$') this.noteIndirection(node, reach);
    for (const definition of survey.definitionsOf(name)) {
      this.reaches.get(definition)?.callers.add(reach);
      for (const returned of this.returned.get(definition) ?? []) reach.hidden.add(returned);
    }
  }

  private noteIndirection(node: Expression, { hidden }: Reach): void {
    const form = formOf(node);
    for (const name of form.isFree ? [null] : [...this.anyBound].filter((each) => form.fits(each))) hidden.add(name);
  }

  /** The variables that NRETURN may hand to a caller. Null stands for any. */
  private namesReturnedBy(definition: Definition): (string | null)[] {
    const { program, survey } = this;
    const extent = this.extents.get(definition) ?? [];
    const gotos = extent.flatMap((index) => gotosOf(program.statements[index].statement));
    if (gotos.every((to) => to.kind === 'label' && upperCase(to.name) !== 'NRETURN')) return [];
    // The result is known if only assignments like `F = .X` can set it, or else what can reach any variable anyway.
    const { name } = definition;
    const values = survey.assignments.get(name) ?? [];
    if ((this.mentions.get(name) ?? 0) > values.length || this.forms.some((form) => form.fits(name))) return [null];
    return values.flatMap((value) => {
      if (value.kind !== 'unary' || value.operator !== '.') return [null];
      if (value.operand.kind === 'identifier') return [value.operand.name, survey.nameIn(value)];
      return value.operand.kind === 'subscript' ? [] : [null];
    });
  }
}

/** The operands of a node that a later match evaluates or assigns to. */
function leftForMatch(node: Expression): Expression[] {
  if (node.kind === 'unary' && '*@'.includes(node.operator)) return [node.operand];
  return node.kind === 'binary' && '.$'.includes(node.operator) ? [node.right] : [];
}
