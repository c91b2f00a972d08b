/** The work of `thaw check`: files of any languages, and one report on them all. */
import { checkCollection } from '../driver/collection.ts';
import { chooseLanguage, type Language, scriptLanguage } from '../driver/languages.ts';
import type { Request } from '../driver/pipeline.ts';
import { CompileError, type Diagnostic, formatDiagnostic, inSourceOrder } from '../source/diagnostic.ts';
import { findingsOf } from '../source/findings.ts';
import type { Source } from '../source/source.ts';
import type { Check } from './arguments.ts';
import { readSource, writing } from './destination.ts';
import { STANDARD_ERROR, STANDARD_OUTPUT, write } from './streams.ts';
import type { Terminal } from './terminal.ts';

type Setting = Pick<Request, 'files' | 'buildFolder' | 'stopwatch'>;

/** False if there were errors. */
export async function obeyCheck(
  { paths, options, levels, json }: Check, { files, buildFolder, stopwatch }: Setting, terminal: Terminal,
): Promise<boolean> {
  const found: (readonly Diagnostic[])[] = [];
  const collections = new Map<Language, Source[]>();
  for (const path of new Set(paths)) {
    try {
      const source = readSource(files, path);
      const language = chooseLanguage([path], options.language ?? scriptLanguage([source]));
      collections.set(language, [...(collections.get(language) ?? []), source]);
    } catch (cause) {
      if (!(cause instanceof CompileError)) throw cause;
      found.push(cause.diagnostics);
    }
  }
  for (const [language, sources] of collections) {
    const frontEnd = await language.load();
    found.push(await checkCollection({ frontEnd, sources, files, options, buildFolder, stopwatch }, levels));
  }
  const diagnostics = inSourceOrder(found.flat(), paths);
  terminal.clearProgress();
  if (json) writing('standard output', () => write(STANDARD_OUTPUT, asJson(diagnostics)));
  else write(STANDARD_ERROR, asText(diagnostics, terminal.hasColour()));
  return diagnostics.every(({ severity }) => severity !== 'error');
}

function asJson(diagnostics: readonly Diagnostic[]): string {
  return `${JSON.stringify(findingsOf(diagnostics), null, 2)}\n`;
}

function asText(diagnostics: readonly Diagnostic[], colour: boolean): string {
  const counts = (['error', 'warning'] as const).flatMap((word) => {
    const { length } = diagnostics.filter(({ severity }) => severity === word);
    return length === 0 ? [] : `${length} ${word}${length === 1 ? '' : 's'}`;
  });
  const lines = [...diagnostics.map((each) => formatDiagnostic(each, { colour })), counts.join(' and ')];
  return diagnostics.length === 0 ? '' : `${lines.join('\n')}\n`;
}
