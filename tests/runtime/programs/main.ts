/** All the test programs in one executable. The first argument chooses. */
import { argumentAt } from '../../../runtime/start/arguments.ts';
import { storeWithoutBarrier, testCollector } from './collector.ts';
import { testEndings } from './endings.ts';
import { testFiles } from './files.ts';
import { testStrings } from './strings.ts';
import { testStructures } from './structures.ts';
import { testVectors } from './vectors.ts';

export function main(): void {
  const choice = argumentAt(1);
  if (choice === 'strings') testStrings();
  else if (choice === 'vectors') testVectors();
  else if (choice === 'structures') testStructures();
  else if (choice === 'collector') testCollector();
  else if (choice === 'unbarriered') storeWithoutBarrier();
  else if (choice === 'files') testFiles();
  else testEndings();
}
