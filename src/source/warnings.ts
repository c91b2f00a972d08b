/** The names of the warnings, and the choice among them. The launcher loads this, so it imports nothing. */

export type WarningLevel = 'off' | 'warning' | 'error';

/** Each warning with its usual level. `docs/check.md` is their manual. */
export const WARNINGS = {
  'undefined-label': 'warning',
  'undefined-function': 'warning',
  'unset-variable': 'warning',
  'unreachable-code': 'warning',
  'dropped-assignment': 'warning',
  'dropped-write': 'warning',
  'unresumed-generator': 'warning',
  'always-fails': 'warning',
  'always-error': 'warning',
  'pasted-character': 'warning',
  'mixed-line-ends': 'warning',
  'missing-end': 'warning',
  'untested-failure': 'off',
} as const satisfies Record<string, WarningLevel>;

export type WarningName = keyof typeof WARNINGS;

/** The levels that differ from the usual ones. */
export type WarningLevels = Readonly<Partial<Record<WarningName, WarningLevel>>>;
