/** `create operand`: the operand becomes a generator of its own, with copies of the locals that it uses. */
import { newProcedure } from '../../../goal/builder.ts';
import { integer, type Label, type Variable } from '../../../goal/ir.ts';
import type { ExpressionOf } from '../ast.ts';
import { expression, once } from './expressions.ts';
import { newArray } from './invocation.ts';
import { refer } from './places.ts';
import { type Result, Translator } from './translator.ts';
import { walk } from './tree.ts';

export function creation(g: Translator, { operand, at }: ExpressionOf<'create'>, fail: Label): Result {
  const procedure = g.program.add(newProcedure(`${g.procedure.name}.create.${g.here().id}`, [], true));
  const body = new Translator(procedure, g.declaration, g.program, { givesVariables: true, interruptible: true });
  const copied: Variable[] = [];
  walk([operand], (node) => {
    const outer = node.kind === 'name' && !body.locals.has(node.name) && g.locals.get(node.name);
    if (!outer || node.kind !== 'name') return;
    const inner = outer.kind === 'global' ? outer : body.variable(node.name);
    body.locals.set(node.name, inner);
    if (outer.kind === 'variable')
      body.move(inner, body.operate('icon.createdLocal', [integer(copied.push(outer) - 1)]));
  });

  const { place, resume } = expression(
    body,
    operand,
    'variable',
    body.aside(() => body.fail()),
  );
  body.suspend(refer(body, place, { at, fail: resume }));
  body.goto(resume);
  return once(
    g.operate('icon.createCoexpression', [{ kind: 'address', name: procedure.name }, newArray(g, copied)]),
    fail,
  );
}
