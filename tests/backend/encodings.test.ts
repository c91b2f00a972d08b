/** Every form of every target, with many operands, must disassemble as what the GNU assembler makes of its syntax. */
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { crossTool } from '../../scripts/harness/targets.ts';
import type { Form, Near } from '../../src/backend/description.ts';
import { CodeBuffer } from '../../src/backend/emit.ts';
import { legalCode } from '../../src/backend/legalize.ts';
import { DESCRIPTIONS } from '../../src/targets/descriptions.ts';
import { AARCH64 } from './samplers/aarch64.ts';
import { RISCV64 } from './samplers/riscv64.ts';
import { type Sampler, SAMPLES } from './samplers/sampler.ts';
import { X86 } from './samplers/x86-64.ts';

const SAMPLERS: Readonly<Record<string, Sampler>> = {
  'x86-64': X86,
  aarch64: AARCH64,
  riscv64: RISCV64,
};

function encodingsOf(longest: Form | Near | null | undefined): string[] {
  return longest ? [longest.encoding, ...encodingsOf(longest.near)] : [];
}

for (const name of DESCRIPTIONS.keys()) {
  const sampler = SAMPLERS[name];
  const { description } = sampler;
  const tool = (command: string, words: readonly string[], cwd: string): string =>
    execFileSync(crossTool(name, command), words, { cwd, encoding: 'latin1', maxBuffer: 1 << 26 });
  /** One line for each instruction. */
  const disassemble = (file: string, folder: string): string[] =>
    tool('objdump', ['-D', '-z', '-b', 'binary', ...sampler.disassembly, '--no-show-raw-insn', file], folder)
      .split('\n')
      .flatMap((line) => /^ *[0-9a-f]+:\t(.*)$/.exec(line)?.[1] ?? [])
      .map((line) => sampler.normalize(line.replace(/\s+/g, ' ').trim()));
  const hasBinutils = spawnSync(crossTool(name, 'as'), ['--version']).status === 0;

  describe.skipIf(!hasBinutils && process.env.CI !== 'true')(`encodings of ${name} (needs binutils)`, () => {
    it('agree with the GNU assembler', () => inScratch(async (folder) => {
      const ours = new CodeBuffer();
      const lines = [...sampler.directives, 'start:'];
      const forms = [...description.forms, ...description.refinements, ...sampler.otherForms];
      for (const form of forms.filter(({ syntax }) => syntax !== '')) {
        const samples = Array.from({ length: SAMPLES }, (_, n) => sampler.sample(form, n));
        for (const instruction of legalCode(samples, description)) {
          for (const encoding of encodingsOf(instruction.form)) {
            description.encode(encoding, instruction, ours);
            lines.push(sampler.spell?.(instruction, encoding) ?? description.spell(instruction, 'start'));
          }
        }
      }
      writeFileSync(join(folder, 'ours'), ours.bytes.subarray(0, ours.length));
      writeFileSync(join(folder, 'theirs.s'), `${lines.join('\n')}\n`);
      tool('as', ['-o', 'theirs.o', 'theirs.s'], folder);
      tool('objcopy', ['-O', 'binary', '-j', '.text', 'theirs.o', 'theirs'], folder);
      const [actual, expected] = ['ours', 'theirs'].map((file) => disassemble(file, folder));
      const differences = expected.flatMap((line, at) => (line === actual[at] ? [] : [`${actual[at]}, not ${line}`]));
      expect(differences.slice(0, 10)).toEqual([]);
      expect(actual.length).toBe(expected.length);
      expect(actual.length).toBeGreaterThan(50 * SAMPLES);
    }));

    it('pad with instructions that do nothing', () => inScratch(async (folder) => {
      const { unit, spelling } = sampler.padding;
      const output = new CodeBuffer();
      for (let count = 0; count < 16; count++) description.pad(count * unit, output);
      writeFileSync(join(folder, 'padding'), output.bytes.subarray(0, output.length));
      expect(output.length).toBe(120 * unit);
      expect(disassemble('padding', folder).filter((line) => !spelling.test(line))).toEqual([]);
    }));
  });
}
