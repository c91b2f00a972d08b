/** What a developer's build leaves out, to be quicker. */
import { type TargetName, TARGETS } from '../src/driver/options.ts';

/** The folders of `runtime/` that `THAW_WITHOUT` lists. */
export const OMITTED_FOLDERS: readonly string[] = process.env.THAW_WITHOUT?.split(',') ?? [];

/** Those that `THAW_TARGETS` lists, or all. */
export const BUILT_TARGETS: readonly TargetName[] = TARGETS.filter(
  (target) => process.env.THAW_TARGETS?.split(',').includes(target) ?? true,
);
