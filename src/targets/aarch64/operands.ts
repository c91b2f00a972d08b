/** The operands that the effects of AArch64's instructions are written with. */
import {
  address, constant, type Expression, FLOATS, op, type Predicate, register, WORDS,
} from '../../backend/description.ts';
import { isSummand } from './immediates.ts';

export const [d, e, a, b] = (['d', 'e', 'a', 'b'] as const).map((name) => register(name, WORDS));
export const [base, index] = [register('base', WORDS), register('index', WORDS)];
export const [fd, fe, fa, fb] = (['d', 'e', 'a', 'b'] as const).map((name) => register(name, FLOATS));
export const m = address;

export const exactly = (value: bigint): Expression => constant('immediate', value, value);
export const such = (fits: Predicate): Expression => constant('immediate', -(1n << 63n), (1n << 63n) - 1n, fits);
export const add = (left: Expression, right: Expression): Expression => op('add', left, right);

export const zero = exactly(0n);
export const summand = constant('immediate', -0xfff000n, 0xfff000n, isSummand);
export const amount = constant('shift', 0n, 63n);
