/**
 * Translates expressions. None has more than one result, so a template takes only the label at which to fail, and
 * gives the operand that holds its value. That is never a `Global`: a variable is read when it is met.
 */
import { NATURAL_NAMES } from '../../../../runtime/snobol4/dialect.ts';
import type {
  Assignment, Concatenation, Expression, Replacement, Selection, Unary,
} from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Builder } from '../../../goal/builder.ts';
import {
  type Callee, type Global, integer, type Label, type Operand, type Site, string, type Variable,
} from '../../../goal/ir.ts';
import { buildPattern, match, matchPlace } from '../patterns/sites.ts';
import { call, callGenerally } from './calls.ts';
import { assign, element, fetch, isPlace, place, type Place, reify } from './places.ts';
import { staticObject } from './symbols.ts';
import { calleeOf, partsOf, sameSyntax } from './syntax.ts';
import type { Unit } from './unit.ts';

export const NULL_STRING = string('');

/** For two parts, three and four. */
const JOINS = ['snobol4.concatenate', 'snobol4.concatenateThree', 'snobol4.concatenateFour'];

export function isNullString(operand: Operand): boolean {
  return operand.kind === 'string' && operand.value === '';
}

export class Evaluator {
  /** The results of predicates, which are null unless the predicate has been redefined. */
  readonly likelyNull = new Set<Operand>();
  /** The code is outside the loops of a large program, so only the smallest fast paths are worth their room. */
  compact = false;
  /** A node whose place has just been found, with nothing done since. */
  private found: { readonly node: Expression; readonly place: Place } | null = null;

  constructor(
    readonly unit: Unit,
    readonly g: Builder,
    /** Undefined outside a statement, where errors belong to the statement that called. */
    readonly site: Site | undefined,
    /** The code is expected to run once, so it should be small rather than fast. */
    readonly once: boolean,
    /** The private variables of the closed function that the code is in (see `bodies.ts`). */
    readonly privates: ReadonlyMap<string, Variable> = new Map(),
  ) {}

  /** Calls a function of `runtime/snobol4/`, whose fast path is copied here if that may pay. */
  operate(name: string, operands: readonly Operand[], fail?: Label): Operand {
    return this.g.operate(`snobol4.${name}`, operands, { fail, site: this.site, outOfLine: this.once });
  }

  /** As `operate`, for a function whose fast path is long. */
  operateLarge(name: string, operands: readonly Operand[], fail?: Label): Operand {
    return this.g.operate(`snobol4.${name}`, operands, { fail, site: this.site, outOfLine: this.once || this.compact });
  }

  /** Calls what may run a function of the program. `title` names that in a traceback. */
  invoke(callee: Callee, operands: readonly Operand[], fail: Label, title: string): Operand {
    return this.g.operate(callee, operands, { fail, site: this.site && { ...this.site, procedure: title } });
  }

  /** Where a variable's value is. Reading and assigning it there passes by any association or trace. */
  cell(name: string): Variable | Global {
    return this.privates.get(name) ?? this.unit.symbols.cell(name);
  }

  /** Goes on if a word is zero. Otherwise it writes `detour`, which must end with a jump. */
  unlessSet(word: Operand, detour: (usual: Label) => void): void {
    const { g } = this;
    const usual = g.label();
    g.dispatch(word, [usual, g.aside(() => detour(usual))]);
    g.enter(usual);
  }

  /** Writes `usual`, and `otherwise` for when that jumps to the label that it is given. Each gives the value. */
  either(usual: (otherwise: Label) => Operand, otherwise: () => Operand): Operand {
    const { g } = this;
    const [result, other, joined] = [g.variable(), g.label(), g.label()];
    g.move(result, usual(other));
    g.goto(joined);
    g.enter(other);
    g.move(result, otherwise());
    g.goto(joined);
    g.enter(joined);
    return result;
  }

  values(nodes: readonly Expression[], fail: Label): Operand[] {
    return nodes.map((node) => this.value(node, fail));
  }

  value(node: Expression, fail: Label): Operand {
    return buildPattern(this, node, fail) ?? this.plainValue(node, fail);
  }

