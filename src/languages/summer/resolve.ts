/**
 * Resolves the names of a program. It goes on after every error, and takes a tree with holes, so an editor can use
 * it on any text. This file declares the globals and the members of classes, and `uses.ts` looks at expressions.
 */
import { CompileError, type Diagnostic, error, inSourceOrder, note } from '../../source/diagnostic.ts';
import { suggestion } from '../../source/nearest.ts';
import {
  type Association, type ClassDeclaration, type Declaration, descendantsOf, type Expression, type MemberDeclaration,
} from './ast.ts';
import { valueOfConstant } from './constants.ts';
import { type ClassParts, inherit, keyOf, ownParts } from './inheritance.ts';
import { ABBREVIATIONS, FIELDS, operatorKey, PROCEDURES, STANDARD_FILES } from './library.ts';
import {
  type Class, type Constant, formalsOf, type Initializer, isVariable, type Meaning, type Meanings, type Resolution,
  type Routine,
} from './meanings.ts';
import { Scope, Uses } from './uses.ts';

export function resolve(declarations: readonly Declaration[]): Resolution & { readonly errors: readonly Diagnostic[] } {
  return new Resolver(declarations).run();
}

export function rootsOf(declaration: Declaration): Expression[] {
  switch (declaration.kind) {
    case 'class':
      return [...declaration.members.flatMap(rootsOf), ...(declaration.init ? [declaration.init] : [])];
    case 'variable':
    case 'constant':
      return declaration.value ? [declaration.value] : [];
    default:
      return [declaration.body];
  }
}

/** The outermost level, or a class. */
interface Level {
  readonly scope: Scope;
  readonly owner: Class | null;
  readonly meanings: Meanings;
  readonly initializers: Initializer[];
  readonly members: MemberDeclaration[];
  readonly routines: Routine[];
  /** The names that the subclasses of its class declare. */
  readonly deferred: Set<string>;
}

interface ClassLevel extends Level {
  readonly owner: Class;
  readonly parts: ClassParts;
  readonly superclass: ClassLevel | undefined;
}

class Resolver {
  private readonly errors: Diagnostic[] = [];
  /** An inherited text is resolved again in each subclass, and may repeat its faults there. */
  private readonly reported = new Set<unknown>();
  private readonly postponed: (() => void)[] = [];
  private readonly classes = new Map<Meaning | undefined, ClassLevel>();
  private readonly subjectFields = new Set<string>();
  private readonly subjectStores = new Set<string>();
  private program: Routine | null = null;

  constructor(private readonly declarations: readonly Declaration[]) {}

  private readonly report = (...fault: Diagnostic[]): void => {
    if (!this.reported.has(fault[0].at)) this.errors.push(...fault);
    this.reported.add(fault[0].at);
  };

  run(): Resolution & { readonly errors: readonly Diagnostic[] } {
    const { declarations } = this;
    const outermost = this.level(null, null);
    const { scope, meanings, initializers } = outermost;
    for (const [name] of [...PROCEDURES, ...ABBREVIATIONS]) scope.names.set(name, { kind: 'library', name });
    for (const name of STANDARD_FILES.keys()) scope.names.set(name, { kind: 'standard', name });
    for (const declaration of declarations) {
      if (declaration.kind === 'class') this.declareClass(declaration, scope);
      else this.declare(declaration, outermost);
    }
    const classes = [...this.classes.values()];
    for (const level of classes) this.associate(level);
    const expressions = declarations.flatMap(rootsOf).flatMap(descendantsOf);
    if (expressions.some(({ kind }) => kind === 'scan')) this.listSubjectFields();
    for (const level of [outermost, ...classes]) this.visit(level);
    this.finish();
    return {
      declarations,
      program: this.program,
      routines: [outermost, ...classes].flatMap(({ routines }) => routines),
      classes: classes.map(({ owner }) => owner),
      globals: scope.names,
      initializers,
      meanings,
      expressions,
      errors: inSourceOrder(this.errors),
    };
  }

  private level(outer: Scope | null, owner: Class | null): Level {
    const { meanings = new Map(), initializers = [] } = owner ?? {};
    const scope = new Scope(outer, this.report);
    return { scope, owner, meanings, initializers, members: [], routines: [], deferred: new Set() };
  }

  private declare(declaration: MemberDeclaration, level: Level): void {
    const { scope, owner, meanings } = level;
    level.members.push(declaration);
    if (declaration.kind === 'variable') {
      const target = owner
        ? ({ kind: 'field', declaration, index: owner.fields.push(declaration) - 1 } as const)
        : ({ kind: 'global', declaration } as const);
      scope.declare(target);
      if (declaration.value) level.initializers.push({ target, value: declaration.value });
    } else if (declaration.kind === 'constant') {
      const constant: Constant = { kind: 'constant', declaration, meanings };
      scope.declare(constant);
      this.postponed.push(() => valueOfConstant(constant));
    } else {
      const routine: Routine = { kind: 'routine', declaration, owner, meanings };
      level.routines.push(routine);
      if (declaration.kind !== 'program') scope.declare(routine, keyOf(declaration));
      else if (!this.program) this.program = routine;
      else {
        const first = note('the first is here', this.program.declaration.at);
        this.report(error('there is a program already', declaration.at), first);
      }
    }
  }

