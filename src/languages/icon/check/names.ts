/** How each name is used in a program, and the warnings about those that nothing gives a value. */
import type { Operation, Runtime } from '../../../low/representation.ts';
import { type Diagnostic, warning } from '../../../source/diagnostic.ts';
import { suggestion } from '../../../source/nearest.ts';
import type { Expression, Name, Procedure, RecordDeclaration, Unit } from '../ast.ts';
import { Library } from '../translate/library.ts';
import { assignedBy, codeOf, declaredNames, type Survey, survey } from '../translate/survey.ts';
import type { Callable } from '../translate/symbols.ts';
import { originsOf, walk } from '../translate/tree.ts';

/** The uses of one name in one procedure, each in the order of the text. */
export class Usage {
  readonly reads: Name[] = [];
  readonly writes: Name[] = [];
  /** Among the reads, those that are called, and those that are operands of `/` or `\`. */
  readonly calls: Name[] = [];
  readonly nullTests: Name[] = [];
  /** The procedure asks what kind of value it holds. */
  isExamined = false;
  isCompared = false;
  /** The right sides of its plain assignments, and the reads that take only its size or a part of it. */
  readonly values: Expression[] = [];
  readonly selections: Name[] = [];
  /** A part of it is assigned. */
  isAltered = false;
}

const EXAMINERS = new Set(['type', 'image', 'integer', 'real', 'numeric', 'string', 'cset', 'proc']);

export class Names {
  readonly library: Library;
  readonly procedures: ReadonlyMap<string, Procedure>;
  readonly records: ReadonlyMap<string, RecordDeclaration>;
  readonly globals: ReadonlySet<string>;
  readonly fields: ReadonlySet<string>;
  /** Without a `main` it is a library, whose globals its users may set. */
  readonly isWhole: boolean;
  /** Of every procedure, whether or not `main` reaches it. */
  readonly survey: Survey;
  private readonly usages = new Map<Procedure, Map<string, Usage>>();
  private readonly declared = new Set<Expression>();

  constructor(readonly unit: Unit, runtime: Runtime) {
    this.library = new Library(runtime);
    this.procedures = new Map(unit.procedures.map((each) => [each.name.name, each]));
    this.records = new Map(unit.records.map((each) => [each.name.name, each]));
    this.globals = new Set(unit.globals.map(({ name }) => name));
    this.fields = new Set(unit.records.flatMap(({ fields }) => fields.map(({ name }) => name)));
    this.isWhole = this.procedures.has('main');
    this.survey = survey({ ...unit, invocable: unit.procedures.map(({ name }) => name) });
    for (const procedure of unit.procedures) {
      const local = declaredNames(procedure);
      walk(codeOf(procedure), (node) => node.kind === 'name' && local.has(node.name) && this.declared.add(node));
    }
  }

  /** What a name is declared to be outside procedures, unless that is a plain global. */
  callable(name: string): Callable | undefined {
    const [procedure, record] = [this.procedures.get(name), this.records.get(name)];
    if (procedure) return { kind: 'procedure', name, declaration: procedure };
    if (record) return { kind: 'record', name, declaration: record };
    const operation = this.globals.has(name) ? undefined : this.library.find('builtin', name);
    return operation && { kind: 'builtin', name, operation };
  }

  /** What a node certainly calls. */
  calleeOf(node: Expression): Callable | undefined {
    if (node.kind !== 'call' || node.callee.kind !== 'name' || this.declared.has(node.callee)) return undefined;
    return this.survey.mayAssign(node.callee.name) ? undefined : this.callable(node.callee.name);
  }

  /** The name of the built-in function that a node calls, or the empty string. */
  builtinOf(node: Expression): string {
    const callee = this.calleeOf(node);
    return callee?.kind === 'builtin' ? callee.name : '';
  }

  /** The runtime's operation for an operator, a keyword or a call of a built-in function. */
  operationOf(node: Expression): Operation | undefined {
    const { library } = this;
    if (node.kind === 'prefix') return library.find('operator', `${node.operator}/1`);
    if (node.kind === 'infix' || node.kind === 'augment') return library.find('operator', `${node.operator}/2`);
    return node.kind === 'keyword' ? library.find('keyword', node.name) : library.find('builtin', this.builtinOf(node));
  }

  isGlobal(node: Name): boolean {
    return !this.declared.has(node) && (this.globals.has(node.name) || this.callable(node.name) !== undefined);
  }

  isDeclared(node: Name): boolean {
    return this.declared.has(node);
  }

  usagesIn(procedure: Procedure): ReadonlyMap<string, Usage> {
    const usages = this.usages.get(procedure) ?? this.findUsages(procedure);
    this.usages.set(procedure, usages);
    return usages;
  }

  /** The literal that a local always holds once it is set, if the procedure never doubts that. Else the node itself. */
  literalOf(node: Expression, procedure: Procedure): Expression {
    const usage = node.kind === 'name' && !this.isGlobal(node) && this.usagesIn(procedure).get(node.name);
    if (!usage || usage.writes.length !== 1 || usage.isExamined || usage.isCompared || usage.isAltered) return node;
    if (!isPlainLocal(node.name, procedure)) return node;
    const [value = node] = usage.values;
    if (value.kind === 'list') return usage.selections.length === usage.reads.length ? value : node;
    return value.kind === 'integer' || value.kind === 'real' || value.kind === 'string' ? value : node;
  }

