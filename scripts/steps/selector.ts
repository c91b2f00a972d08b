import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { buildSelector } from '../../generators/selector/build.ts';
import { BUILD_FOLDER } from '../folders.ts';

for (const target of BUILT_TARGETS) if (target !== 'wasm') buildSelector(target, BUILD_FOLDER);
