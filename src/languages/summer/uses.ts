/** Finds the meaning of each name in an expression, and reports the uses that can never be right. */
import { type Diagnostic, error, note } from '../../source/diagnostic.ts';
import { suggestion } from '../../source/nearest.ts';
import { type Block, childrenOf, type Expression, type Identifier, type Name, outcomesOf } from './ast.ts';
import { chainOf, evaluateConstant, valueOfConstant } from './constants.ts';
import { adviceOn } from './habits.ts';
import { FIELDS, operatorKey } from './library.ts';
import { type Constant, countFault, formalsOf, isVariable, type Meaning, type Meanings } from './meanings.ts';

export type Report = (...fault: Diagnostic[]) => void;

export class Scope {
  readonly names = new Map<string, Meaning>();

  constructor(readonly outer: Scope | null, private readonly report: Report) {}

  declare(meaning: Meaning & { readonly declaration: Name }, key = meaning.declaration.name): void {
    const { name, at } = meaning.declaration;
    const earlier = this.names.get(key);
    if (!earlier || !('declaration' in earlier)) this.names.set(key, meaning);
    else this.report(error(`'${name}' is declared twice`, at), note('the first is here', earlier.declaration.at));
  }

  find(key: string): Meaning | undefined {
    return this.names.get(key) ?? this.outer?.find(key);
  }

  visible(): string[] {
    return [...this.names.keys(), ...(this.outer?.visible() ?? [])];
  }
}

export interface Setting {
  readonly report: Report;
  /** Does the work once every name is resolved, and reports what it rejects. */
  later(work: () => void): void;
  readonly meanings: Meanings;
  readonly inClass: boolean;
  readonly canReturn: boolean;
  /** The fields that a subject can have, and those that can be stored. There are none in a program with no `scan`. */
  readonly subjectFields: ReadonlySet<string>;
  readonly subjectStores: ReadonlySet<string>;
  /** What the subclasses of this class declare. It can leave a name to them. */
  readonly deferred: ReadonlySet<string>;
}

export class Uses {
  constructor(private readonly setting: Setting) {}

  visit(node: Expression, scope: Scope): void {
    const { report, later, meanings, inClass, canReturn } = this.setting;
    switch (node.kind) {
      case 'block':
        return this.block(node, scope);
      case 'identifier':
        this.identifier(node, scope);
        break;
      case 'monadic':
        this.operator(node, 1, scope);
        break;
      case 'dyadic': {
        const { first, steps } = chainOf(node);
        this.visit(first, scope);
        for (const step of steps) {
          this.operator(step, 2, scope);
          this.visit(step.right, scope);
        }
        return;
      }
      case 'assign':
      case 'for':
        later(() => this.target(node.kind === 'for' ? node.variable : node.target));
        break;
      case 'case':
        for (const key of node.entries.flatMap(({ keys }) => keys)) later(() => evaluateConstant(key, meanings));
        break;
      case 'self':
        if (!inClass) report(error("'self' has a meaning only in a class", node.at));
        break;
      case 'return':
      case 'freturn':
        if (!canReturn) report(error('there is nothing here to return from', node.at));
        break;
      default:
    }
    for (const child of childrenOf(node)) this.visit(child, scope);
  }

  /** All the names of a block are known in all its initializers. */
  private block(node: Block, outer: Scope): void {
    const { report, later, meanings } = this.setting;
    const scope = node.declarations.length > 0 ? new Scope(outer, report) : outer;
    for (const declaration of node.declarations) {
      if (declaration.kind === 'variable') {
        scope.declare({ kind: 'local', declaration });
        continue;
      }
      const constant: Constant = { kind: 'constant', declaration, meanings };
      scope.declare(constant);
      later(() => valueOfConstant(constant));
    }
    for (const child of childrenOf(node)) this.visit(child, scope);
  }

  private operator(node: Name, operands: number, scope: Scope): void {
    const meaning = scope.find(operatorKey(node.name, operands));
    if (meaning) this.setting.meanings.set(node, meaning);
  }

  private identifier(node: Identifier, scope: Scope): void {
    const { report, meanings, subjectFields, subjectStores, deferred } = this.setting;
    const { name, at, actuals } = node;
    const mayBeField = subjectFields.has(name) || subjectStores.has(name) || deferred.has(name);
    const meaning = scope.find(name) ?? (mayBeField ? ({ kind: 'subject' } as const) : undefined);
    if (!meaning) {
      const advice = FIELDS.get(name)?.scans && actuals
        ? '\nIt is a field of scan_string, but the program has no scan.'
        : adviceOn(name) || suggestion(name, [...scope.visible(), ...subjectFields]);
      return report(error(`'${name}' is not declared${advice}`, at));
    }
    meanings.set(node, meaning);
    const isData = isVariable(meaning) || meaning.kind === 'constant';
    const fault = isData
      ? actuals && `'${name}' is a ${meaning.kind === 'constant' ? 'constant' : 'variable'}, and cannot be called`
      : countFault(name, formalsOf(meaning), actuals?.length ?? 0);
    if (!fault) return;
    const origin = 'declaration' in meaning ? [note(`'${name}' is declared here`, meaning.declaration.at)] : [];
    report(error(fault, at), ...origin);
  }

  private target(node: Expression): void {
    const { report, meanings, subjectStores, deferred } = this.setting;
    const outcomes = outcomesOf(node);
    if (outcomes) return outcomes.forEach((outcome) => this.target(outcome));
    if (node.kind === 'array' && !node.dimensions && node.elements.length > 0) {
      return node.elements.forEach((element) => this.target(element));
    }
    if (node.kind === 'subscript' || (node.kind === 'select' && !node.actuals)) return;
    if (node.kind === 'return' || node.kind === 'freturn') return;
    if (node.kind !== 'identifier') return report(error('this cannot be assigned to', node.at));
    const { name, at } = node;
    const meaning = meanings.get(node);
    if (!meaning || isVariable(meaning)) return;
    if (meaning.kind !== 'subject') {
      const nature = meaning.kind === 'constant' ? 'a constant' : 'not a variable';
      report(error(`'${name}' is ${nature}, and cannot be assigned to`, at));
    } else if (node.actuals || !(subjectStores.has(name) || deferred.has(name))) {
      report(error(`'${name}' is not declared, and is no field of a subject that can be assigned to`, at));
    }
  }
}