  private declareClass(declaration: ClassDeclaration, outer: Scope): void {
    const superclass = this.superclassOf(declaration, outer);
    const parts = superclass
      ? inherit(declaration, superclass.owner.declaration, superclass.parts, this.report)
      : ownParts(declaration);
    const owner: Class = {
      kind: 'class',
      declaration,
      number: this.classes.size,
      fields: [...declaration.formals],
      fetches: new Map(),
      stores: new Map(),
      initializers: [],
      inits: parts.inits,
      meanings: new Map(),
    };
    const level: ClassLevel = { ...this.level(outer, owner), owner, parts, superclass };
    outer.declare(owner);
    this.classes.set(owner, level);
    if (superclass && declaration.superclass) owner.meanings.set(declaration.superclass, superclass.owner);
    declaration.formals.forEach((formal, index) => level.scope.declare({ kind: 'field', declaration: formal, index }));
    for (const member of parts.members) this.declare(member, level);
    for (let above = superclass; above; above = above.superclass) {
      for (const { name } of [...declaration.formals, ...declaration.members]) above.deferred.add(name);
    }
  }

  private superclassOf({ superclass }: ClassDeclaration, scope: Scope): ClassLevel | undefined {
    const level = superclass ? this.classes.get(scope.find(superclass.name)) : undefined;
    if (superclass && !level) {
      const names = Array.from(this.classes.values(), ({ owner }) => owner.declaration.name);
      const advice = suggestion(superclass.name, names);
      this.report(error(`the program declares no class '${superclass.name}' before this one${advice}`, superclass.at));
    }
    return level;
  }

  private associate(level: ClassLevel): void {
    const { owner, parts } = level;
    for (const association of parts.fetches) {
      for (const [key, meaning] of this.servers(association, level)) {
        if (!owner.fetches.has(key)) owner.fetches.set(key, meaning);
      }
    }
    for (const association of parts.stores) {
      const { name, at } = association.procedure ?? association;
      for (const [key, meaning] of this.servers(association, level)) {
        const fits = isVariable(meaning) || (association.procedure && formalsOf(meaning) === 1);
        const advice = 'A store is into a variable, or through a procedure of one parameter: store size : resize.';
        if (!fits) this.report(error(`'${name}' cannot take a store\n${advice}`, at));
        else if (!owner.stores.has(key)) owner.stores.set(key, meaning);
      }
    }
  }

  /** What serves a field, by the key that a selection looks for. An operator may have two declarations. */
  private servers(association: Association, { scope, owner, deferred }: ClassLevel): [string, Meaning][] {
    const server = association.procedure ?? association;
    const isSymbol = (name: string) => !/^[A-Za-z]/.test(name);
    const candidates = isSymbol(server.name)
      ? [0, 1].map((formals) => scope.names.get(operatorKey(server.name, formals)))
      : [scope.find(server.name)];
    const found = candidates.flatMap((meaning) => (meaning && 'declaration' in meaning ? meaning : []));
    if (found.length > 0) owner.meanings.set(server, found[0]);
    else if (!deferred.has(server.name)) {
      const message = `'${owner.declaration.name}' does not declare '${server.name}'`;
      this.report(error(message + suggestion(server.name, scope.names.keys()), server.at));
    }
    const { name } = association;
    return found.map((meaning) => [isSymbol(name) ? operatorKey(name, Number(formalsOf(meaning))) : name, meaning]);
  }

  private listSubjectFields(): void {
    for (const name of FIELDS.keys()) this.subjectFields.add(name);
    for (const { parts } of this.classes.values()) {
      for (const { name } of parts.fetches) this.subjectFields.add(name);
      for (const { name } of parts.stores) this.subjectStores.add(name);
    }
  }

  private visit({ scope, owner, meanings, members, routines, deferred }: Level): void {
    const { report, subjectFields, subjectStores } = this;
    const later = (work: () => void) => void this.postponed.push(work);
    const inClass = owner !== null;
    const setting = { report, later, meanings, inClass, subjectFields, subjectStores, deferred };
    const inRoutines = new Uses({ ...setting, canReturn: true });
    const inData = new Uses({ ...setting, canReturn: inClass });
    for (const member of members) if ('value' in member && member.value) inData.visit(member.value, scope);
    for (const init of owner?.inits ?? []) inRoutines.visit(init, scope);
    for (const { declaration: { formals, body } } of routines) {
      const inner = new Scope(scope, report);
      for (const declaration of formals) inner.declare({ kind: 'local', declaration });
      inRoutines.visit(body, inner);
    }
  }

  private finish(): void {
    for (const work of this.postponed) {
      try {
        work();
      } catch (fault) {
        if (!(fault instanceof CompileError)) throw fault;
        this.report(...fault.diagnostics);
      }
    }
  }
}
