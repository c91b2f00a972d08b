/** The templates of calls. A name that nothing assigns is called directly, and any other after one comparison. */
import { type Label, NULL, type Operand, string } from '../../../goal/ir.ts';
import type { ExpressionOf } from '../ast.ts';
import { once, operandPlaces, operandValues, resultOf } from './expressions.ts';
import { fitted, newArray, newList, newRecord } from './invocation.ts';
import { Join } from './join.ts';
import { isVariadic } from './library.ts';
import { identifier } from './names.ts';
import { plain, read } from './places.ts';
import { callTemplate, indirectTemplate, operandTemplate, showing } from './reporting.ts';
import type { Callable } from './symbols.ts';
import type { Result, Spot, Translator, Want } from './translator.ts';
import { callVariableTakers, named, selectsVariable, variableTakers } from './variable-calls.ts';

export function call(g: Translator, node: ExpressionOf<'call'>, want: Want, fail: Label): Result {
  const { callee, at } = node;
  if (callee.kind === 'integer') return selectOperand(g, node, Number(callee.value), want, fail);
  const global = callee.kind === 'name' && !g.locals.has(callee.name) ? g.program.symbols.lookUp(callee.name) : null;
  const callable = global?.callable;
  if (callable && !global.variable) {
    if (callable.kind === 'builtin' && callable.name === 'name') return nameOperand(g, node, fail);
    const { operands, resume } = operandValues(g, node.operands, at, fail);
    return callDirectly(g, callable, operands, want, { at, fail: resume });
  }

  const keepsVariables = variableTakers(g, node).length > 0 || selectsVariable(g, node, want);
  const wanted = (index: number): Want => (index > 0 && keepsVariables ? 'variable' : 'value');
  const { operands: places, resume } = operandPlaces(g, [callee, ...node.operands], fail, wanted);
  const spot = { at, fail: resume };
  const value = read(g, places[0], spot);
  const indirect = showing(spot, indirectTemplate(g, node), []);
  const readArguments = () => places.slice(1).map((place) => read(g, place, spot));
  if (!callable && !keepsVariables) return callIndirectly(g, value, newArray(g, readArguments()), want, indirect);
  const results = new Join(g, want, at);
  if (keepsVariables) callVariableTakers(g, node, value, places.slice(1), results, spot);
  const args = readArguments();
  if (callable) {
    const reassigned = g.test('icon.isProcedure', value, g.program.symbols.valueOf(callable));
    results.add(callDirectly(g, callable, args, want, spot));
    g.enter(reassigned);
  }
  results.add(callIndirectly(g, value, newArray(g, args), want, indirect));
  return results.finish();
}

/** `left ! right`: a call with the elements of a list or a record as its arguments. */
export function application(
  g: Translator,
  { left, right, at }: ExpressionOf<'apply'>,
  want: Want,
  fail: Label,
): Result {
  const {
    operands: [callee, list],
    resume,
  } = operandValues(g, [left, right], at, fail);
  const spot = { at, fail: resume };
  const spreading = showing(spot, `${operandTemplate(g, left)} ! $v`, [callee, list]);
  const args = g.checked('icon.spreadArguments', [list], spreading);
  return callIndirectly(g, callee, args, want, showing(spot, '$v ! $v', [callee, list]));
}

/** `2(a, b, c)`: all the operands are evaluated, and the result is that of one. */
function selectOperand(g: Translator, node: ExpressionOf<'call'>, position: number, want: Want, fail: Label): Result {
  const chosen = position - 1;
  const { operands, resume } = operandPlaces(g, node.operands, fail, (index) => (index === chosen ? want : 'nothing'));
  if (chosen in operands) return { place: operands[chosen], resume };
  g.goto(resume);
  return once(NULL, resume);
}

/** `name(v)` is the one function whose argument stays a variable. */
function nameOperand(g: Translator, { operands: nodes, at }: ExpressionOf<'call'>, fail: Label): Result {
  const { operands, resume } = operandPlaces(g, nodes, fail, () => 'variable');
  return named(g, operands[0] ?? plain(NULL), { at, fail: resume });
}

function callDirectly(g: Translator, callable: Callable, args: Operand[], want: Want, spot: Spot): Result {
  const { program } = g;
  switch (callable.kind) {
    case 'record':
      return once(newRecord(g, callable.declaration, program.symbols.shapeOf(callable.declaration), args), spot.fail);
    case 'procedure': {
      const { declaration } = callable;
      const count = declaration.parameters.length;
      const operands = declaration.variadic
        ? [...fitted(args, count - 1), newList(g, args.slice(count - 1))]
        : fitted(args, count);
      const variables = want === 'variable' && program.effects.mayGiveVariable(declaration);
      const callee = program.procedureFor(declaration, variables);
      if (!variables) program.noteValueCall(declaration, { caller: g, label: g.here(), spot });
      const { value, resume } = program.interruptible.has(declaration)
        ? g.performSwitching(callee, operands, spot)
        : g.perform(callee, operands, spot);
      return { place: { kind: variables ? 'reference' : 'value', operand: value }, resume };
    }
    case 'builtin': {
      if (callable.name === 'variable') return findVariable(g, args[0] ?? NULL, want, spot);
      const operation = program.library.find('builtin', `${callable.name}/${args.length}`) ?? callable.operation;
      const operands = isVariadic(operation) ? [newArray(g, args)] : fitted(args, operation.parameters.length);
      const shown = isVariadic(callable.operation) ? operands : fitted(args, callable.operation.parameters.length);
      const template = isVariadic(operation) ? `${callable.name}($*)` : callTemplate(callable.name, shown.length);
      return resultOf(g.perform(operation.name, operands, showing(spot, template, shown)));
    }
  }
}

/** `variable(s)`: the procedure's own variables are tried here, and the globals by the runtime. */
function findVariable(g: Translator, name: Operand, want: Want, spot: Spot): Result {
  const results = new Join(g, want, spot.at);
  const text = g.checked('icon.toText', [name], showing(spot, 'variable($v)', [name]));
  for (const local of g.locals.keys()) {
    const other = g.test('values.sameString', text, string(local));
    results.add({ place: identifier(g, local), resume: spot.fail });
    g.enter(other);
  }
  const reference = g.checked('icon.globalVariable', [text], spot);
  results.add({ place: { kind: 'reference', operand: reference }, resume: spot.fail });
  return results.finish();
}

function callIndirectly(g: Translator, callee: Operand, args: Operand, want: Want, spot: Spot): Result {
  g.program.noteIndirectCall(want === 'variable');
  const { value, resume } = g.performSwitching('icon.invoke', [callee, args], spot);
  return { place: { kind: 'reference', operand: value }, resume };
}
