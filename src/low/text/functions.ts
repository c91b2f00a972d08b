/** A function of C--. Its heading need not name its results, which its `return` and `jump` statements then tell. */
import { newFunction } from '../builder.ts';
import type { LowFunction } from '../ir.ts';
import { calleeOf, MOST_VALUES } from './calls.ts';
import type { Callee, Result, Scope } from './scope.ts';
import { FLOAT32, WHOLE } from './spelling.ts';
import { Statements } from './statements.ts';
import { allExpressions, type Heading, isDeclaration, type Statement, type StatementOf } from './syntax.ts';
import { Types } from './types.ts';
import { halvesAmong, isHalf } from './widths.ts';

/** A jump to or from C is a call and a return. With nothing known of its result, one of each kind is handed on. */
const PASSED_ON: readonly Result[] = [{ type: WHOLE.word, fixed: false }, { type: WHOLE.float, fixed: false }];

export function statedResults({ results, generator }: Heading): Result[] | null {
  return (generator ? [WHOLE.pair] : results)?.map((type) => ({ type, fixed: true })) ?? null;
}

function runsOn(body: readonly Statement[]): boolean {
  const last = body.findLast((statement) => !isDeclaration(statement));
  if (last?.kind === 'if') return runsOn(last.then) || runsOn(last.otherwise);
  if (last?.kind === 'switch') return last.arms.some((arm) => runsOn(arm.body));
  if (last?.kind === 'call') return !last.invocation.traits.noReturn;
  return !last || !['goto', 'jump', 'cut', 'return', 'unreachable'].includes(last.kind);
}

export class Definition implements Callee {
  private readonly types: Types;
  private readonly jumps: readonly StatementOf<'jump'>[];
  private found: readonly Result[] | null;
  private ownSought = false;

  constructor(
    readonly heading: Heading, body: readonly Statement[], readonly symbol: string, private readonly scope: Scope,
  ) {
    this.types = new Types(heading, body, scope);
    this.jumps = this.types.statements.filter((each): each is StatementOf<'jump'> => each.kind === 'jump');
    this.found = statedResults(heading);
  }

  /** Searches the functions that this one jumps to, and theirs, for the first that tells. */
  results(): readonly Result[] | null {
    const reached = new Set<Callee>([this]);
    for (const each of reached) {
      const found = each instanceof Definition ? each.ownResults() : each.results();
      if (found) return (this.found = found);
      if (each instanceof Definition) for (const callee of each.jumpedTo()) reached.add(callee);
    }
    return null;
  }

  private jumpedTo(): Callee[] {
    const { types } = this;
    return this.jumps.flatMap(({ invocation }) => calleeOf(invocation.callee, types).callee ?? []);
  }

  private ownResults(): readonly Result[] | null {
    if (this.found || this.ownSought) return this.found;
    this.ownSought = true;
    const { types } = this;
    const returns = types.statements.filter((each) => each.kind === 'return');
    if (returns.length === 0) return (this.found = runsOn(types.body) && this.jumps.length === 0 ? [] : null);
    return (this.found = returns[0].values.map((_, index) => {
      const { type, rigour } = types.shared(returns.flatMap(({ values }) => values[index] ?? []), returns[0].at);
      const half = isHalf({ type, rigour });
      return rigour === 'fixed' ? { type, fixed: true } : { type: WHOLE[type.type], fixed: false, half };
    }));
  }

  /** Reports the first use of each name that is not declared. */
  reportUndeclared(): void {
    const { types, scope } = this;
    const seen = new Set<string>();
    for (const each of allExpressions(types.body)) {
      if (each.kind !== 'name' || seen.has(each.name) || types.locals.has(each.name)) continue;
      seen.add(each.name);
      if (!scope.knows(each.name)) scope.assembly.faults.attempt(() => types.lookUp(each));
    }
  }

  translate(): LowFunction {
    const { name, convention, traits, generator, inline, parameters } = this.heading;
    const results = this.results() ?? (this.jumps.length > 0 && !runsOn(this.types.body) ? PASSED_ON : []);
    const fail = (message: string) => this.scope.fail(name.at, message);
    if (Math.max(parameters.length, results.length) > MOST_VALUES) fail('there are too many values');
    if (convention === 'c' && results.length > 2) fail('a foreign function has two results at most');
    if (convention === 'c' && generator) fail('a generator cannot be foreign');
    const lowTypes = (list: readonly Pick<Result, 'type'>[]) => list.map(({ type }) => type.type);
    const values: readonly Pick<Result, 'type' | 'half'>[] = [...parameters, ...results];
    const halves = convention === 'c' && halvesAmong(values.map(({ type, half = false }) => half || type === FLOAT32));
    const signature = { parameters: lowTypes(parameters), results: lowTypes(results), convention, ...halves };
    const fn = newFunction({ name: this.symbol, signature, traits, generator, inline });
    new Statements(fn, this.types, results).translate();
    return fn;
  }
}
