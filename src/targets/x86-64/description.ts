/** Linux on x86-64. */
import type { Description } from '../../backend/description.ts';
import { encode, pad, relocate } from './encode.ts';
import { FRAMES } from './frames.ts';
import { FORMS, IDIOMS, keepsFlags, REFINEMENTS } from './instructions.ts';
import { ALLOCATABLE, R10, R11, REGISTERS, RSP, SYSTEM_V, THAW } from './registers.ts';
import { data, routines } from './routines.ts';
import { spell } from './syntax.ts';

export const x86: Description = {
  machine: {
    elfMachine: 62,
    elfFlags: 0,
    pageBytes: 4096,
    interpreter: '/lib64/ld-linux-x86-64.so.2',
    relativeRelocation: 8,
    importRelocation: 6,
    padding: 0xcc,
    baseVersion: 'GLIBC_2.2.5',
    relocate,
    objects: { absolute: 1, relocation: (kind) => [{ type: 2, bias: -4 - kind }] },
  },
  registers: REGISTERS,
  allocatable: ALLOCATABLE,
  stackPointer: RSP,
  calleeRegister: R11,
  scratchRegister: R10,
  forms: FORMS,
  refinements: REFINEMENTS,
  keepsFlags,
  idioms: IDIOMS,
  conventions: { thaw: THAW, c: SYSTEM_V },
  frames: FRAMES,
  loopAlignment: 16,
  encode,
  pad,
  spell,
  routines,
  data,
};