  /** As `value`, but patterns get no say in the node itself. */
  plainValue(node: Expression, fail: Label): Operand {
    switch (node.kind) {
      case 'string':
        return string(node.text);
      case 'integer':
        return integer(BigInt(node.text));
      case 'real':
        return { kind: 'real', value: Number(node.text) };
      case 'identifier':
      case 'keyword':
        return this.fetch(this.place(node, fail), fail);
      case 'subscript':
        if (this.found?.node === node) return this.fetch(this.found.place, fail);
        return element(this, this.values(partsOf(node), fail), fail);
      case 'call':
      case 'binary':
        return call(this, node, fail);
      case 'unary':
        return this.unary(node, fail);
      case 'concatenation':
        return this.concatenation(node, fail);
      case 'selection':
        return this.selection(node, fail);
      case 'assignment':
        return this.assignment(node, fail);
      case 'match': {
        const { subject, start, end } = match(this, this.value(node.subject, fail), node.pattern, fail);
        return this.g.operate('snobol4.matchedPart', [subject, start, end]);
      }
      case 'replacement':
        return this.replacement(node, fail);
    }
  }

  place(node: Expression, fail: Label): Place {
    return place(this, node, fail);
  }

  fetch(from: Place, fail: Label): Operand {
    return fetch(this, from, fail);
  }

  assign(to: Place, value: Operand): void {
    assign(this, to, value);
  }

  /** The place as the runtime holds one: a `Symbol` or a `Name`. */
  reify(of: Place): Operand {
    return reify(this, of);
  }

  /** The value of `*node`, whose code is a procedure. */
  deferred(node: Expression, locatable = isPlace(node)): Operand {
    const { unit } = this;
    const name = `program.expression.${unit.procedures.length}`;
    const procedure = (kind: string, write: (inner: Evaluator, fail: Label) => Operand): string => {
      const representation = { kind: 'object', className: 'snobol4.Expression', absent: 'never' } as const;
      const g = unit.procedure(kind, [{ name: 'expression', representation }]);
      g.return(write(new Evaluator(unit, g, undefined, false), g.aside(() => g.fail())));
      return g.procedure.name;
    };
    const serial = integer(-unit.procedures.length);
    const evaluate = procedure('evaluate', (inner, fail) => inner.value(node, fail));
    let locate = node.kind === 'identifier' ? 'snobol4.locateListed' : 'snobol4.locateNothing';
    if (node.kind !== 'identifier' && locatable) {
      locate = procedure('locate', (inner, fail) => inner.reify(inner.place(node, fail)));
    }
    return staticObject(name, 'snobol4.Expression', {
      serial,
      evaluate: { kind: 'address', name: evaluate },
      locate: { kind: 'address', name: locate },
      body: node.kind === 'identifier' ? unit.symbols.index(node.name) : NULL_STRING,
    });
  }

  /** Some operators do not take the value of their operand, until OPSYN makes functions of them. */
  private unary(node: Unary, fail: Label): Operand {
    const name = `1${node.operator}`;
    if (!'~?.*&'.includes(node.operator)) return this.negativeLiteral(node) ?? call(this, node, fail);
    if (!this.unit.survey.unforeseen.lists(name)) return this.special(node, fail);
    return this.either(
      (redefined) => {
        this.unlessSet(this.unit.symbols.word(name, 'guardWord'), () => this.g.goto(redefined));
        return this.special(node, fail);
      },
      () => callGenerally(this, name, [this.value(node.operand, fail)], 'value', fail),
    );
  }

  private negativeLiteral({ operator, operand }: Unary): Operand | null {
    if (operator !== '-' || !this.unit.survey.isOriginal('1-')) return null;
    if (operand.kind === 'integer') return integer(-BigInt(operand.text));
    return operand.kind === 'real' ? { kind: 'real', value: -Number(operand.text) } : null;
  }

