/** Errors in the source of the runtime. A run reports all of them, each at its place. */
import type ts from 'typescript';

export interface Place {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

export interface Problem extends Place {
  readonly message: string;
}

/** What a failed build throws. */
export class SubsetError extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(({ path, line, column, message }) => `${path}:${line}:${column}: error: ${message}`).join('\n'));
    this.name = 'SubsetError';
  }
}

/** Abandons a statement or a declaration. It has no problem if it only follows from an earlier one. */
export class Rejection extends Error {
  constructor(readonly problem: Problem | null) {
    super(problem?.message);
  }
}

export function placeAt(file: ts.SourceFile, offset: number): Place {
  const { line, character } = file.getLineAndCharacterOfPosition(offset);
  return { path: file.fileName, line: line + 1, column: character + 1 };
}

export function placeOf(node: ts.Node): Place {
  return placeAt(node.getSourceFile(), node.getStart());
}

export function reject(node: ts.Node, message: string): never {
  throw new Rejection({ ...placeOf(node), message });
}

export class Problems {
  private readonly found = new Map<string, Problem>();
  /** Counts repeated problems too, so that a caller can tell whether its own work had any. */
  count = 0;

  add(problem: Problem): void {
    this.count++;
    this.found.set(`${problem.path}:${problem.line}:${problem.column}:${problem.message}`, problem);
  }

  /** Runs an action, and records its rejection if it has one. */
  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      if (error.problem) this.add(error.problem);
    }
  }

  throwIfAny(): void {
    if (this.found.size === 0) return;
    const inOrder = (left: Problem, right: Problem): number =>
      left.path.localeCompare(right.path) || left.line - right.line || left.column - right.column;
    throw new SubsetError([...this.found.values()].sort(inOrder));
  }
}
