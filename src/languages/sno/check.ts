/** The warnings about a program in sno. With `$`, any name that a literal spells may be set, called or gone to. */
import { type Diagnostic, warning } from '../../source/diagnostic.ts';
import { nearestName, suggestion } from '../../source/nearest.ts';
import type { Position } from '../../source/source.ts';
import type { WarningName } from '../../source/warnings.ts';
import {
  type Expression, INPUT, OUTPUT, type PatternElement, type Reference, type Statement, type Unit,
} from './ast.ts';
import { tokenize } from './lexer.ts';

const RETURNS = ['return', 'freturn'];

export function inspect(unit: Unit): Diagnostic[] {
  const uses = unit.statements.map(usesOf);
  return [
    ...undefinedLabels(unit),
    ...unreachableCode(unit),
    ...unsetVariables(unit, uses),
    ...uses.flatMap((each) => [...faultyCalls(unit, each), ...faultyOperations(each), ...droppedEffects(each)]),
  ];
}

interface Uses {
  readonly statement: Statement;
  readonly targets: readonly Reference[];
  /** Every expression that is evaluated, with all its parts. */
  readonly values: readonly Expression[];
}

function usesOf(statement: Statement): Uses {
  const { rule, onSuccess, onFailure } = statement;
  const pattern: readonly PatternElement[] = rule && 'pattern' in rule ? rule.pattern : [];
  const variables = pattern.filter((element) => element.kind === 'string variable');
  const assigned = rule && 'value' in rule ? [rule.subject] : [];
  const targets = [...assigned, ...variables.flatMap(({ target }) => target ?? [])];
  const within = (reference: Reference | null) => (reference?.kind === 'indirect' ? [reference.operand] : []);
  const values = [
    ...(rule && rule.kind !== 'assignment' ? [rule.subject] : []),
    ...pattern.flatMap((element) => (element.kind === 'string variable' ? (element.length ?? []) : element)),
    ...(rule && 'value' in rule ? [rule.value] : []),
    ...[...targets, onSuccess, onFailure].flatMap(within),
  ];
  // The loop also visits the parts that it adds.
  for (const value of values) for (const part of partsOf(value)) values.push(part);
  return { statement, targets, values };
}

function partsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'name': case 'literal': return [];
    case 'indirect': return [node.operand];
    case 'call': return node.callee.kind === 'indirect' ? [node.callee.operand, ...node.operands] : node.operands;
    case 'concatenation': return node.parts;
    case 'arithmetic': return [node.first, ...node.steps.map(({ operand }) => operand)];
  }
}

/** The tree has the places of statements only, so the token is sought again in its line. Gotos come last there. */
function warn(code: WarningName, message: string, { at }: Statement, word: string): Diagnostic {
  const end = at.source.text.indexOf('\n', at.offset);
  const tokens = tokenize({ at, text: at.source.text.slice(at.offset, end < 0 ? undefined : end) });
  const places = tokens.filter((token) => token.text === word && token.at.offset > at.offset);
  return warning(code, message, places.at(code === 'undefined-label' ? -1 : 0)?.at ?? at);
}

function namesAmong(nodes: readonly (Expression | null)[]): string[] {
  return nodes.flatMap((node) => (node?.kind === 'name' ? node.name : []));
}

function undefinedLabels({ statements }: Unit): Diagnostic[] {
  const labels = new Set([...statements.flatMap(({ label }) => label ?? []), ...RETURNS]);
  return statements.flatMap((statement) =>
    namesAmong([statement.onSuccess, statement.onFailure]).filter((name) => !labels.has(name)).map((name) => {
      const advice = suggestion(name, labels) || '\nPut the label on a statement.';
      const message = `there is no label '${name}', so this goto will be a run-time error${advice}`;
      return warn('undefined-label', message, statement, name);
    }));
}

function unreachableCode({ statements, definitions }: Unit): Diagnostic[] {
  const labels = new Map(statements.flatMap(({ label }, index) => (label === null ? [] : [[label, index]])));
  const computes = statements.flatMap((each) => [each.onSuccess, each.onFailure]).some((to) => to?.kind === 'indirect');
  const entries = definitions.map(({ entry }) => entry);
  const reached = new Set([labels.get('start') ?? 0, ...entries, ...(computes ? labels.values() : [])]);
  // A label that a misspelt goto was meant for has a warning already.
  const targetOf = (name: string) =>
    RETURNS.includes(name) ? undefined : (labels.get(name) ?? labels.get(nearestName(name, labels.keys()) ?? ''));
  for (const index of reached) {
    for (const to of index < statements.length ? [statements[index].onSuccess, statements[index].onFailure] : []) {
      reached.add(to === null ? index + 1 : ((to.kind === 'name' ? targetOf(to.name) : undefined) ?? index));
    }
  }
  // The statement labelled `end` must be there.
  return statements.slice(0, -1).flatMap(({ at, label }, index) => {
    if (reached.has(index) || (index > 0 && !reached.has(index - 1))) return [];
    const advice = label === null ? 'Control never comes here. Move it, or remove it.' : 'No goto names its label.';
    return warning('unreachable-code', `this will never run\n${advice}`, firstToken(at));
  });
}

