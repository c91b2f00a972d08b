import { testReadingBack } from './harness.ts';

testReadingBack();
