/** The frame of a procedure: its variables, its `initial` clause and its body. */
import { INTEGER, integer, NULL, type Procedure as GoalProcedure } from '../../../goal/ir.ts';
import type { Expression, Procedure } from '../ast.ts';
import { bounded } from './expressions.ts';
import type { Translation } from './program.ts';
import { observeVariables } from './reporting.ts';
import { codeOf } from './survey.ts';
import { Translator } from './translator.ts';
import { walk } from './tree.ts';

export function translateProcedure(
  target: GoalProcedure,
  declaration: Procedure,
  program: Translation,
  givesVariables: boolean,
): void {
  const interruptible = program.interruptible.has(declaration);
  const g = new Translator(target, declaration, program, { givesVariables, interruptible });
  declareVariables(g);
  observeVariables(g, false);
  g.trace('Call', declaration.name.at);
  if (declaration.initial) initialClause(g, declaration.initial);
  for (const statement of declaration.body) bounded(g, statement);
  g.trace('Failure', declaration.end);
  g.fail();
}

function declareVariables(g: Translator): void {
  const { name: owner, parameters, locals, statics } = g.declaration;
  const declareLocal = (name: string): void => {
    const variable = g.variable(name);
    g.locals.set(name, variable);
    g.move(variable, NULL);
  };
  parameters.forEach(({ name }, index) => g.locals.set(name, g.procedure.parameters[index]));
  for (const { name } of locals) declareLocal(name);
  for (const { name } of statics) g.locals.set(name, g.program.staticVariable(`static.${owner.name}.${name}`));
  // An undeclared name is local unless the program has a global of that name.
  walk(codeOf(g.declaration), (node) => {
    if (node.kind === 'name' && !g.locals.has(node.name) && !g.program.symbols.lookUp(node.name))
      declareLocal(node.name);
  });
}

function initialClause(g: Translator, clause: Expression): void {
  const done = g.program.staticVariable(`initial.${g.declaration.name.name}`, integer(0), INTEGER);
  const first = g.label();
  const rest = g.label();
  g.dispatch(done, [first, rest]);
  g.enter(first);
  g.move(done, integer(1));
  bounded(g, clause);
  g.arrive(rest);
}
