import { extensions } from '../../generators/extensions.ts';
import { buildRuntime } from '../../generators/runtime.ts';
import { TARGETS } from '../../src/driver/options.ts';
import { BUILD_FOLDER } from '../folders.ts';

for (const target of TARGETS) buildRuntime(target, BUILD_FOLDER, extensions);