function firstToken(line: Position): Position {
  return { ...line, offset: line.offset + Math.max(0, line.source.text.slice(line.offset).search(/\S/)) };
}

function unsetVariables({ definitions }: Unit, uses: readonly Uses[]): Diagnostic[] {
  const targets = uses.flatMap((each) => each.targets);
  const set = new Set([INPUT, ...namesAmong(targets), ...definitions.flatMap(({ parameters }) => parameters)]);
  const passed = new Set([OUTPUT, 'null']);
  if (targets.some(({ kind }) => kind === 'indirect')) {
    for (const value of uses.flatMap(({ values }) => values)) if (value.kind === 'literal') passed.add(value.text);
  }
  return uses.flatMap(({ statement, values }) => namesAmong(values).flatMap((name) => {
    if (set.has(name) || passed.has(name)) return [];
    passed.add(name);
    const advice = /^\d+$/.test(name)
      ? `\nThe number is written "${name}".`
      : suggestion(name, set) || '\nAssign it a value first.';
    return warn('unset-variable', `'${name}' is never set, so it is always the null string${advice}`, statement, name);
  }));
}

function faultyCalls({ definitions }: Unit, { statement, values }: Uses): Diagnostic[] {
  return values.flatMap((call) => {
    if (call.kind !== 'call' || call.callee.kind !== 'name') return [];
    const { name } = call.callee;
    const wanted = definitions.find((definition) => definition.name === name)?.parameters.length;
    if (wanted === undefined) {
      const advice = suggestion(name, definitions.map((each) => each.name)) || "\nDefine it in a line of 'define'.";
      const message = `there is no function '${name}', so this call will be a run-time error${advice}`;
      return warn('undefined-function', message, statement, name);
    }
    const reason = `'${name}' takes ${wanted} argument${wanted === 1 ? '' : 's'}\nGive it exactly so many.`;
    return wanted === call.operands.length ? [] : isError(reason, statement, name);
  });
}

function isError(reason: string, statement: Statement, word: string): Diagnostic[] {
  return [warn('always-error', `this will be a run-time error: ${reason}`, statement, word)];
}

function faultyOperations({ statement, targets, values }: Uses): Diagnostic[] {
  const found = values.flatMap((value) => {
    if (value.kind !== 'arithmetic') return [];
    const word = partsOf(value).find((part) => part.kind === 'literal' && !/^-?\d*$/.test(part.text));
    if (word?.kind === 'literal') return isError('this string is no integer\nCorrect it.', statement, word.text);
    const byZero = value.steps.some(({ operator, operand }) =>
      operator === '/' && operand.kind === 'literal' && /^0*$/.test(operand.text));
    return byZero ? isError('it divides by zero\nCorrect the divisor.', statement, '/') : [];
  });
  const misuse = (name: string, reason: string) => found.push(...isError(`${name} ${reason}`, statement, name));
  if (namesAmong(values).includes(OUTPUT)) misuse(OUTPUT, `cannot be read\nInput comes from ${INPUT}.`);
  if (namesAmong(targets).includes(INPUT)) misuse(INPUT, `cannot be assigned\nOutput goes to ${OUTPUT}.`);
  const { rule } = statement;
  const [first] = rule?.kind === 'match' ? rule.pattern : [];
  if (rule?.subject.kind === 'literal' && first?.kind === 'literal' && !rule.subject.text.startsWith(first.text)) {
    const message = 'the subject does not start with this, so the match always fails\nTo search it, put ** first.';
    found.push(warn('always-fails', message, statement, first.text));
  }
  return found;
}

function droppedEffects({ statement, targets, values }: Uses): Diagnostic[] {
  const { rule, onSuccess, onFailure } = statement;
  if (rule?.kind !== 'assignment' || onSuccess !== onFailure || !namesAmong(values).includes(INPUT)) return [];
  const isWrite = namesAmong(targets).includes(OUTPUT);
  const effect = isWrite ? 'nothing is written' : 'nothing is assigned and the old value stays';
  const message = `at the end of the input, ${effect}\nAdd a goto for failure, as in /f(end).`;
  return [warn(isWrite ? 'dropped-write' : 'dropped-assignment', message, statement, INPUT)];
}
