/** The built-in names of SNOBOL4 that are no functions, and the keys that keep each sort of name apart. */
import { KEYWORDS } from '../../../../runtime/snobol4/keyword-table.ts';
import type { Glossary } from '../../../editing/outline.ts';

export const functionKey = (name: string): string => `${name}()`;
export const labelKey = (name: string): string => `:${name}`;

export const BUILTINS: Glossary = {
  ...Object.fromEntries(KEYWORDS.map(({ name }) => [`&${name}`, ''])),
  INPUT: 'Reading it gives the next line of standard input, or fails.',
  OUTPUT: 'Assigning to it writes a line to standard output.',
  TERMINAL: 'Reads and writes lines at the terminal.',
  ABORT: 'A pattern that makes the whole match fail.',
  ARB: 'A pattern that matches any string, the shortest first.',
  BAL: 'A pattern that matches any string that is not null and whose parentheses balance.',
  FAIL: 'A pattern that never matches, and so makes the matcher try the alternatives.',
  FENCE: 'A pattern that matches the null string, and makes the whole match fail if it is backed into.',
  REM: 'A pattern that matches the rest of the subject.',
  SUCCEED: 'A pattern that matches the null string, again each time that it is backed into.',
  ':RETURN': 'Returns from a function with the value of the variable of its name.',
  ':FRETURN': 'Returns from a function with failure.',
  ':NRETURN': 'Returns from a function with the variable whose name is its value.',
  ':END': 'Ends the program.',
  ':CONTINUE': 'After an error that SETEXIT caught, takes the failure goto of its statement.',
  ':SCONTINUE': 'After an error that SETEXIT caught, goes on at the place of the interruption.',
  ':ABORT': 'After an error that SETEXIT caught, ends the program with that error.',
};
