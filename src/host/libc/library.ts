/** The C library of a WebAssembly program, with the constants and layouts of glibc on 64-bit Linux. */
import { Exit } from '../system.ts';
import { fileFunctions } from './files.ts';
import { mathematicalFunctions } from './mathematics.ts';
import type { Import, Process } from './process.ts';
import { stdioFunctions } from './stdio.ts';
import { stdlibFunctions } from './stdlib.ts';
import { stringFunctions } from './strings.ts';
import { timeFunctions } from './time.ts';

const GROUPS = [fileFunctions, mathematicalFunctions, stdioFunctions, stdlibFunctions, stringFunctions, timeFunctions];

/** What the dynamic linker gives for a symbol that it cannot find. */
const MISSING_STATUS = 127;

/** A function that is missing is an error only when it is called. */
export function libraryFor(process: Process): (name: string) => Import {
  const functions = new Map(GROUPS.flatMap((group) => Object.entries(group(process))));
  return (name) => functions.get(name) ?? (() => {
    process.complain(`the C function ${name} is not available in WebAssembly`);
    throw new Exit(MISSING_STATUS, true);
  });
}
