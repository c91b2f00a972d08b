import { extensions } from '../../generators/extensions.ts';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { buildRuntime } from '../../generators/runtime.ts';
import { SubsetError } from '../../generators/subset/problems.ts';
import { BUILD_FOLDER } from '../folders.ts';

try {
  for (const target of BUILT_TARGETS) buildRuntime(target, BUILD_FOLDER, extensions);
} catch (cause) {
  if (!(cause instanceof SubsetError)) throw cause;
  console.error(cause.message);
  process.exitCode = 1;
}
