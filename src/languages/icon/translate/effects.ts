/**
 * When a variable may be read early. Icon reads an operand's variable only when the operation runs, so
 * `x + (x := 3)` is 6. Reading it at once is the same if no later operand can disturb it.
 */
import type { Expression, Procedure } from '../ast.ts';
import type { Library } from './library.ts';
import { declaredNames, type Survey } from './survey.ts';
import type { Symbols } from './symbols.ts';
import { childrenOf, originsOf } from './tree.ts';

/** Each of these assigns, scans, or can be resumed after its consumer has done so. */
const DISTURBING: ReadonlySet<Expression['kind']> = new Set([
  'assign',
  'augment',
  'alternation',
  'repeated',
  'to',
  'scan',
  'apply',
  'suspend',
] as const);

/** Adds each procedure that has a result of some sort, where the sort may depend on those found so far. */
function gather(survey: Survey, found: Set<Procedure>, test: (node: Expression, owner: Procedure) => boolean): void {
  for (let before = -1; before < found.size;) {
    before = found.size;
    for (const [procedure, results] of survey.results) {
      if (!found.has(procedure) && results.some((node) => test(node, procedure))) found.add(procedure);
    }
  }
}

export class Effects {
  private readonly disturbing = new Map<Expression, boolean>();
  private readonly givingVariables = new Set<Procedure>();
  private readonly givingScanning = new Set<Procedure>();

  constructor(
    survey: Survey,
    private readonly symbols: Symbols,
    private readonly library: Library,
  ) {
    gather(survey, this.givingVariables, (node, procedure) => this.outlives(node, procedure));
    gather(survey, this.givingScanning, (node, procedure) => this.mayGiveScanning(node, declaredNames(procedure)));
  }

  /** `local` holds the names that the enclosing procedure declares. */
  disturbs(node: Expression, local: ReadonlySet<string>): boolean {
    let answer = this.disturbing.get(node);
    if (answer === undefined) {
      answer = this.disturbsItself(node, local) || childrenOf(node).some((child) => this.disturbs(child, local));
      this.disturbing.set(node, answer);
    }
    return answer;
  }

  private disturbsItself(node: Expression, local: ReadonlySet<string>): boolean {
    if (node.kind === 'prefix') return '!=@?'.includes(node.operator);
    if (node.kind === 'infix') return node.operator === '@';
    if (node.kind === 'keyword') return this.library.find('keyword', node.name)?.generator ?? false;
    if (node.kind !== 'call') return DISTURBING.has(node.kind);
    if (node.callee.kind === 'integer') return false;
    const callable = this.symbols.fixedCallee(node.callee, local);
    if (!callable || callable.kind === 'procedure') return true;
    return (
      callable.kind === 'builtin' && (callable.operation.generator || !('quiet' in callable.operation.annotations))
    );
  }

  mayGiveVariable(procedure: Procedure): boolean {
    return this.givingVariables.has(procedure);
  }

  /** Whether a result may be `&pos`, `&subject` or a part of it, whose value changes when a scan is left. */
  mayGiveScanning(node: Expression, local: ReadonlySet<string>): boolean {
    const mayGive = (part: Expression): boolean => this.mayGiveScanning(part, local);
    return originsOf(node).some((origin) => {
      switch (origin.kind) {
        case 'keyword':
          return origin.name === 'subject' || origin.name === 'pos';
        case 'subscript': case 'section':
          return mayGive(origin.base);
        case 'prefix':
          return '!?'.includes(origin.operator) && mayGive(origin.operand);
        case 'call': {
          const callable = this.symbols.fixedCallee(origin.callee, local);
          if (!callable) return this.givingScanning.size > 0 || origin.operands.some(mayGive);
          return callable.kind === 'procedure' && this.givingScanning.has(callable.declaration);
        }
        default:
          return origin.kind === 'apply' && this.givingScanning.size > 0;
      }
    });
  }

  /** Whether a result of the procedure may still be a variable in its caller. A local one is read as it leaves. */
  private outlives(node: Expression, procedure: Procedure): boolean {
    switch (node.kind) {
      case 'name':
        if (procedure.statics.some(({ name }) => name === node.name)) return true;
        return !declaredNames(procedure).has(node.name) && Boolean(this.symbols.lookUp(node.name)?.variable);
      case 'keyword':
        return this.library.find('assigns', node.name) !== undefined;
      case 'section':
        return node.base.kind !== 'name' || this.outlives(node.base, procedure);
      case 'prefix':
        return '!?@'.includes(node.operator);
      case 'infix':
        return node.operator === '@';
      case 'call': {
        const callable = this.symbols.fixedCallee(node.callee, declaredNames(procedure));
        if (!callable) return true;
        if (callable.kind === 'builtin') return 'variable' in callable.operation.annotations;
        return callable.kind === 'procedure' && this.givingVariables.has(callable.declaration);
      }
      default:
        return node.kind === 'subscript' || node.kind === 'field' || node.kind === 'apply';
    }
  }
}
