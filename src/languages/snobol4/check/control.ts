/** The warnings that follow from the gotos: statements that never run, and outcomes that nothing looks at. */
import type { Expression, Goto } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Diagnostic } from '../../../source/diagnostic.ts';
import { nearestName } from '../../../source/nearest.ts';
import { postorder } from '../translate/flow.ts';
import { gotosOf, partsOf, upperCase } from '../translate/syntax.ts';
import type { Study } from './study.ts';

const RETURNS = ['RETURN', 'FRETURN', 'NRETURN'];

/** They are there to fail, so a statement that holds one is meant to be conditional. */
const PREDICATES = new Set('EQ NE LT LE GT GE LEQ LNE LLT LLE LGT LGE IDENT DIFFER INTEGER FUNCTION LABEL'.split(' '));
const FALLIBLE = new Set('CODE CONVERT EVAL ITEM SUBSTR'.split(' '));

/** Only the first of each run of them is reported. */
export function unreachableCode(study: Study): Diagnostic[] {
  const { flow, survey, statements, program } = study;
  const definitions = [...survey.definitions.values()];
  // A label that a misspelt goto was meant for has a warning already.
  const wanted = statements.flatMap(gotosOf).flatMap((to) => (to.kind === 'label' ? to.name : []));
  const missing = [...new Set([...wanted, ...definitions.map(({ label }) => label)])]
    .filter((name) => !flow.labels.has(name) && ![...RETURNS, 'END'].includes(upperCase(name)));
  const meant = missing.flatMap((name) => flow.labels.get(nearestName(name, flow.labels.keys()) ?? '') ?? []);
  const reached = new Set(flow.reachedFrom([...flow.roots(definitions), ...meant]));
  let isReported = false;
  return statements.flatMap((statement, index) => {
    isReported &&= !reached.has(index);
    if (reached.has(index) || isReported || !statement.body || program.statements[index].faulty) return [];
    isReported = true;
    const advice = 'Neither a goto nor the statement before leads here. Move it, or remove it.';
    return study.warn('unreachable-code', `this will never run\n${advice}`, statement);
  });
}

/** The statements from which gotos lead to one of these labels of the system. */
function leadingTo(labels: readonly string[], { flow, statements }: Study): Set<number> {
  const isWanted = (to: Goto) => to.kind === 'label' && labels.includes(upperCase(to.name));
  const predecessors = statements.map((): number[] => []);
  flow.successors.forEach((targets, index) => targets.forEach((target) => predecessors[target].push(index)));
  const last = [...statements.keys()].filter((index) => gotosOf(statements[index]).some(isWanted));
  return new Set(postorder(predecessors, last));
}

/** The goto around a function's body is easily forgotten. */
export function runsIntoFunctions(study: Study): Diagnostic[] {
  const { flow, statements, program } = study;
  const returning = leadingTo(RETURNS, study);
  const entries = new Set(flow.bodies.filter((entry) => returning.has(entry)));
  const outside = flow.successors.map((targets, index) => (entries.has(index) ? [] : targets));
  const inMain = new Set(program.start < statements.length ? postorder(outside, [program.start]) : []);
  return [...entries].flatMap((entry) => {
    const before = statements[entry - 1];
    if (!inMain.has(entry - 1) || entries.has(entry - 1) || gotosOf(before).length > 0) return [];
    if (before.body && ['EXIT', 'APPLY'].includes(study.builtinOf(before.body) ?? '')) return [];
    const message = 'the main program runs on into this function, whose return will then be a run-time error';
    return study.warn('always-error', `${message}\nAdd a goto around the function's body.`, statements[entry]);
  });
}

export function droppedEffects(study: Study): Diagnostic[] {
  const { survey, flow, program } = study;
  const failing = leadingTo(['FRETURN'], study);
  const canFail = (name: string) =>
    survey.definitionsOf(name).some(({ label }) => failing.has(flow.labels.get(label) ?? -1));
  const isInput = (node: Expression) => node.kind === 'identifier' && survey.inputs.lists(node.name);
  const isTest = (node: Expression) =>
    node.kind === 'match' || node.kind === 'replacement' || PREDICATES.has(study.builtinOf(node) ?? '')
    || (node.kind === 'unary' && '~?'.includes(node.operator))
    || (node.kind === 'call' && canFail(node.name) && !survey.assignments.has(node.name));
  const isFallible = (node: Expression) =>
    node.kind === 'subscript' || FALLIBLE.has(study.builtinOf(node) ?? '')
    || (node.kind === 'call' && canFail(node.name));

  return study.statements.flatMap(({ body, success, failure }, index) => {
    if (body?.kind !== 'assignment' || success !== failure || program.statements[index].mustSucceed) return [];
    const nodes = evaluated(body.value);
    const cause = nodes.find(isInput) ?? nodes.find(isFallible);
    if (!cause || nodes.some(isTest)) return [];
    const isWrite = body.target.kind === 'identifier' && survey.outputs.lists(body.target.name);
    const effect = isWrite ? 'nothing is written' : 'nothing is assigned and the old value stays';
    const when = isInput(cause) ? 'at the end of the input' : 'if this fails';
    const code = !isInput(cause) ? 'untested-failure' : isWrite ? 'dropped-write' : 'dropped-assignment';
    return study.warn(code, `${when}, ${effect}\nTest whether the statement fails.`, cause);
  });
}

/** The nodes whose failure is that of the whole. */
function evaluated(root: Expression): Expression[] {
  const nodes = [root];
  for (const node of nodes) {
    if (node.kind === 'selection' || (node.kind === 'unary' && '*.@'.includes(node.operator))) continue;
    const assigns = node.kind === 'binary' && '.$'.includes(node.operator);
    const parts = assigns ? [node.left] : node.kind === 'assignment' ? [node.value] : partsOf(node);
    for (const part of parts) nodes.push(part);
  }
  return nodes;
}
