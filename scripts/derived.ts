/** `npm run derived -- TARGET` prints the selection rules that the laws give for a target. */
import { printDerived } from '../generators/selector/print.ts';
import { describeTarget } from '../src/targets/targets.ts';

process.stdout.write(printDerived(describeTarget(process.argv[2] ?? 'x86-64')));
