/** What the test of encodings needs to know of a target. */
import type { MachineInstruction } from '../../../src/backend/code.ts';
import type { Description, Form } from '../../../src/backend/description.ts';

export interface Sampler {
  readonly description: Description;
  /** Those of frames and routines, which selection does not see. */
  readonly otherForms: readonly Form[];
  /** The nth of `SAMPLES` instances of a form. It is legalized before it is encoded. */
  sample(form: Form, n: number): MachineInstruction;
  /** What the assembler reads first. The label `start` follows. */
  readonly directives: readonly string[];
  /** The options that tell `objdump` the machine. */
  readonly disassembly: readonly string[];
  /** The source of one encoding of an instruction, if `spell` is not enough. */
  spell?(instruction: MachineInstruction, encoding: string): string;
  /** Takes from a line of disassembly what may differ, such as the address that a relocation would fill in. */
  normalize(line: string): string;
  /** The sizes that padding may have are multiples of this, and it disassembles as that. */
  readonly padding: { readonly unit: number; readonly spelling: RegExp };
}

export const SAMPLES = 48;
