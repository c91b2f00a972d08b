/**
 * Gathers the errors of a phase that goes on after each. A phase ends with `settle`, so no later one ever sees a tree
 * with holes, and one mistake is never reported in the words of two phases.
 */
import { CompileError, type Diagnostic, error, inSourceOrder, note, withNotes } from './diagnostic.ts';
import type { Position } from './source.ts';

export const MOST_ERRORS = 50;
export const GIVING_UP = note('there may be more errors');

export class Faults {
  /** Each error with its notes. */
  private readonly found: Diagnostic[][] = [];

  get count(): number {
    return this.found.length;
  }

  /** Throws them all once there are too many. */
  add(diagnostics: readonly Diagnostic[]): void {
    for (const group of withNotes(diagnostics.filter((each) => each !== GIVING_UP))) {
      if (this.found.push(group) < MOST_ERRORS) continue;
      throw new CompileError([...inSourceOrder(this.found.flat()), GIVING_UP]);
    }
  }

  report(message: string, at: Position, ...notes: Diagnostic[]): void {
    this.add([error(message, at), ...notes]);
  }

  /** For a lexer. One error is enough for a line: a pair of curly quotes is one mistake. */
  reportOnce(message: string, at: Position): void {
    if (!this.hasBetween(at, at)) this.report(message, at);
  }

  /** Undefined if the work was rejected. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (cause) {
      this.add(this.diagnosticsOf(cause));
      return undefined;
    }
  }

  /** Takes what the parser of a construct threw. If the construct already holds an error, this is likely its echo. */
  caught(cause: unknown, start: Position): void {
    const diagnostics = this.diagnosticsOf(cause);
    if (!this.hasBetween(start, diagnostics[0].at ?? start)) this.add(diagnostics);
  }

  /** Where braces do not pair, a parser cannot know where it is after its first error. `count` is an earlier one. */
  keepFirstAfter(count: number): void {
    this.found.splice(count + 1);
  }

  settle(): void {
    if (this.found.length > 0) throw this.together();
  }

  together(): CompileError {
    return new CompileError(inSourceOrder(this.found.flat()));
  }

  private diagnosticsOf(cause: unknown): readonly Diagnostic[] {
    if (cause instanceof CompileError && this.found.length < MOST_ERRORS) return cause.diagnostics;
    throw cause;
  }

  private hasBetween(first: Position, last: Position): boolean {
    return this.found.some(([{ at }]) => at?.source === first.source && at.line >= first.line && at.line <= last.line);
  }
}

/** What a token means to a parser that looks for its footing. Nothing is skipped past a `barrier`. */
export type Landmark = 'opening' | 'closing' | 'separator' | 'barrier' | undefined;

/**
 * Where the statement ends that starts at one index and was rejected at another: at a separator or a closing brace
 * that is outside the statement's own braces, or else at a barrier.
 */
export function endOfFaulty(start: number, rejected: number, landmarkAt: (index: number) => Landmark): number {
  for (let index = start, depth = 0; ; index++) {
    const landmark = landmarkAt(index);
    const isBoundary = landmark === 'barrier' || (depth === 0 && (landmark === 'separator' || landmark === 'closing'));
    if (isBoundary && index >= rejected) return index;
    if (landmark === 'opening') depth++;
    if (landmark === 'closing' && depth > 0) depth--;
  }
}

export function bracesPair(landmarks: readonly Landmark[]): boolean {
  const count = (wanted: Landmark) => landmarks.filter((landmark) => landmark === wanted).length;
  return count('opening') === count('closing');
}
