/** Diagnoses programs that exist only as text. */
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { diagnose } from '../../src/driver/diagnose.ts';
import { chooseLanguage } from '../../src/driver/languages.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import type { Request } from '../../src/driver/pipeline.ts';
import { Stopwatch } from '../../src/driver/timing.ts';
import { type Finding, findingsOf } from '../../src/source/findings.ts';
import type { Files } from '../../src/source/source.ts';
import type { WarningLevels } from '../../src/source/warnings.ts';

const NO_FILES: Files = { read: () => undefined };

/** The extension of the path tells the language. The text is bytes. */
export async function requestOf(path: string, text: string, files = NO_FILES): Promise<Request> {
  const frontEnd = await chooseLanguage([path], undefined).load();
  const options = { ...DEFAULT_OPTIONS, target: BUILT_TARGETS[0] };
  return { frontEnd, sources: [{ path, text }], files, options, buildFolder: BUILD_FOLDER, stopwatch: new Stopwatch() };
}

export async function findingsIn(path: string, text: string, levels?: WarningLevels): Promise<Finding[]> {
  return findingsOf(await diagnose(await requestOf(path, text), levels));
}
