/** Linux on AArch64. */
import type { Description } from '../../backend/description.ts';
import { encode, pad, spell } from './encode.ts';
import { FRAMES } from './frames.ts';
import { FORMS, IDIOMS, keepsFlags } from './instructions.ts';
import { fuse, legalize } from './legalize.ts';
import { AAPCS, ALLOCATABLE, CALLEE, REGISTERS, SCRATCH, SP, THAW } from './registers.ts';
import { objectRelocations, relocate } from './relocations.ts';
import { data, routines } from './routines.ts';

export const aarch64: Description = {
  machine: {
    elfMachine: 183,
    elfFlags: 0,
    // The largest that a kernel may have been built with.
    pageBytes: 65536,
    interpreter: '/lib/ld-linux-aarch64.so.1',
    relativeRelocation: 1027,
    importRelocation: 1025,
    padding: 0,
    baseVersion: 'GLIBC_2.17',
    relocate,
    objects: { absolute: 257, relocation: objectRelocations },
  },
  registers: REGISTERS,
  allocatable: ALLOCATABLE,
  stackPointer: SP,
  calleeRegister: CALLEE,
  scratchRegister: SCRATCH,
  forms: FORMS,
  refinements: [],
  keepsFlags,
  idioms: IDIOMS,
  conventions: { thaw: THAW, c: AAPCS },
  frames: FRAMES,
  loopAlignment: 8,
  legalize,
  fuse,
  encode,
  pad,
  spell,
  commentMark: '//',
  routines,
  data,
};
