/** All that can be said of a program without running it. This reads only through `Files`, and writes nothing. */
import { CompileError, type Diagnostic, inSourceOrder, withNotes } from '../source/diagnostic.ts';
import { type WarningLevels, WARNINGS } from '../source/warnings.ts';
import { parsed, type Request, runtimeFor } from './pipeline.ts';

/**
 * The errors and warnings in the order of the source, each followed by its notes. A faulty program never throws.
 * The analyses need a whole program, so most warnings come only when there are no errors.
 */
export async function diagnose(request: Request, levels: WarningLevels = {}): Promise<Diagnostic[]> {
  const found: (readonly Diagnostic[])[] = [];
  try {
    const files = { read: (path: string) => request.files.read(path) };
    const { translate, check = translate, inspect } = parsed({ ...request, files, warn: (each) => found.push([each]) });
    const runtime = runtimeFor(request);
    request.stopwatch.time('translate', () => check(runtime));
    found.push((await inspect?.(runtime)) ?? []);
  } catch (cause) {
    if (!(cause instanceof CompileError)) throw cause;
    found.push(cause.diagnostics);
  }
  return inSourceOrder(withNotes(found.flat()).flatMap((group) => atChosenLevel(group, levels)));
}

function atChosenLevel([first, ...notes]: readonly Diagnostic[], levels: WarningLevels): Diagnostic[] {
  if (!first.code) return [first, ...notes];
  const level = levels[first.code] ?? WARNINGS[first.code];
  return level === 'off' ? [] : [{ ...first, severity: level }, ...notes];
}
