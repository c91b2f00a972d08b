/** The start of an Icon program. */
import type { i64 } from '../../machine.ts';
import { argumentAt, argumentCount } from '../../start/arguments.ts';
import { emptyList, listPut } from '../../values/lists.ts';
import type { List } from '../../values/lists.ts';
import { catchErrors, installErrorHooks, runError } from '../errors.ts';
import { MISSING_MAIN } from './faults.ts';

export function startProgram(catches: i64): void {
  installErrorHooks();
  if (catches !== 0) catchErrors();
}

/** @types result = new:List; new:List.element = string */
export function commandArguments(): List {
  const list = emptyList();
  for (let index = 1; index < argumentCount; index++) listPut(list, argumentAt(index));
  return list;
}

export function missingMain(): never {
  runError(MISSING_MAIN);
}
