/**
 * The labels, functions and variables that nothing defines. A program that builds code or names at run time may define
 * more than its text shows, so there a name is given the benefit of the doubt if any string spells it.
 */
import { KEYWORDS, PRIMITIVE } from '../../../../runtime/snobol4/keyword-table.ts';
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Diagnostic } from '../../../source/diagnostic.ts';
import { targetOf } from '../translate/survey.ts';
import { formOf, gotosOf, upperCase } from '../translate/syntax.ts';
import type { Mention, Study } from './study.ts';

const SYSTEM_LABELS = ['END', 'RETURN', 'FRETURN', 'NRETURN', 'CONTINUE', 'SCONTINUE', 'ABORT'];

/** To go to a missing label of such a name is the customary way to stop with an error. */
const ERROR_LABEL = /^ERR(OR)?$/;

/** By custom these are left unset, to stand for the null string. */
const NULL_NAMES = ['NULL', 'NIL', 'EPSILON'];
const PRESET = KEYWORDS.filter(({ kind }) => kind === PRIMITIVE).map(({ name }) => name);

function firstOfEach<Each extends Mention>(mentions: readonly Each[]): Each[] {
  const first = new Map<string, Each>();
  for (const each of mentions) if (each.at < (first.get(each.name)?.at ?? Infinity)) first.set(each.name, each);
  return [...first.values()];
}

export function undefinedLabels(study: Study): Diagnostic[] {
  const { flow: { labels }, survey } = study;
  const isMissing = (name: string) =>
    !labels.has(name) && !SYSTEM_LABELS.includes(upperCase(name)) && !(survey.mayCall('CODE') && study.isQuoted(name));
  const gotos = study.statements.flatMap(gotosOf).filter((to) => to.kind === 'label');
  const found = firstOfEach(gotos.filter(({ name }) => isMissing(name) && !ERROR_LABEL.test(upperCase(name))));
  const adviceFor = (label: Mention) =>
    study.advice(label, [...labels.keys(), ...SYSTEM_LABELS], 'Put the label on a statement.');
  const entries = [...survey.definitions].flatMap(([{ at }, { name, label }]) => {
    if (!isMissing(label) || !survey.calls.has(name)) return [];
    const message = `there is no label '${label}' for this function to start at, so a call will be a run-time error`;
    return study.warn('undefined-label', message + adviceFor({ at, name: label }), { at });
  });
  return entries.concat(found.map((label) => {
    const message = `there is no label '${study.spelling(label)}', so this goto will be a run-time error`;
    return study.warn('undefined-label', message + adviceFor(label), label);
  }));
}

export function undefinedFunctions(study: Study): Diagnostic[] {
  const { survey, builtins } = study;
  const isMissing = (name: string) =>
    !builtins.has(upperCase(name)) && !study.isRedefined(name) && !(survey.unforeseen.all && study.isQuoted(name));
  const known = [
    ...[...survey.definitions.values()].map(({ name }) => name),
    ...[...survey.declarations.values()].flatMap(({ name, fields }) => [name, ...fields]),
    ...survey.unforeseen,
    ...builtins,
  ];
  const calls = firstOfEach(study.nodes.filter((node) => node.kind === 'call'));
  return calls.filter(({ name }) => isMissing(name)).map((call) => {
    const message = `there is no function '${study.spelling(call)}', so this call will be a run-time error`;
    const advice = study.flow.labels.has(call.name)
      ? '\nIt has a label, but no DEFINE names it.'
      : study.advice(call, known, 'Define it, or include the file that does.');
    return study.warn('undefined-function', message + advice, call);
  });
}

export function unsetVariables(study: Study): Diagnostic[] {
  const { survey, nodes } = study;
  const targets = new Set(nodes.flatMap(placesOf));
  const definitions = [...survey.definitions.values()];
  const set = new Set(definitions.flatMap(({ parameters }) => parameters));
  for (const target of targets) if (target.kind === 'identifier') set.add(target.name);
  const forms = [...targets].filter((node) => node.kind === 'unary' && node.operator === '$').map(formOf);
  const distinctForms = [...new Map(forms.map((form) => [form.key, form])).values()];
  const computesNames = survey.unforeseen.all || survey.inputs.all || forms.length > 0 || hasOpenPrototype(study);
  const isSet = (name: string) =>
    set.has(name) || survey.inputs.lists(name) || [...PRESET, ...NULL_NAMES].includes(upperCase(name))
    || (computesNames && study.isQuoted(name)) || distinctForms.some((form) => !form.isFree && form.fits(name));
  const reads = firstOfEach(nodes.filter((node) => node.kind === 'identifier'));
  return reads.filter(({ name }) => !isSet(name) && !/[\x80-\xff]/.test(name)).flatMap((read) => {
    const advice = study.advice(read, [...set, ...survey.inputs, ...PRESET], 'Assign it a value first.');
    const message = `'${study.spelling(read)}' is never set, so it is always the null string`;
    return study.warn('unset-variable', message + advice, read);
  });
}

/** What a node may assign. `*X` only defers a read, unless it is itself what a match assigns. */
function placesOf(node: Expression): Expression[] {
  const target = node.kind === 'unary' && node.operator === '*' ? null : targetOf(node);
  if (target?.kind === 'unary' && target.operator === '*') return [target.operand];
  return target ? [target] : [];
}

function hasOpenPrototype(study: Study): boolean {
  return study.nodes.some((node) =>
    node.kind === 'call' && study.builtinOf(node) === 'DEFINE' && !study.survey.definitions.has(node));
}
