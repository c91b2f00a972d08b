import { testPrograms } from './harness.ts';

testPrograms(2);
