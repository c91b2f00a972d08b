/** A language test is a program with its expected output beside it. See docs/testing.md. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/folders.ts';
import { argumentsOf, companion, companionText, environmentOf, nameOf } from '../../scripts/harness/companions.ts';
import { type Outcome, runLimited } from '../../scripts/harness/process.ts';
import { starter } from '../../scripts/harness/targets.ts';
import { languageOfFile } from '../../src/driver/languages.ts';

const SECONDS = 60;
const FOLDERS = ['tests/languages', 'examples'];

/** Every program that has an expected output, named from the package's folder. */
export function programs(): [name: string, path: string][] {
  return FOLDERS.flatMap((folder) => {
    const files = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).sort();
    return files.map((file): [string, string] => [join(folder, file), join(ROOT, folder, file)]);
  }).filter(([, path]) => languageOfFile(path) && companion(path, '.out'));
}

export function expectedOutcome(program: string): Outcome {
  return {
    output: companionText(program, '.out') ?? '',
    errors: companionText(program, '.err') ?? '',
    status: Number(companionText(program, '.status') ?? 0),
  };
}

/** Runs `./NAME`, the executable of a program, in a folder that it may write to. */
export function runProgram(
  program: string, folder: string, environment: NodeJS.ProcessEnv = {}, target = '',
): Promise<Outcome> {
  return runLimited([...starter(target), `./${nameOf(program)}`, ...argumentsOf(program)], {
    folder,
    input: companion(program, '.in'),
    environment: { STARTER: starter(target).join(' '), ...environmentOf(program), ...environment },
    seconds: SECONDS,
  });
}
