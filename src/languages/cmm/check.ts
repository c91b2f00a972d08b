/** The warnings about a file of C--. The translation has found that every name in it is declared. */
import {
  allExpressions, allStatements, bodiesIn, type Heading, isDeclaration, type Statement, type Unit,
} from '../../low/text/syntax.ts';
import { type Diagnostic, warning } from '../../source/diagnostic.ts';
import { suggestion } from '../../source/nearest.ts';
import type { WarningName } from '../../source/warnings.ts';
import { positionAt } from '../../source/source.ts';

type Found = readonly [code: WarningName, message: string, at: number];

const EXITS: readonly Statement['kind'][] = ['goto', 'jump', 'cut', 'return', 'unreachable'];

export function inspect({ source, items }: Unit): Diagnostic[] {
  return items
    .filter((item) => item.kind === 'function')
    .flatMap(({ heading, body }) => [...unsetVariables(heading, body), ...unreachableCode(body), ...divisions(body)])
    .map(([code, message, at]) => warning(code, message, positionAt(source, at)));
}

function unsetVariables({ parameters }: Heading, body: readonly Statement[]): Found[] {
  const statements = allStatements(body);
  const targets = statements.flatMap((each) => {
    if (each.kind === 'continuation') return each.parameters;
    return each.kind === 'assign' || each.kind === 'call' ? each.targets : [];
  });
  const names = [...targets, ...parameters.map(({ name }) => name)];
  const set = new Set(names.flatMap((each) => (each?.kind === 'name' ? each.name : [])));
  const locals = statements.flatMap((each) => (each.kind === 'declare' && !each.root ? each.names : []));
  const unset = new Set(locals.map(({ name }) => name).filter((name) => !set.has(name)));
  return allExpressions(body).flatMap((read): Found[] => {
    if (read.kind !== 'name' || read.quoted || !unset.delete(read.name)) return [];
    const advice = suggestion(read.name, set) || '\nAssign it a value first.';
    return [['unset-variable', `"${read.name}" is read but never set${advice}`, read.at]];
  });
}

function isEntry({ kind }: Statement): boolean {
  return kind === 'label' || kind === 'continuation';
}

/** What follows a jump can be reached only by a label. */
function unreachableCode(body: readonly Statement[]): Found[] {
  return bodiesIn(body).flatMap((block) => {
    const statements = block.filter((each) => !isDeclaration(each));
    return statements.slice(1).flatMap((each, before): Found[] => {
      if (!EXITS.includes(statements[before].kind) || each.kind === 'unreachable') return [];
      const message = 'this will never run\nThe statement before it always goes elsewhere. Label it, or remove it.';
      return allStatements([each]).some(isEntry) ? [] : [['unreachable-code', message, each.at]];
    });
  });
}

function divisions(body: readonly Statement[]): Found[] {
  return allExpressions(body).flatMap((each): Found[] => {
    const byZero = each.kind === 'infix' && /^[/%]u?$/.test(each.operator) && each.right.kind === 'integer'
      && each.right.value === 0n;
    return byZero ? [['always-error', 'this divides by zero\nCorrect the divisor.', each.at]] : [];
  });
}
