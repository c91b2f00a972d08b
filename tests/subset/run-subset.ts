/** Compiles files in the subset against the real runtime, and runs them. One of them exports `main(): void`. */
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileRuntime } from '../../generators/runtime.ts';
import { buildSelector } from '../../generators/selector/build.ts';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { type Outcome, runLimited, type Setting } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { openImage } from '../../src/driver/image.ts';
import { link } from '../../src/link/link.ts';
import { describeTarget, selectorPath } from '../../src/targets/targets.ts';

const TARGET = 'x86-64';

export function buildSubset(files: readonly string[]): Uint8Array {
  if (!existsSync(selectorPath(TARGET, BUILD_FOLDER))) buildSelector(TARGET, BUILD_FOLDER);
  const image = openImage(compileRuntime(TARGET, BUILD_FOLDER, [], files));
  return link(image.find, describeTarget(TARGET).machine);
}

export interface RunSetting extends Omit<Setting, 'folder'> {
  readonly arguments?: readonly string[];
}

/** Runs an executable in a scratch folder. */
export function runExecutable(executable: Uint8Array, setting: RunSetting = {}): Promise<Outcome> {
  return inScratch((folder) => {
    const path = join(folder, 'program');
    writeFileSync(path, executable, { mode: 0o755 });
    return runLimited([path, ...setting.arguments ?? []], { ...setting, folder });
  });
}

export function runSubset(files: readonly string[], setting: RunSetting = {}): Promise<Outcome> {
  return runExecutable(buildSubset(files), setting);
}
