/** What those who know other languages write, and what Summer has for it. */

const ADVICE: readonly (readonly [spellings: readonly string[], advice: string])[] = [
  [['=='], "'equal' is written =."],
  [['!=', '<>'], "'not equal' is written ~=."],
  [['&&', 'and'], "'and' is written &."],
  [['or'], "'or' is written |."],
  [['!', 'not'], "'not' is written ~."],
  [['+:=', '-:=', '+=', '-=', '++', '--'], 'An assignment is written in full, as in n := n + 1.'],
  [['mod'], 'There is no remainder, but % divides integers: a - a % b * b.'],
  [['begin'], 'A block stands between ( and ).'],
  [['print', 'write'], "Summer writes with put, as in put(x, '\\n')."],
  [['read'], 'Summer reads a line with get.'],
  [['true', 'false'], 'Summer has no truth values: an expression succeeds or fails.'],
  [['nil', 'null'], 'The value of a new variable is undefined.'],
  [['break', 'continue'], 'Only a return, or the failure of its test or its body, leaves a loop.'],
];

/** A line of advice to add to a message, or nothing. */
export function adviceOn(spelling: string): string {
  const found = ADVICE.find(([spellings]) => spellings.includes(spelling));
  return found ? `\n${found[1]}` : '';
}
