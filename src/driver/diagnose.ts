/** All that can be said of a program without running it. */
import { CompileError, type Diagnostic, inSourceOrder, withNotes } from '../source/diagnostic.ts';
import { readOnly } from '../source/source.ts';
import { type WarningLevels, WARNINGS } from '../source/warnings.ts';
import { check, type Request, runtimeFor } from './pipeline.ts';

/**
 * The errors and warnings in the order of the source, each followed by its notes. A faulty program never throws.
 * The analyses need a whole program, so most warnings come only when there are no errors.
 * It reads only through the request's `Files`, and writes none.
 */
export function diagnose(request: Request, levels: WarningLevels = {}): Promise<Diagnostic[]> {
  return examine({ ...request, files: readOnly(request.files) }, levels);
}

/** As `diagnose`, but it keeps the files that the language maintains, such as Y's descriptions. */
export async function examine(request: Request, levels: WarningLevels): Promise<Diagnostic[]> {
  const found: (readonly Diagnostic[])[] = [];
  try {
    const runtime = runtimeFor(request);
    const { inspect } = check({ ...request, warn: (each) => found.push([each]) }, runtime);
    found.push((await inspect?.(runtime)) ?? []);
  } catch (cause) {
    if (!(cause instanceof CompileError)) throw cause;
    found.push(cause.diagnostics);
  }
  return inSourceOrder(atChosenLevels(found.flat(), levels));
}

export function atChosenLevels(diagnostics: readonly Diagnostic[], levels: WarningLevels): Diagnostic[] {
  return withNotes(diagnostics).flatMap(([first, ...notes]) => {
    if (!first.code) return [first, ...notes];
    const level = levels[first.code] ?? WARNINGS[first.code];
    return level === 'off' ? [] : [{ ...first, severity: level }, ...notes];
  });
}
