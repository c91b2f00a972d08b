/** The variadic functions of the C library that can be given a float, so that a program need not point them out. */
import type { Signature } from './ir.ts';

/** By the count of parameters that each names. */
const FUNCTIONS: readonly (readonly string[])[] = [
  [],
  ['printf', 'wprintf', 'warn', 'warnx'],
  ['fprintf', 'dprintf', 'sprintf', 'asprintf', 'fwprintf', 'obstack_printf', 'syslog', 'err', 'errx'],
  ['snprintf', 'swprintf', 'strfmon', 'error'],
  ['strfmon_l'],
  ['error_at_line'],
];

/** What the signature of a call says of a symbol, unless the program has stated it. */
export function variadicOf(symbol: string, stated?: number): Pick<Signature, 'variadic'> {
  const variadic = stated ?? FUNCTIONS.findIndex((names) => names.some((name) => symbol === `c.${name}`));
  return variadic < 0 ? {} : { variadic };
}
