/** The start of a program. */
import { onOutOfMemory, onStackOverflow } from '../heap/exhaustion.ts';
import { reportPlaces } from '../program/places.ts';
import { argumentAt, argumentCount } from '../start/arguments.ts';
import type { Values } from '../values/arrays.ts';
import { listPut } from '../values/lists.ts';
import type { List } from '../values/lists.ts';
import { emptyArray } from './arrays.ts';
import { raise } from './errors.ts';
import { nameClasses } from './types.ts';

export function begin(classNames: Values): void {
  onStackOverflow(raiseStackOverflow);
  onOutOfMemory(raiseOutOfMemory);
  reportPlaces();
  nameClasses(classNames);
}

function raiseStackOverflow(): void {
  raise('stack overflow: calls are nested too deeply');
}

function raiseOutOfMemory(_forString: boolean): void {
  raise('out of memory');
}

/** @types result = new:List; new:List.element = string */
export function programArguments(): List {
  const array = emptyArray();
  for (let index = 1; index < argumentCount; index++) listPut(array, argumentAt(index));
  return array;
}
