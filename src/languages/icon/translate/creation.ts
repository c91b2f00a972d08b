/** `create operand`: the operand becomes a generator of its own, with copies of the locals that it uses. */
import { newProcedure } from '../../../goal/builder.ts';
import { integer, type Label, type Variable } from '../../../goal/ir.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { expression, once } from './expressions.ts';
import { newArray } from './invocation.ts';
import { refer } from './places.ts';
import { observeVariables } from './reporting.ts';
import { type Result, Translator } from './translator.ts';
import { walk } from './tree.ts';

export function creation(g: Translator, { operand, at }: ExpressionOf<'create'>, fail: Label): Result {
  const procedure = g.program.add(newProcedure(`${g.procedure.name}.create.${g.here().id}`, [], true));
  const body = new Translator(procedure, g.declaration, g.program, { givesVariables: true, interruptible: true });
  const copied: Variable[] = [];
  for (const name of neededNames(g, operand)) {
    const outer = g.locals.get(name);
    if (!outer) continue;
    const inner = outer.kind === 'global' ? outer : body.variable(name);
    body.locals.set(name, inner);
    if (outer.kind === 'variable') {
      body.move(inner, body.operate('icon.createdLocal', [integer(copied.push(outer) - 1)]));
    }
  }
  observeVariables(body, true);

  const exhausted = body.aside(() => {
    body.trace('Exhaustion', at);
    body.fail();
  });
  const { place, resume } = expression(body, operand, 'variable', exhausted);
  const result = refer(body, place, { at, fail: resume });
  body.trace('Production', at, [result]);
  body.suspend(result);
  body.goto(resume);
  const operands = [{ kind: 'address', name: procedure.name } as const, newArray(g, copied)];
  return once(g.operate('icon.createCoexpression', operands, { site: g.site(at) }), fail);
}

/** The names that the operand uses, and those that a report must be able to show. */
function neededNames({ program, locals, declaration }: Translator, operand: Expression): Iterable<string> {
  if (program.displays) return locals.keys();
  const names = new Set(program.keepsVariables ? declaration.parameters.map(({ name }) => name) : []);
  walk([operand], (node) => {
    if (node.kind === 'name') names.add(node.name);
  });
  return names;
}
