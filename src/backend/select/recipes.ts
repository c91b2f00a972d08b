/**
 * What the build has derived from a description, as `generators/selector` writes it:
 *
 *   count of texts | where each text starts, and where the last ends | the texts
 *
 * The first text tells how to make wide constants, and each of the others is a recipe. They are JSON, and each
 * is read when it is first needed.
 */
import type { ConstantOperand, Description, Form, RegisterOperand } from '../description.ts';
import type { Operator } from './operators.ts';
import { FORM_SHIFT } from './tables.ts';
import { type WideConstants, withWideConstants } from './wide.ts';

/** A recipe's values are the four `uses` that its pattern binds, and then the results of its steps. */
export const FIRST_RESULT = 4;

export interface StepInput {
  readonly operand: RegisterOperand;
  readonly value: number;
  /** No later instruction reads the value. */
  readonly isLast: boolean;
}

/** `scale * k + offset`, where `k` is the constant that the recipe's pattern binds. */
export interface Linear {
  readonly scale: bigint;
  readonly offset: bigint;
}

/** One instruction of a recipe. */
export interface Step {
  /** As in the tables. With `NO_RULE`, it makes its one constant in whatever way suits that. */
  readonly rule: number;
  readonly inputs: readonly StepInput[];
  readonly constants: readonly (Linear & Pick<ConstantOperand, 'field'>)[];
  /** The test that it makes or, if it reads the flags, that they answer. */
  readonly condition: Operator;
  /** What sets the flags just before it: an instruction, or the test that the pattern binds. */
  readonly test: Step | 'given' | null;
  /** It computes the arithmetic whose overflow the recipe tests. */
  readonly isArithmetic: boolean;
}

/** Instructions that together have one effect. The last gives the result. */
export interface Recipe extends Form {
  readonly steps: readonly Step[];
}

export function isRecipe(form: Form): form is Recipe {
  return 'steps' in form;
}

/** The condition that the flags answer after a form has made a test. */
export function conditionAfter(form: Form, test: Operator): Operator {
  return isRecipe(form) ? form.steps[form.steps.length - 1].condition : test;
}

const BIG = /^-?\d+n$/;

export function packDerived(wide: WideConstants, recipes: readonly Recipe[]): Int32Array {
  const texts = [wide, ...recipes].map((each) =>
    JSON.stringify(each, (_, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value)));
  const head = [texts.length, (texts.length + 2) * Int32Array.BYTES_PER_ELEMENT];
  for (const { length } of texts) head.push(head[head.length - 1] + length);
  const words = new Int32Array(Math.ceil(head[head.length - 1] / Int32Array.BYTES_PER_ELEMENT));
  words.set(head);
  new Uint8Array(words.buffer).set(new TextEncoder().encode(texts.join('')), head[1]);
  return words;
}

/** Everything that a rule may name: the forms of the description, those for wide constants, then the recipes. */
export class Repertoire {
  /** It has the forms for wide constants. */
  readonly description: Description;
  private readonly recipes: (Recipe | undefined)[] = [];

  constructor(plain: Description, private readonly words: Int32Array) {
    this.description = withWideConstants(plain, this.read(0) as WideConstants);
  }

  formOf(rule: number): Form {
    const { forms } = this.description;
    const index = (rule >> FORM_SHIFT) - forms.length;
    return index < 0 ? forms[rule >> FORM_SHIFT] : (this.recipes[index] ??= this.read(1 + index) as Recipe);
  }

  private read(index: number): unknown {
    const { buffer, byteOffset } = this.words;
    const [start, end] = this.words.subarray(1 + index, 3 + index);
    const text = new TextDecoder().decode(new Uint8Array(buffer, byteOffset + start, end - start));
    return JSON.parse(text, (_, value: unknown) =>
      (typeof value === 'string' && BIG.test(value) ? BigInt(value.slice(0, -1)) : value));
  }
}
