const SHOWN_CHARACTERS = 60;

/** Where two texts part, in a line, or undefined if they are the same. */
export function firstDifference(expected: string, actual: string): string | undefined {
  if (expected === actual) return undefined;
  const [wanted, got] = [expected, actual].map((text) => text.split(/(?<=\n)/));
  let line = 0;
  while (wanted[line] === got[line]) line++;
  let column = 0;
  while (wanted[line]?.[column] === got[line]?.[column] && column < (wanted[line]?.length ?? 0)) column++;
  const from = Math.max(0, column - SHOWN_CHARACTERS / 2);
  const show = (text?: string) => (text ? JSON.stringify(text.slice(from, from + SHOWN_CHARACTERS)) : 'the end');
  return `line ${line + 1}: expected ${show(wanted[line])}, got ${show(got[line])}`;
}
