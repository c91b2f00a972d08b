/** A whole SNOBOL4 program, as `load.ts` and Snocone's parser give it to the translation. */
import type { Statement } from '../../../runtime/snobol4/syntax/tree.ts';
import type { Diagnostic } from '../../source/diagnostic.ts';
import type { Position } from '../../source/source.ts';

export type DialectName = 'snobol4' | 'spitbol';

export interface NumberedStatement {
  readonly statement: Statement;
  /** What &STNO is while it runs. Numbers rise, with gaps where the dialect counts something that is not here. */
  readonly number: number;
  /** Under -NOFAIL, a failure with no conditional goto is an error. */
  readonly mustSucceed: boolean;
  /** Under -ERRORS, a statement that did not compile keeps only its label, and to reach it is an error. */
  readonly faulty?: boolean;
}

export interface Program {
  readonly dialect: DialectName;
  /** No label is defined twice. The last statement is labelled END, and has no body and no goto. */
  readonly statements: readonly NumberedStatement[];
  /** The index of the statement to run first, which END may name. */
  readonly start: number;
  /** The first value of &CASE: whether names were being folded at the end of the text. */
  readonly foldsCase: boolean;
  /** False if the text ended under -PLUSOPS 0. */
  readonly plusOperators: boolean;
  /** Whether INPUT reads `data`, the text after the END line, in place of standard input. */
  readonly readsData: boolean;
  readonly data: string;
  /** HOST(3). The words of `argv` before it are the flags of `thaw snobol4` or `thaw spitbol`, and the files. */
  readonly firstArgument: number;
  /** The errors that -ERRORS let pass. */
  readonly warnings?: readonly Diagnostic[];
  /** The place of a node's `at`. */
  position(at: number): Position;
}
