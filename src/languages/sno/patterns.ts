/**
 * Compiles a pattern to goal-directed code. Each element takes a cursor and generates the cursors after it,
 * shortest match first, and fails into the element before it.
 */
import type { Outcome } from '../../goal/builder.ts';
import { integer, type Label, type Operand } from '../../goal/ir.ts';
import type { PatternElement } from './ast.ts';
import type { Evaluator, Place } from './expressions.ts';

/** An element whose expressions have been evaluated. */
type Matcher = { readonly target: Place | null } & (
  | { readonly kind: 'text'; readonly text: Operand }
  | { readonly kind: 'arbitrary' | 'balanced' }
  | { readonly kind: 'fixed' | 'balancedFixed'; readonly length: Operand }
);

/** Matches at the start of the subject, assigns the string variables, and gives the cursor after the match. */
export function match(evaluator: Evaluator, subject: Operand, pattern: readonly PatternElement[]): Operand {
  // All is evaluated before matching starts and assigned after it succeeds, so there is no back reference.
  const matchers = pattern.map((element) => evaluate(evaluator, element));
  const cursors: Operand[] = [integer(0)];
  let resume = evaluator.fail;
  let onlyAdvances = true;
  for (const [index, matcher] of matchers.entries()) {
    // An arbitrary variable tries every later cursor. Once it has failed, going back can only help by reaching it
    // sooner, and only a balanced variable can end sooner by starting later. This keeps most matches linear.
    if (matcher.kind === 'arbitrary' && onlyAdvances) resume = evaluator.fail;
    if (matcher.kind === 'balanced') onlyAdvances = false;
    const outcome = advance(evaluator, [subject, cursors[index]], matcher, matchers[index + 1], resume);
    cursors.push(outcome.value);
    resume = outcome.resume;
  }
  for (const [index, { target }] of matchers.entries()) {
    if (target === null) continue;
    evaluator.store(target, evaluator.operate('sno.between', subject, cursors[index], cursors[index + 1]));
  }
  return cursors[matchers.length];
}

function evaluate(evaluator: Evaluator, element: PatternElement): Matcher {
  if (element.kind !== 'string variable') return { kind: 'text', target: null, text: evaluator.text(element) };
  const target = element.target && evaluator.place(element.target);
  if (!element.length) return { kind: element.balanced ? 'balanced' : 'arbitrary', target };
  const length = evaluator.operate('sno.toLength', evaluator.number(element.length));
  return { kind: element.balanced ? 'balancedFixed' : 'fixed', target, length };
}

function advance(
  { builder }: Evaluator,
  state: readonly [subject: Operand, cursor: Operand],
  matcher: Matcher,
  next: Matcher | undefined,
  fail: Label,
): Outcome {
  const generate = (callee: string, ...rest: Operand[]) => builder.generate(callee, [...state, ...rest], { fail });
  switch (matcher.kind) {
    case 'text':
      return generate('sno.matchText', matcher.text);
    case 'fixed':
      return generate('sno.matchFixed', matcher.length);
    case 'balanced':
      return generate('sno.matchBalanced');
    case 'balancedFixed':
      return generate('sno.matchBalancedFixed', matcher.length);
    case 'arbitrary':
      if (!next) return generate('sno.matchRest');
      return next.kind === 'text' ? generate('sno.matchUpTo', next.text) : generate('sno.matchArbitrary');
  }
}
