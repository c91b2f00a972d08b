/** Linux on RISC-V 64: RV64GC, with the convention `lp64d`. */
import type { Description } from '../../backend/description.ts';
import { expose, legalize } from './addresses.ts';
import { encode, objectRelocations, pad, relocate, spell } from './encode.ts';
import { FRAMES } from './frames.ts';
import { FORMS, IDIOMS } from './instructions.ts';
import { ALLOCATABLE, LP64D, REGISTERS, SP, T1, T2, THAW } from './registers.ts';
import { data, routines } from './routines.ts';

const [HAS_COMPRESSED_CODE, PASSES_DOUBLES] = [1, 4];

export const riscv64: Description = {
  machine: {
    elfMachine: 243,
    elfFlags: HAS_COMPRESSED_CODE | PASSES_DOUBLES,
    pageBytes: 4096,
    interpreter: '/lib/ld-linux-riscv64-lp64d.so.1',
    relativeRelocation: 3,
    importRelocation: 2,
    padding: 0,
    baseVersion: 'GLIBC_2.27',
    relocate,
    objects: { absolute: 2, relocation: objectRelocations },
  },
  registers: REGISTERS,
  allocatable: ALLOCATABLE,
  stackPointer: SP,
  calleeRegister: T1,
  scratchRegister: T2,
  forms: FORMS,
  refinements: [],
  keepsFlags: () => true,
  idioms: IDIOMS,
  conventions: { thaw: THAW, c: LP64D },
  frames: FRAMES,
  loopAlignment: 2,
  loadDelay: 2,
  legalize,
  expose,
  encode,
  pad,
  spell,
  routines,
  data,
};
