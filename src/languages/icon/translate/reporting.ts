/**
 * What tracebacks, traces and `display` show. No code builds it: a site's texts name the values, and its call observes
 * them (see `runtime/icon/activations.ts`). In the template of an operation, each of these stands for an operand:
 *
 *   $v  as it is         $n  as a number      $j  as the subject of a scanning function
 *   $t  as a string      $c  as a cset        $p  as padding         $*  an array of arguments
 *   $s  a substring, which is three operands: the whole, an offset and a length
 */
import type { Operand } from '../../../goal/ir.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import type { Spot, Translator } from './translator.ts';

export interface Shown {
  readonly template: string;
  readonly operands: readonly Operand[];
}

export const AS_VARIABLE = '(variable = $v)';

function entries(form: string, names: string): (readonly [string, string])[] {
  return names.split(' ').map((name) => [name, form]);
}

/** For the operations that have converted or filled in some operands by the time of an error, the first forms. */
const FORMS: ReadonlyMap<string, string> = new Map([
  ...entries('n', '+ - * / % < <= = ~= >= >'),
  ...entries('t', '|| << <<= == ~== >>= >> ord proc repl trim'),
  ...entries('c', '++ -- **'),
  ...entries('vj', 'any find many match upto'),
  ...entries('tvp', 'center left right'),
  ...entries('ttt', 'map open rename'),
  ...entries('cccj', 'bal'),
]);

export function showing({ at, fail }: Spot, template: string, operands: readonly Operand[]): Spot {
  return { at, fail, shown: { template, operands } };
}

export function operatorTemplate(symbol: string, arity: number): string {
  if (symbol === '...') return '{$v to $v by $v}';
  if (arity === 1) return `{${symbol}$v}`;
  return `{$${FORMS.get(symbol) ?? 'v'} ${symbol} $v}`;
}

export function callTemplate(name: string, arity: number): string {
  const forms = FORMS.get(name) ?? '';
  return `${name}(${Array.from({ length: arity }, (_, index) => `$${forms[index] ?? 'v'}`).join()})`;
}

/** The template of an operand that Icon has not yet dereferenced. Its syntax tells, so showing it costs nothing. */
export function operandTemplate(g: Translator, node: Expression): string {
  if (node.kind === 'keyword' && g.program.library.find('assigns', node.name)) return `&${node.name} = $v`;
  return ['name', 'field', 'subscript'].includes(node.kind) ? AS_VARIABLE : '$v';
}

/** An indirect call observes no argument, lest every call pay. Its template marks those that are variables. */
export function indirectTemplate(g: Translator, { operands }: ExpressionOf<'call'>): string {
  return `#${operands.map((node) => (operandTemplate(g, node) === AS_VARIABLE ? 'x' : 'v')).join('')}`;
}

/** Makes a procedure's calls observe its parameters, or all its variables if the program can display them. */
export function observeVariables(g: Translator, startsCoexpression: boolean): void {
  const { program, procedure, declaration } = g;
  const parameters = declaration.parameters.map(({ name }) => name);
  const isStatic = (name: string): number => Number(g.locals.get(name)?.kind === 'global');
  const others = program.displays
    ? [...g.locals.keys()].slice(parameters.length).sort((left, right) => isStatic(left) - isStatic(right))
    : [];
  procedure.keepsObserved = program.keepsVariables;
  procedure.observed = [...parameters, ...others].map((name) => {
    // A co-expression has no copy of a parameter that it does not use.
    const variable = g.locals.get(name) ?? g.variable();
    return variable.kind === 'global' ? program.cellOf(variable, name) : variable;
  });
  const listed = (names: readonly string[]): string => names.map((name) => `${name},`).join('');
  g.heading = `${startsCoexpression ? '@' : ''}${declaration.name.name}(${listed(parameters)})${listed(others)}`;
}
