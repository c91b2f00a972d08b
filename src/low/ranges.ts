/** A switch whose cases are ranges, as the systems languages write it. */
import type { Builder } from './builder.ts';
import type { Block, Instruction } from './ir.ts';

export interface CaseRange {
  readonly low: bigint;
  readonly high: bigint;
  readonly target: Block;
}

/** A range with more values than this is tested by itself. */
const WIDEST_LISTED = 256n;

export function switchOnRanges<Range extends CaseRange>(
  code: Builder, value: Instruction, ranges: readonly Range[], otherwise: Block,
  overlap: (first: Range, second: Range) => never,
): void {
  const sorted = ranges.toSorted((left, right) => Number(left.low - right.low));
  const cases: [bigint, Block][] = [];
  sorted.forEach((range, index) => {
    const { low, high, target } = range;
    if (index > 0 && sorted[index - 1].high >= low) overlap(sorted[index - 1], range);
    if (high - low < WIDEST_LISTED) for (let key = low; key <= high; key++) cases.push([key, target]);
    else code.leaveIf(code.binary('ule', code.binary('sub', value, code.word(low)), code.word(high - low)), target);
  });
  if (cases.length === 0) code.goto(otherwise);
  else code.switch(value, cases, otherwise);
}