  private findUsages(procedure: Procedure): Map<string, Usage> {
    const usages = new Map<string, Usage>();
    const usageOf = ({ name }: Name): Usage => usages.get(name) ?? usages.set(name, new Usage()).get(name)!;
    const namesIn = (nodes: readonly Expression[]) => nodes.flatMap(originsOf).filter((node) => node.kind === 'name');
    const overwritten = new Set<Expression>();
    walk(codeOf(procedure), (node) => {
      for (const target of namesIn(assignedBy(node))) usageOf(target).writes.push(target);
      for (const each of namesIn(this.examinedBy(node))) usageOf(each).isExamined = true;
      if (node.kind === 'assign' && assignedBy(node).length === 1 && node.left.kind === 'name') {
        overwritten.add(node.left);
        usageOf(node.left).values.push(node.right);
      }
      for (const each of namesIn(assignedBy(node).flatMap(originsOf).flatMap(wholeOf))) usageOf(each).isAltered = true;
      for (const each of wholeOf(node)) if (each.kind === 'name') usageOf(each).selections.push(each);
      if (node.kind === 'infix' && /[<=>]/.test(node.operator)) {
        for (const each of namesIn([node.left, node.right])) usageOf(each).isCompared = true;
      }
      if (node.kind === 'name' && !overwritten.has(node)) usageOf(node).reads.push(node);
      if (node.kind === 'call' && node.callee.kind === 'name') usageOf(node.callee).calls.push(node.callee);
      if (node.kind === 'apply' && node.left.kind === 'name') usageOf(node.left).calls.push(node.left);
      if (isNullTest(node)) for (const each of namesIn([node.operand])) usageOf(each).nullTests.push(each);
    });
    return usages;
  }

  private examinedBy(node: Expression): readonly Expression[] {
    if (node.kind === 'case') return [node.subject];
    if (node.kind === 'infix' && node.operator.endsWith('===')) return [node.left, node.right];
    return node.kind === 'call' && EXAMINERS.has(this.builtinOf(node)) ? node.operands : [];
  }
}

/** That of which a node takes a part. */
function wholeOf(node: Expression): Expression[] {
  if (node.kind === 'subscript' || node.kind === 'section') return [node.base];
  return node.kind === 'prefix' && '!?'.includes(node.operator) ? [node.operand] : [];
}

/** For a name that is not global: whether it starts as null at each call. */
export function isPlainLocal(name: string, { parameters, statics }: Procedure): boolean {
  return ![...parameters, ...statics].some((each) => each.name === name);
}

function isNullTest(node: Expression): node is Extract<Expression, { kind: 'prefix' }> {
  return node.kind === 'prefix' && (node.operator === '/' || node.operator === '\\');
}

/** Whether a name that a procedure uses is null throughout the program's run. */
export function isNeverSet(node: Name, procedure: Procedure, names: Names): boolean {
  const { name } = node;
  const usages = names.usagesIn(procedure);
  if (names.isGlobal(node)) return names.isWhole && !names.callable(name) && !names.survey.mayAssign(name);
  if (usages.get(name)?.writes.length || usages.has('variable')) return false;
  const isStatic = procedure.statics.some((each) => each.name === name);
  return isStatic ? !names.survey.mayAssign(name) : isPlainLocal(name, procedure);
}

export function unsetNames(procedure: Procedure, names: Names): Diagnostic[] {
  const usages = names.usagesIn(procedure);
  const callables = () => [...names.procedures.keys(), ...names.records.keys(), ...names.library.all('builtin').keys()];
  const assigned = () => [...usages].flatMap(([name, { writes }]) => (writes.length > 0 ? [name] : []));
  const variables = () => [...assigned(), ...procedure.parameters.map(({ name }) => name), ...names.globals];
  return [...usages].flatMap(([name, { reads, calls, nullTests }]) => {
    const [first] = reads;
    if (!first || !isNeverSet(first, procedure, names)) return [];
    const isKnown = names.isDeclared(first) || names.isGlobal(first);
    // A global that is only tested is a switch, which its author sets when it is wanted.
    if (names.isGlobal(first) && nullTests.length > 0) return [];
    if (calls.length > 0 && !isKnown) {
      if (nullTests.length > 0) return [];
      const advice = suggestion(name, [...callables(), ...variables()]) || '\nDefine it, or link its library.';
      const message = `there is no procedure '${name}', so this call will be a run-time error${advice}`;
      return [warning('undefined-function', message, calls[0].at)];
    }
    const cure = `\nAssign it a value first${isKnown ? '' : ", or declare it 'global' to share it"}.`;
    const hides = `\nIts declaration here hides the ${names.globals.has(name) ? 'global' : 'procedure'} of that name.`;
    const isHiding = names.isDeclared(first) && (names.globals.has(name) || (calls.length > 0 && names.callable(name)));
    const advice = isHiding ? hides : suggestion(name, variables()) || cure;
    return [warning('unset-variable', `'${name}' is never set, so it is always &null${advice}`, first.at)];
  });
}
