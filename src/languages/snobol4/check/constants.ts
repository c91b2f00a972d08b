/** The operations whose operands are written out, and which must fail or be errors. */
import { KEYWORDS, PROTECTED } from '../../../../runtime/snobol4/keyword-table.ts';
import type { Call, Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Diagnostic } from '../../../source/diagnostic.ts';
import { calleeOf, literalText, partsOf, upperCase } from '../translate/syntax.ts';
import type { Study } from './study.ts';

const ARITHMETIC = new Set(['1+', '1-', '2+', '2-', '2*', '2/', '2**']);

/** For each comparison, the signs of `left - right` at which it holds. With an L before it, it compares strings. */
const SIGNS: ReadonlyMap<string, readonly number[]> = new Map(
  Object.entries({ LT: [-1], LE: [-1, 0], EQ: [0], GE: [0, 1], GT: [1], NE: [-1, 1] }),
);

const OF_POSITIONS = ['LEN', 'POS', 'RPOS', 'TAB', 'RTAB'];
const OF_CHARACTERS = ['ANY', 'NOTANY', 'SPAN', 'BREAK', 'BREAKX'];
const LITERALS: readonly Expression['kind'][] = ['integer', 'real'];

/** A reason, and advice. */
type Verdict = readonly [string, string];

export function constantWarnings(study: Study): Diagnostic[] {
  return study.nodes.flatMap((node) => {
    const error = errorOf(node, study);
    if (error) return study.warn('always-error', `this will be a run-time error: ${error.join('\n')}`, node);
    if (node.kind !== 'call' || !neverHolds(node, study)) return [];
    const message = 'both sides are constants, so this always fails\nCorrect the comparison, or remove it.';
    return study.warn('always-fails', message, node);
  });
}

function errorOf(node: Expression, study: Study): Verdict | undefined {
  const keywordOf = (name: string) => KEYWORDS.find((keyword) => keyword.name === upperCase(name));
  if (node.kind === 'keyword' && !keywordOf(node.name)) {
    const mention = { ...node, at: node.at + 1 };
    const advice = study.advice(mention, KEYWORDS.map(({ name }) => name), 'Correct the name.');
    return [`there is no keyword &${study.spelling(mention)}`, advice.trim()];
  }
  if (node.kind === 'assignment') {
    const { target } = node;
    if (target.kind === 'keyword' && (keywordOf(target.name)?.kind ?? 0) >= PROTECTED) {
      return [`&${upperCase(target.name)} is protected`, 'It can only be read.'];
    }
    return LITERALS.includes(target.kind) ? ['it assigns to a number', 'Only a variable can be assigned.'] : undefined;
  }
  const [callee, builtin] = [calleeOf(node) ?? '', study.builtinOf(node) ?? ''];
  const operands = partsOf(node);
  const isArithmetic = ARITHMETIC.has(callee) && !study.isRedefined(callee);
  if (isArithmetic || SIGNS.has(builtin) || OF_POSITIONS.includes(builtin) || builtin === 'REMDR') {
    if (operands.slice(0, OF_POSITIONS.includes(builtin) ? 1 : 2).some(isNoNumber)) {
      const advice = SIGNS.has(builtin) ? 'Compare strings with IDENT or LGT.' : 'Correct the operand.';
      return ['it needs a number, and has a string that is none', advice];
    }
    if ((callee === '2/' || builtin === 'REMDR') && numberIn(operands[1]) === 0) {
      return ['it divides by zero', 'Correct the divisor.'];
    }
  }
  if (OF_POSITIONS.includes(builtin) && numberIn(operands[0]) < 0) {
    return [`the argument of ${builtin} is negative`, 'To count from the end, use RPOS or RTAB.'];
  }
  if (OF_CHARACTERS.includes(builtin) && (operands.length === 0 || literalText(operands[0]) === '')) {
    return [`the argument of ${builtin} is the null string`, 'Give it at least one character.'];
  }
  return undefined;
}

/** It refuses less than the dialects do, so that what it refuses is surely no number. */
function isNoNumber(node: Expression): boolean {
  return node.kind === 'string' && !/^\s*[-+]?[\d.]*(?:[de][-+]?\d+)?\s*$/i.test(node.text);
}

/** NaN unless it is a numeral, with or without a minus. */
function numberIn(node: Expression | undefined): number {
  if (node?.kind === 'unary' && node.operator === '-') return -numberIn(node.operand);
  const isExact = (node?.kind === 'integer' || node?.kind === 'real') && node.text.length < 16;
  return isExact ? Number(node.text) : NaN;
}

function neverHolds(call: Call, study: Study): boolean {
  const builtin = study.builtinOf(call) ?? '';
  const [left, right] = partsOf(call);
  if (SIGNS.has(builtin)) {
    const sign = Math.sign(numberIn(left) - numberIn(right));
    return !Number.isNaN(sign) && !SIGNS.get(builtin)?.includes(sign);
  }
  if (left?.kind !== 'string' || right?.kind !== 'string') return false;
  const signs = SIGNS.get({ IDENT: 'EQ', DIFFER: 'NE' }[builtin] ?? builtin.replace(/^L/, ''));
  return signs !== undefined && !signs.includes(Number(left.text > right.text) - Number(left.text < right.text));
}
