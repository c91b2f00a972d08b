/**
 * The inferred type of each expression, for an editor. The program is translated with a copy of each result, and
 * the facts about those copies lead back to the tree.
 */
import { resolve } from 'node:path';
import type { InferredTypes, TypeFinder } from '../../../editing/outline.ts';
import type { Label } from '../../../goal/ir.ts';
import { type Inferred, inferTypes } from '../../../goal/types/infer.ts';
import { ELEMENT, EMPTY, NO_INTEGER, type Solver, type Type, union } from '../../../goal/types/lattice.ts';
import type { Position, Source } from '../../../source/source.ts';
import type { Expression, Procedure } from '../ast.ts';
import { loadProgram } from '../load.ts';
import { read } from '../translate/places.ts';
import { Translation } from '../translate/program.ts';
import { codeOf, survey } from '../translate/survey.ts';
import { walk } from '../translate/tree.ts';

/** These give a result even where nothing wants it. */
const ALWAYS_VALUED: readonly Expression['kind'][] = ['name', 'keyword', 'assign', 'augment'];

const TYPE_NAMES: Readonly<Record<string, string>> = {
  coexpression: 'co-expression', datarecord: 'record', valueset: 'set', unknown: 'any',
};

interface Typed {
  readonly type: Type;
  readonly isResult: boolean;
}

export const findTypes: TypeFinder = (root, files, folders, runtime): InferredTypes => {
  const unit = loadProgram([root], files, folders);
  const own = unit.procedures.filter(({ name }) => name.at.source === root);
  const invocable = [...unit.invocable, ...own.map(({ name }) => name)];
  const translation = new Translation({ ...unit, invocable }, runtime, { level: 2 });
  const copies = new Map<Expression, Label[]>();
  translation.watch = (g, node, want, { place, resume }) => {
    if (node.kind === 'empty' || (want === 'nothing' && !ALWAYS_VALUED.includes(node.kind))) return;
    const value = read(g, place, { at: node.at, fail: resume });
    const label = g.label();
    g.arrive(label);
    g.copy(value);
    copies.set(node, [...(copies.get(node) ?? []), label]);
  };
  // Nothing tells what is passed to a procedure that `main` does not reach.
  const reached = survey(unit).procedures;
  const unreached = own.filter(({ name }) => !reached.has(name.name));
  const procedures = unreached.map((each) => translation.procedureFor(each, false));
  const program = translation.run();
  const inferred = inferTypes(program, runtime, { procedures, globals: reached.has('main') ? [] : program.globals });
  const table = new TypeTable(inferred, copies);
  const translated = [...translation.survey.procedures.values()];
  for (const procedure of translated) table.add(procedure);
  table.addDeclarations(unit.globals, translated.flatMap(codeOf));
  return (source, offset) => table.at(source, offset);
};

class TypeTable {
  private readonly places = new Map<string, Typed>();
  private readonly paths = new Map<Source, string>();

  constructor(private readonly inferred: Inferred, private readonly copies: ReadonlyMap<Expression, Label[]>) {}

  at(source: Source, offset: number): ReturnType<InferredTypes> {
    const typed = this.places.get(this.keyOf({ source, offset }));
    const names = typed ? namesOf(this.inferred.solver, typed.type, true) : [];
    return typed && names.length > 0 ? { names, isResult: typed.isResult } : undefined;
  }

  private keyOf({ source, offset }: Pick<Position, 'source' | 'offset'>): string {
    if (!this.paths.has(source)) this.paths.set(source, resolve(source.path));
    return `${offset} ${this.paths.get(source)}`;
  }

  private typeOf(node: Expression): Type {
    const types = this.copies.get(node)?.map((label) => this.inferred.facts.get(label.node)?.result.type ?? EMPTY);
    return types?.reduce(union, EMPTY) ?? EMPTY;
  }

  /** Each node comes before its parts, and where several stand at one place, as in a definition, the first counts. */
  private note(at: Position, type: Type, isResult: boolean): void {
    if (!this.places.has(this.keyOf(at))) this.places.set(this.keyOf(at), { type, isResult });
  }

  add(procedure: Procedure): void {
    const results: Type[] = [];
    walk(codeOf(procedure), (node) => {
      const type = this.typeOf(node);
      this.note(node.at, type, node.kind !== 'name' && node.kind !== 'keyword');
      // The target of an assignment shows what it gets, and the name of a procedure what the call gives.
      if ((node.kind === 'assign' || node.kind === 'augment') && node.left.kind === 'name') {
        this.note(node.left.at, node.operator === ':=' ? this.typeOf(node.right) : type, false);
      }
      if (node.kind === 'call' && node.callee.kind === 'name') this.note(node.callee.at, type, true);
      if (node.kind === 'field') this.note({ ...node.at, offset: node.at.offset + 1 }, type, false);
      if (node.kind === 'return') results.push(this.typeOf(node.operand));
      if (node.kind === 'suspend') results.push(this.typeOf(node.control));
    });
    this.note(procedure.name.at, results.reduce(union, EMPTY), true);
    this.addDeclarations([...procedure.parameters, ...procedure.locals, ...procedure.statics], codeOf(procedure));
  }

  /** A declaration shows all that its variable holds where it is mentioned. */
  addDeclarations(declared: Procedure['locals'], code: readonly Expression[]): void {
    const held = new Map(declared.map(({ name }) => [name, EMPTY]));
    walk(code, (node) => {
      if (node.kind !== 'name') return;
      const [before, here] = [held.get(node.name), this.places.get(this.keyOf(node.at))];
      if (before && here) held.set(node.name, union(before, here.isResult ? this.typeOf(node) : here.type));
    });
    for (const { name, at } of declared) this.note(at, held.get(name) ?? EMPTY, false);
  }
}

/** As `type` would name them. A structure also tells what it holds. */
function namesOf(solver: Solver, type: Type, withElements: boolean): string[] {
  const elements = new Map<string, Type>();
  for (const { name, title, slots } of solver.kindsOf(type)) {
    const className = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
    const shown = title ?? TYPE_NAMES[className] ?? className;
    const holds = withElements && ['list', 'set', 'table'].includes(TYPE_NAMES[className] ?? className);
    const held = !holds ? EMPTY : slots ? (slots.get(ELEMENT)?.type ?? EMPTY) : solver.unknown;
    elements.set(shown, union(elements.get(shown) ?? EMPTY, held));
  }
  if (elements.has('any')) return ['any'];
  if (type.width !== NO_INTEGER) elements.set('integer', EMPTY);
  return [...elements].map(([name, held]) => {
    const inner = namesOf(solver, held, false);
    return inner.length === 0 || inner[0] === 'any' ? name : `${name} of ${inner.join(' or ')}`;
  }).sort();
}
