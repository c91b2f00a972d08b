/**
 * Checks the files of one language, which may be one program or many. The files around a single program are checked
 * with it, as they would be built. Otherwise each program is checked alone, and then the files that are none.
 */
import { resolve } from 'node:path';
import { type Diagnostic, warning } from '../source/diagnostic.ts';
import { Faults } from '../source/faults.ts';
import { readOnly, type Source } from '../source/source.ts';
import type { WarningLevels } from '../source/warnings.ts';
import { atChosenLevels, examine } from './diagnose.ts';
import type { Request } from './pipeline.ts';

/** One file may lack what the program that includes it supplies. */
const IN_A_FRAGMENT: WarningLevels = {
  'undefined-label': 'off', 'undefined-function': 'off', 'unset-variable': 'off', 'unreachable-code': 'off',
};

export async function checkCollection(request: Request, levels: WarningLevels): Promise<Diagnostic[]> {
  const { sources, frontEnd } = request;
  if (sources.length === 1) return examine(request, levels);
  if (frontEnd.lastLine !== undefined) return checkRunningText(request, frontEnd.lastLine, levels);
  const together = (group: readonly Source[]) => examine({ ...request, sources: group }, levels);
  const alone = (group: readonly Source[]) => inTurn(group, (source) => together([source]));
  const programs = sources.filter(({ text }) => frontEnd.entryPattern?.test(text));
  if (programs.length === 1) return together(sources);
  const libraries = sources.filter((source) => !programs.includes(source));
  const found = await alone(programs);
  if (libraries.length === 0) return found;
  // Libraries may need one another, or be unrelated and clash. The reading with fewer errors is taken.
  const joint = await together(libraries);
  const separate = countErrors(joint) > 0 && libraries.length > 1 ? await alone(libraries) : joint;
  return found.concat(countErrors(separate) <= countErrors(joint) ? separate : joint);
}

/** For a language whose files are read as one text, up to a last line. */
async function checkRunningText(request: Request, lastLine: string, levels: WarningLevels): Promise<Diagnostic[]> {
  const { sources, frontEnd } = request;
  const programs = sources.filter(({ text }) => text.split('\n').some((line) => frontEnd.isLastLine?.(line)));
  const included = filesReadBy(programs, request);
  const others = sources.filter((source) => !programs.includes(source) && !included.has(resolve(source.path)));
  const leading = programs.length === 1 ? sources.slice(0, sources.indexOf(programs[0])) : [];
  const parts = others.filter((source) => leading.includes(source));
  const found = await inTurn(programs, (program) => examine({ ...request, sources: [...parts, program] }, levels));
  return found.concat(await inTurn(others.filter((source) => !parts.includes(source)), async (source) => {
    const message = `there is no last line, so this is checked as a file to include\nA program ends with: ${lastLine}`;
    const missing = warning('missing-end', message, { source, offset: 0, file: source.path, line: 1 });
    const completed = [source, { path: '(the missing line)', text: `${lastLine}\n` }];
    const inFragment = await examine({ ...request, sources: completed }, { ...levels, ...IN_A_FRAGMENT });
    return [...atChosenLevels([missing], levels), ...inFragment];
  }));
}

function filesReadBy(programs: readonly Source[], { frontEnd, files, options }: Request): Set<string> {
  const paths = new Set<string>();
  const watched = readOnly(files, ({ path }) => paths.add(resolve(path)));
  for (const program of programs) new Faults().attempt(() => frontEnd.parse([program], watched, options));
  return paths;
}

async function inTurn(sources: readonly Source[], work: (source: Source) => Promise<Diagnostic[]>) {
  const found: Diagnostic[][] = [];
  for (const source of sources) found.push(await work(source));
  return found.flat();
}

/** A warning that was made an error does not count. */
function countErrors(diagnostics: readonly Diagnostic[]): number {
  return diagnostics.filter(({ severity, code }) => severity === 'error' && !code).length;
}
