/** Prints what has been derived for a description: each tile, its cost, and its instructions. */
import { USE_INDEX } from '../../src/backend/code.ts';
import type { Description, Expression, Form } from '../../src/backend/description.ts';
import { FIRST_RESULT, type Linear, type Recipe, type Step } from '../../src/backend/select/recipes.ts';
import { effectOf, FORM_SHIFT, NO_RULE } from '../../src/backend/select/tables.ts';
import { chainFor } from '../../src/backend/select/wide.ts';
import { signed } from '../../src/low/passes/evaluate.ts';
import { derive } from './derive.ts';

const OPERANDS = ['x', 'y', 'u', 'v'];
const EXAMPLES = [0x12345n, 0xffff_ffffn, -0x1234_0000_0001n, 0x1234_5678_9abc_def1n].map(signed);

function spellWord(word: bigint): string {
  if (word < 0n) return `-${spellWord(-word)}`;
  return word < 0x10000n ? String(word) : `0x${word.toString(16)}`;
}

function spellLinear({ scale, offset }: Linear): string {
  if (scale === 0n) return spellWord(offset);
  return `${scale < 0n ? '-' : ''}k${offset > 0n ? '+' : ''}${offset === 0n ? '' : spellWord(offset)}`;
}

/** Adds the range of its constant to `notes`. */
export function spellExpression(expression: Expression, notes: string[] = []): string {
  switch (expression.kind) {
    case 'register':
      return OPERANDS[USE_INDEX[expression.field]];
    case 'constant':
      if (expression.least === expression.most) return spellWord(expression.least);
      notes.push(`${spellWord(expression.least)} <= k <= ${spellWord(expression.most)}`);
      return 'k';
    case 'operation': {
      const operands = expression.operands.map((each) => spellExpression(each, notes));
      return operands.length === 0 ? expression.operators[0] : `${expression.operators[0]}(${operands.join(', ')})`;
    }
    case 'flags':
    case 'address':
      return expression.kind;
  }
}

/** Fills in the placeholders that start with the name of a field, or with `i` or `cc`. */
function fill({ syntax }: Form, fields: Readonly<Record<string, string | undefined>>): string {
  return syntax.replace(/\{(\w+)[^}]*\}/g, (whole, name: string) => fields[name] ?? whole);
}

function spellRecipe({ effects: [{ destination, source }], steps, cost }: Recipe, forms: readonly Form[]): string {
  const nameOf = (value: number): string => OPERANDS[value] ?? `t${value - FIRST_RESULT + 1}`;
  const linesOf = (step: Step, result: string): string[] => {
    const [i] = step.constants.map(spellLinear);
    if (step.rule === NO_RULE) return [`${result} = ${i}`];
    const form = forms[step.rule >> FORM_SHIFT];
    const inputs = Object.fromEntries(step.inputs.map(({ operand, value }) => [operand.field, nameOf(value)]));
    const output = effectOf(form, step.rule).destination;
    const outputs = { d: '_', e: '_', [output?.kind === 'register' ? output.field : 'd']: result };
    return [
      ...(step.test === null || step.test === 'given' ? [] : linesOf(step.test, '_')),
      ...(form.tied ? [`${outputs.d} = ${inputs.d}`] : []),
      fill(form, { ...inputs, ...outputs, i, shift: i, cc: step.test === 'given' ? '<test>' : `<${step.condition}>` }),
    ];
  };
  const notes: string[] = [];
  const head = `${destination?.kind === 'flags' ? 'flags = ' : ''}${spellExpression(source, notes)}`;
  const lines = steps.flatMap((step, at) => linesOf(step, at === steps.length - 1 ? 'd' : nameOf(FIRST_RESULT + at)));
  return `${[head, ...notes].join(', ')}  [${cost}]\n    ${lines.join('; ')}`;
}

export function printDerived(description: Description): string {
  const { wide, recipes, forms } = derive(description);
  const constants = EXAMPLES.flatMap((word) => {
    const lines = chainFor(wide, forms, word)?.map(({ form, immediate }) =>
      fill(form, { d: 'd', a: 'd', b: 'd', i: spellWord(immediate) }));
    return lines ? [`${spellWord(word)}\n    ${lines.join('; ')}`] : [];
  });
  return `${[...recipes.map((recipe) => spellRecipe(recipe, forms)), ...constants].join('\n')}\n`;
}
