/**
 * The type rules that the runtime's operations carry in their `@types` tags (see docs/subset.md). An operation
 * with no rule for its result gives whatever its signature declares.
 */
import type { Operation } from '../../low/representation.ts';
import { type Cell, ELEMENT, EMPTY, FIELD, integers, NO_INTEGER, type Solver, type Type, union } from './lattice.ts';
import { applyFormula, asNumber, isFormula, SIZE_WIDTH } from './numbers.ts';

/** One use of an operation. */
export interface Application {
  readonly operands: readonly Cell[];
  /** The value of each operand that is a constant integer. */
  readonly constants: readonly (bigint | null)[];
  readonly result: Cell;
  /** The slot that a rule calls `field`. */
  readonly field: string | null;
}

interface Term {
  /** `$1`, `result`, `new`, `anywhere`, a formula or a type. */
  readonly base: string;
  readonly operands: readonly number[];
  /** `:name` keeps one kind of value, `~name` drops it, and `.name` goes to what a slot holds. */
  readonly steps: readonly { readonly mark: string; readonly name: string }[];
}

/** `target = source | source if $1 is a | b`: the target includes the sources, if the operand may be an a or a b. */
interface Rule {
  readonly target: Term;
  readonly sources: readonly Term[];
  readonly condition: { readonly operand: number; readonly names: readonly string[] } | null;
}

const RULE = /^(\S+) = (.+?)(?: if \$(\d) is (.+))?$/;
const TERM = /^(\$?[\w/]+)(?:\(\$(\d), \$(\d)\))?((?:[:~.]\w+)*)$/;
/** What converts to a string. */
const TEXT = ['string', 'integer', 'real', 'Cset'];

function parseTerm(text: string): Term {
  const [, base, left, right, steps] = TERM.exec(text) ?? malformed(text);
  if (isFormula(base) !== (left !== undefined)) malformed(text);
  return {
    base,
    operands: left ? [Number(left) - 1, Number(right) - 1] : [],
    steps: (steps.match(/[:~.]\w+/g) ?? []).map((step) => ({ mark: step[0], name: fullName(step.slice(1)) })),
  };
}

function parseRule(text: string): Rule {
  const [, target, sources, operand, names] = RULE.exec(text.trim().replace(/\s+/g, ' ')) ?? malformed(text);
  const listed = names
    ?.split(' | ')
    .flatMap((name) => (name === 'text' ? TEXT : [name]))
    .map(fullName);
  const condition = operand ? { operand: Number(operand) - 1, names: listed } : null;
  return { target: parseTerm(target), sources: sources.split(' | ').map(parseTerm), condition };
}

function malformed(text: string): never {
  throw new Error(`malformed type rule: ${text}`);
}

/** A class that all languages share goes by its name, and any other by its folder, a slash and its name. */
function fullName(name: string): string {
  return /^[A-Z]/.test(name) ? `values.${name}` : name.replace('/', '.');
}

function slotOf(slot: string, { field }: Application): string {
  if (slot !== 'field') return slot;
  return field === null ? ELEMENT : FIELD + field;
}

export class Rules {
  private readonly parsed = new Map<string, readonly Rule[]>();

  constructor(private readonly solver: Solver) {}

  apply(operation: Operation, use: Application): void {
    const { solver } = this;
    const rules = this.rulesOf(operation);
    if (!rules.some(({ target }) => target.base === 'result')) {
      for (const name of operation.gives) solver.add(use.result, solver.every(name));
    }
    const fresh = new Map<string, Type>();
    for (const { target, sources, condition } of rules) {
      solver.constrain(() => {
        if (condition && !this.mayBe(solver.read(use.operands[condition.operand]), condition.names)) return;
        const type = sources.reduce((sum, source) => union(sum, this.evaluate(source, use, fresh)), EMPTY);
        const slot = target.steps.at(-1);
        if (!slot) return solver.add(target.base === 'result' ? use.result : solver.anywhere, type);
        const holder = this.evaluate({ ...target, steps: target.steps.slice(0, -1) }, use, fresh);
        solver.store(holder, slotOf(slot.name, use), type);
      });
    }
  }

  /** Whether a result that fits in a word shows that nothing overflowed. */
  isArithmetic(operation: Operation): boolean {
    return this.rulesOf(operation).some(({ sources }) =>
      sources.some(({ base }) => base === 'sum' || base === 'product'),
    );
  }

  private rulesOf({ name, annotations }: Operation): readonly Rule[] {
    const rules = this.parsed.get(name) ?? annotations.types?.split(/[;\n]/).map(parseRule) ?? [];
    this.parsed.set(name, rules);
    return rules;
  }

  private mayBe(type: Type, names: readonly string[]): boolean {
    if (type.width !== NO_INTEGER && names.includes('integer')) return true;
    return this.solver.kindsOf(type).some(({ name }) => name === 'unknown' || names.includes(name));
  }

  private evaluate(term: Term, use: Application, fresh: Map<string, Type>): Type {
    return term.steps.reduce(
      (type, { mark, name }) => {
        if (mark === '.') return this.solver.load(type, slotOf(name, use));
        return mark === ':' ? this.only(type, name) : this.without(type, name);
      },
      this.baseOf(term, use, fresh),
    );
  }

  /** `new:List` is the same kind wherever it stands in the rules of one use. */
  private baseOf({ base, operands, steps }: Term, use: Application, fresh: Map<string, Type>): Type {
    const { solver } = this;
    if (base === 'new') {
      const type = fresh.get(steps[0].name) ?? solver.limitedKind(steps[0].name).type;
      fresh.set(steps[0].name, type);
      return type;
    }
    if (base[0] === '$') return solver.read(use.operands[Number(base[1]) - 1]);
    if (operands.length === 0) return base === 'size' ? integers(SIZE_WIDTH) : solver.every(fullName(base));
    const [left, right] = operands.map((index) =>
      asNumber(solver, solver.read(use.operands[index]), use.constants[index]),
    );
    return applyFormula(solver, base, left, right);
  }

  private only(type: Type, name: string): Type {
    return this.solver.kindsOf(type).reduce((kept, kind) => {
      if (kind.name === 'unknown') return union(kept, this.solver.every(name));
      return kind.name === name ? union(kept, kind.type) : kept;
    }, EMPTY);
  }

  private without(type: Type, name: string): Type {
    const dropped = this.solver.kindsOf(type).filter((kind) => kind.name === name);
    return { kinds: dropped.reduce((kinds, kind) => kinds & ~kind.type.kinds, type.kinds), width: type.width };
  }
}
