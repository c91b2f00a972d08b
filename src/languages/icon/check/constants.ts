/** The operations whose operands are written out, and which must fail or be errors. */
import { type Diagnostic, warning } from '../../../source/diagnostic.ts';
import { bytesToText } from '../../../source/encoding.ts';
import { suggestion } from '../../../source/nearest.ts';
import type { Expression, ExpressionOf, InfixOperator, Procedure } from '../ast.ts';
import { assignedBy } from '../translate/survey.ts';
import type { Names } from './names.ts';

const TYPES = [
  'null', 'integer', 'real', 'string', 'cset', 'file', 'procedure', 'list', 'set', 'table', 'co-expression', 'window',
];

/** For each comparison, the signs of `left - right` at which it holds. Those of strings are written double. */
const SIGNS: Partial<Record<InfixOperator, readonly number[]>> = {
  '<': [-1], '<=': [-1, 0], '=': [0], '>=': [0, 1], '>': [1], '~=': [-1, 1],
  '<<': [-1], '<<=': [-1, 0], '==': [0], '>>=': [0, 1], '>>': [1], '~==': [-1, 1],
};
const OF_STRINGS = /<<|>>|==/;

const VALUES: readonly Expression['kind'][] = ['integer', 'real', 'string', 'cset', 'list', 'infix'];

/** Allows more than Icon does, so that what it refuses is surely no number. */
export function mayBeNumeral(text: string): boolean {
  return /^\s*[-+]?[\d.][\w.+-]*\s*$/.test(text);
}

export function constantWarnings(node: Expression, procedure: Procedure, names: Names): Diagnostic[] {
  const literal = (operand: Expression) => names.literalOf(operand, procedure);
  if (assignedBy(node).some((target) => VALUES.includes(target.kind) && !isActivation(target))) {
    return isError('it assigns to a value', 'Only a variable can be assigned.', node);
  }
  switch (node.kind) {
    case 'augment':
    case 'infix':
      if ('/%'.includes(node.operator) && numberIn(literal(node.right)) === 0) {
        return isError('it divides by zero', 'Correct the divisor.', node);
      }
      return node.kind === 'infix' ? comparison(node, names) : [];
    case 'case':
      return unknownTypes(node.subject, node.clauses.map(({ selector }) => selector), names);
    case 'to':
      return range(node);
    case 'subscript': {
      const [base, index] = [literal(node.base), numberIn(literal(node.index))];
      const size = base.kind === 'string' ? base.value.length : base.kind === 'list' ? base.operands.length : NaN;
      if (!(Math.abs(index) >= size + 1 || (index === 0 && size >= 0))) return [];
      return fails(`there is no element ${index} among ${size}`, 'Subscripts go from 1 to the size.', node);
    }
    case 'field': {
      const advice = suggestion(node.field, names.fields.has(node.field) ? [] : names.fields).trim();
      // A library may work on its users' records.
      if (names.fields.has(node.field) || (!names.isWhole && advice === '')) return [];
      return isError(`no record has a field '${node.field}'`, advice || 'Add it to the record.', node);
    }
    case 'call': {
      const converts = ['integer', 'real', 'numeric'].includes(names.builtinOf(node));
      const operand = converts && node.operands.length > 0 ? literal(node.operands[0]) : node;
      if (operand.kind !== 'string' || mayBeNumeral(operand.value)) return [];
      return fails('the string is no number', 'Correct the string.', node.callee);
    }
    default:
      return [];
  }
}

function fails(reason: string, advice: string, { at }: Expression): Diagnostic[] {
  return [warning('always-fails', `${reason}, so this always fails\n${advice}`, at)];
}

function isError(reason: string, advice: string, { at }: Expression): Diagnostic[] {
  return [warning('always-error', `this will be a run-time error: ${reason}\n${advice}`, at)];
}

function comparison(node: ExpressionOf<'infix'>, names: Names): Diagnostic[] {
  const { operator, left, right } = node;
  if (neverHolds(node)) return fails('both sides are constants', 'Correct the comparison, or remove it.', node);
  if (operator !== '==' && operator !== '===') return [];
  return [...unknownTypes(left, [right], names), ...unknownTypes(right, [left], names)];
}

function range(node: ExpressionOf<'to'>): Diagnostic[] {
  const [from, limit, step] = [numberIn(node.from), numberIn(node.limit), node.step ? numberIn(node.step) : 1];
  if (step === 0) return isError('the step is zero', 'Correct the step.', node);
  const isEmpty = (limit - from) * Math.sign(step) <= -1 && isWritten(node.from) && isWritten(node.limit);
  const advice = step > 0 ? "To count down, add 'by -1'." : 'To count up, make the step positive.';
  return isEmpty ? fails('the range is empty', advice, node) : [];
}

function isActivation(node: Expression): boolean {
  return node.kind === 'infix' && node.operator === '@';
}

/** NaN unless it is a numeral, with or without a minus. */
function numberIn(node: Expression): number {
  if (node.kind === 'prefix' && node.operator === '-') return -numberIn(node.operand);
  if (node.kind !== 'integer' && node.kind !== 'real') return NaN;
  return Math.abs(Number(node.value)) <= Number.MAX_SAFE_INTEGER ? Number(node.value) : NaN;
}

/** A symbol of the preprocessor is there to be changed, so a test of its value is meant to be constant. */
function isWritten({ at: { source, offset } }: Expression): boolean {
  return /[-\d."]/.test(source.text[offset]);
}

function neverHolds({ operator, left, right }: ExpressionOf<'infix'>): boolean {
  const signs = SIGNS[operator];
  if (!signs || !isWritten(left) || !isWritten(right)) return false;
  let sign = Math.sign(numberIn(left) - numberIn(right));
  if (OF_STRINGS.test(operator)) {
    if (left.kind !== 'string' || right.kind !== 'string') return false;
    sign = Number(left.value > right.value) - Number(left.value < right.value);
  }
  return !Number.isNaN(sign) && !signs.includes(sign);
}

/** `type(x) == "lsit"` */
function unknownTypes(subject: Expression, choices: readonly Expression[], names: Names): Diagnostic[] {
  if (names.builtinOf(subject) !== 'type') return [];
  const known = [...TYPES, ...names.records.keys()];
  return choices.flatMap((choice) => {
    if (choice.kind === 'alternation') return unknownTypes(subject, [choice.left, choice.right], names);
    if (choice.kind !== 'string' || known.includes(choice.value)) return [];
    const advice = suggestion(choice.value, known).trim();
    // A library may know of its users' records.
    if (advice === '' && !names.isWhole) return [];
    const reason = `no type is named ${JSON.stringify(bytesToText(choice.value))}`;
    return fails(reason, advice || 'Correct the name, or declare the record.', choice);
  });
}
