/**
 * The descriptions of the native targets. A compile needs only one of them, so the bundle evaluates each of these
 * imports when it is first used (`scripts/lazy-imports.ts`).
 */
import type { Description } from '../backend/description.ts';
import * as aarch64 from './aarch64/description.ts';
import * as riscv64 from './riscv64/description.ts';
import * as x86 from './x86-64/description.ts';

export const DESCRIPTIONS: ReadonlyMap<string, () => Description> = new Map([
  ['x86-64', () => x86.x86],
  ['aarch64', () => aarch64.aarch64],
  ['riscv64', () => riscv64.riscv64],
]);
