/** The folders of `runtime/` that `THAW_WITHOUT` lists. Leaving a language out makes a developer's builds quicker. */
export const OMITTED_FOLDERS: readonly string[] = process.env.THAW_WITHOUT?.split(',') ?? [];
