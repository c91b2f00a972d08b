/**
 * What a description implies about constants: the classes that its operands tell apart, and how to make those
 * that no one instruction makes.
 */
import type { ConstantOperand, Description, Expression, Form } from '../../src/backend/description.ts';
import { commutes, constantOperands, predicatesOf } from '../../src/backend/select/operators.ts';
import type { ConstantClass } from '../../src/backend/select/tables.ts';
import { chainBy, costOfChain, type Split, type WideConstants } from '../../src/backend/select/wide.ts';
import { GREATEST_WORD, LEAST_WORD, signed } from '../../src/low/passes/evaluate.ts';
import { CONSTANT_LAWS } from './laws.ts';

const ascending = (a: bigint, b: bigint): number => (a < b ? -1 : Number(a > b));

/** Words of the kinds that instructions single out, and some of no kind. */
export function sampleWords(): bigint[] {
  const places = [0n, 1n, 2n, 3n, 4n, 8n, 11n, 12n, 15n, 16n, 24n, 31n, 32n, 40n, 47n, 48n, 56n, 63n];
  const patterns = [1n, 3n, 5n, 0xffn, 0x123n, 0xfffn, 0x9abdn, 0xffffn, 0x12345n, 0x7654_3a19n, 0xffff_ffffn];
  const dense = [0x0123_4567_89ab_cdefn, 0x9e37_79b9_7f4a_7c15n, 0x5555_5555_5555_5555n, 0x00ff_00ff_00ff_00ffn];
  const words = [...patterns, ...dense].flatMap((pattern) => places.map((place) => signed(pattern << place)));
  return [...new Set([0n, ...words].flatMap((word) => [word, ~word]))];
}

/**
 * Cuts the words into intervals that no range tells apart, and those by the predicates that hold. A mixture of
 * predicates that no sample shows gets no class, and such a constant is taken for one of which fewer hold.
 */
export function constantClasses(forms: readonly Form[]): ConstantClass[] {
  const operands = constantOperands(forms);
  const predicates = predicatesOf(forms);
  if (predicates.length > 31) throw new Error('The constant operands of the description have too many predicates.');
  const cuts = new Set([LEAST_WORD, ...operands.flatMap(({ least, most }) => [least, most + 1n])]);
  const starts = [...cuts].filter((start) => start <= GREATEST_WORD).sort(ascending);
  const samples = predicates.length === 0 ? [] : sampleWords();
  return starts.flatMap((least, at) => {
    const end = starts[at + 1] ?? GREATEST_WORD + 1n;
    const relevant = operands.filter((each) => each.least <= least && least <= each.most).map(({ fits }) => fits);
    const near = Array.from({ length: 32 }, (_, step) => BigInt(step)).flatMap((step) =>
      [least + step, ...[1n, 3n, 5n].map((more) => ((least >> step) + more) << step)]);
    const masks = [...near, ...samples].filter((word) => word >= least && word < end).map((word) =>
      predicates.reduce((mask, fits, bit) => (relevant.includes(fits) && fits(word) ? mask | (1 << bit) : mask), 0));
    // A mask is greater than its subsets.
    return [...new Set([0, ...masks])].sort((a, b) => a - b).map((holding) => ({ least, holding }));
  });
}

/** The numbers of the classes that an operand admits. */
export function classesWithin(forms: readonly Form[], classes: readonly ConstantClass[]) {
  const predicates = predicatesOf(forms);
  return ({ least, most, fits }: ConstantOperand): number[] => {
    const wanted = fits ? 1 << predicates.indexOf(fits) : 0;
    return classes.flatMap((each, at) =>
      (each.least >= least && each.least <= most && (each.holding & wanted) === wanted ? [at] : []));
  };
}

/** The parts of a law's right side that an effect would take as its one register and as its one immediate. */
function operandsFor(source: Expression, right: Expression): Partial<Split> | null {
  if (source.kind === 'register') return source.within === 0 && /^[dab]$/.test(source.field) ? { rest: right } : null;
  if (source.kind === 'constant') {
    if (source.least !== source.most) return source.field === 'immediate' ? { piece: right } : null;
    return right.kind === 'constant' && right.least === source.least && right.most === source.most ? {} : null;
  }
  if (source.kind !== 'operation' || right.kind !== 'operation') return null;
  if (source.operators[0] !== right.operators[0]) return null;
  // A law has the rest on its left.
  for (const operands of commutes(source) ? [source.operands, source.operands.toReversed()] : [source.operands]) {
    const [first, second] = operands.map((each, at) => operandsFor(each, right.operands[at]));
    if (first && second && !first.piece && !second.rest) return { ...first, ...second };
  }
  return null;
}

export function deriveWideConstants(description: Description): WideConstants {
  const { forms } = description;
  const simple = [...forms.keys()].filter((index) => forms[index].outputs.length === 1)
    .sort((a, b) => forms[a].cost - forms[b].cost);
  const sourceOf = (index: number): Expression => forms[index].effects[0].source;
  const makers = simple.filter((index) => sourceOf(index).kind === 'constant');
  const splitsBy = (right: Expression): Split[] => simple.flatMap((form) => {
    const { rest, piece } = operandsFor(sourceOf(form), right) ?? {};
    return rest && piece && description.keepsFlags(forms[form]) ? [{ form, rest, piece }] : [];
  });
  const candidates = CONSTANT_LAWS.map((laws) => laws.flatMap(({ right }) => splitsBy(right)));

  const samples = sampleWords().filter((word) => !chainBy([], makers, forms, word));
  const costs = candidates.map((method) => samples.map((word) => costOfChain(chainBy(method, makers, forms, word))));
  const least = samples.map((_, at) => Math.min(...costs.map((each) => each[at])));
  const winners = new Set(least.map((cost, at) => costs.findIndex((each) => each[at] === cost)));
  // Some one method must make them all, or else there is no reason to think that every word can be made.
  const total = costs.findIndex((each) => each.every(Number.isFinite));
  if (samples.length === 0 || total < 0) return { makers, methods: [], ranges: [] };

  const ranges = [31n, 63n].flatMap((width) => {
    const range = { least: -(1n << width), most: (1n << width) - 1n };
    const within = least.filter((_, at) => samples[at] >= range.least && samples[at] <= range.most);
    const cost = Math.round(within.reduce((sum, each) => sum + each, 0) / within.length);
    return within.length === 0 ? [] : [{ ...range, cost }];
  });
  return { makers, methods: candidates.filter((_, at) => winners.has(at) || at === total), ranges };
}
