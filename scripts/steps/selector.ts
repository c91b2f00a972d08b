import { buildSelector } from '../../generators/selector/build.ts';
import { TARGETS } from '../../src/driver/options.ts';
import { BUILD_FOLDER } from '../folders.ts';

for (const target of TARGETS) buildSelector(target, BUILD_FOLDER);
