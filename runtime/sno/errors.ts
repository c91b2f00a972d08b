/** Run-time errors, each of which ends the program. */
import { standardError } from '../io/file.ts';
import { writeLine, writeString } from '../io/output.ts';
import { writePlace } from '../program/places.ts';
import { exitProgram } from '../start/exit.ts';

const ERROR_STATUS = 1;

export function raise(message: string): never {
  writePlace();
  writeString(standardError, 'error: ');
  writeLine(standardError, message);
  exitProgram(ERROR_STATUS);
}

export function raiseMisnamed(name: string, expected: string): never {
  raise(`there is no ${expected} '${name}'`);
}

export function raiseStackOverflow(): void {
  raise('function calls are nested too deeply');
}

export function raiseOutOfMemory(_forString: boolean): void {
  raise('out of memory');
}