  private special(node: Unary, fail: Label): Operand {
    const { g } = this;
    const { operator, operand } = node;
    switch (operator) {
      case '~': {
        const failed = g.label();
        this.tentativeValue(operand, failed);
        g.goto(fail);
        g.enter(failed);
        return NULL_STRING;
      }
      case '?':
        this.value(operand, fail);
        return NULL_STRING;
      case '.': {
        const natural = NATURAL_NAMES[this.unit.program.dialect];
        if (operand.kind === 'identifier' && !natural) return string(operand.name);
        const named = this.reify(this.place(operand, fail));
        return natural || operand.kind === 'subscript' ? named : this.operate('nameOfPlace', [named]);
      }
      case '*':
        return this.deferred(operand);
      default:
        return this.fetch(this.place(node, fail), fail);
    }
  }

  /** All parts are evaluated before any are joined, so a failure wastes nothing and most need one allocation. */
  private concatenation(node: Concatenation, fail: Label): Operand {
    const parts: Operand[] = [];
    for (const part of this.values(partsOf(node), fail)) {
      const last = parts.at(-1);
      if (last?.kind === 'string' && part.kind === 'string') parts[parts.length - 1] = string(last.value + part.value);
      else if (!isNullString(part)) parts.push(part);
    }
    const first = parts.findIndex((part) => !this.likelyNull.has(part));
    const predicates = parts.splice(0, first < 0 ? parts.length : first);
    const joined = parts.length > 0 ? this.join(parts) : (predicates.pop() ?? NULL_STRING);
    return predicates.reduceRight((rest, result) => this.operate('afterPredicate', [result, rest]), joined);
  }

  private join(parts: Operand[]): Operand {
    while (parts.length > 1) {
      const operands = parts.splice(0, JOINS.length + 1);
      parts.unshift(this.g.operate(JOINS[operands.length - 2], operands, { site: this.site, outOfLine: true }));
    }
    return parts[0];
  }

  private selection(node: Selection, fail: Label): Operand {
    const { g } = this;
    const [result, chosen] = [g.variable(), g.label()];
    const choices = partsOf(node);
    for (const choice of choices) {
      const next = g.label();
      g.move(result, choice === choices.at(-1) ? this.value(choice, next) : this.tentativeValue(choice, next));
      g.goto(chosen);
      g.enter(next);
    }
    g.goto(fail);
    g.enter(chosen);
    return result;
  }

  /** An error that &ERRLIMIT allows fails only this operand, which is a procedure so that the error can be caught. */
  private tentativeValue(node: Expression, fail: Label): Operand {
    if (!this.unit.survey.catchesErrors || this.isQuiet(node)) return this.value(node, fail);
    return this.operate('evaluateTentatively', [this.deferred(node, false)], fail);
  }

  private assignment(node: Assignment, fail: Label): Operand {
    const target = this.place(node.target, fail);
    const first = firstEvaluated(node.value);
    if (first.kind === 'subscript' && sameSyntax(first, node.target) && partsOf(first).every((p) => this.isQuiet(p))) {
      this.found = { node: first, place: target };
    }
    const value = this.value(node.value, fail);
    this.assign(target, value);
    return value;
  }

  /** Whether evaluating it again gives the same value and does nothing else. */
  private isQuiet(node: Expression): boolean {
    if (node.kind === 'identifier') return !this.unit.survey.inputs.has(node.name);
    return node.kind === 'string' || node.kind === 'integer';
  }

  private replacement(node: Replacement, fail: Label): Operand {
    const target = this.place(node.subject, fail);
    const { subject, start, end } = matchPlace(this, target, node.pattern, fail);
    const value = this.value(node.value, fail);
    const result = isNullString(value)
      ? this.operate('withoutPart', [subject, start, end])
      : this.operate('withPartReplaced', [subject, start, end, value]);
    this.assign(target, result);
    return result;
  }
}

/** The operand that arithmetic or concatenation starts with. */
function firstEvaluated(node: Expression): Expression {
  const leads = node.kind === 'concatenation' || ['2+', '2-', '2*', '2/'].includes(calleeOf(node) ?? '');
  return leads ? firstEvaluated(partsOf(node)[0]) : node;
}
