/** Cuts a random program down to a few lines that still show a fault. */
import { checksumOf, parse } from './oracle.ts';

/** Whether the program is still one that the generator could have meant: it parses, and runs without a trap. */
function isSound(text: string): boolean {
  try {
    checksumOf(parse(text));
    return true;
  } catch {
    return false;
  }
}

/** A line, with the lines up to the closing brace if it opens one. */
function extent(lines: readonly string[], start: number): number {
  let [end, depth] = [start, 0];
  do depth += lines[end].split('{').length - lines[end].split('}').length;
  while (++end < lines.length && depth > 0);
  return end - start;
}

/** The prelude stays, and so do the lines that give locals their first values. */
export function shrink(text: string, showsFault: (text: string) => boolean): string {
  let lines = text.split('\n');
  const first = lines.findIndex((line) => /\bg0\(/.test(line));
  for (let before = Infinity; lines.length < before;) {
    before = lines.length;
    for (let at = lines.length - 1; at >= first; at--) {
      if (lines[at].endsWith('// setup') || lines[at].trim() === '}') continue;
      const fewer = lines.toSpliced(at, extent(lines, at));
      if (isSound(fewer.join('\n')) && showsFault(fewer.join('\n'))) lines = fewer;
    }
  }
  return lines.join('\n');
}

/** Runs a check that throws on a fault. Under `THAW_SHRINK=1`, the error then shows a small program. */
export function checkShrinking(text: string, check: (text: string) => void): void {
  const fails = (candidate: string) => {
    try {
      check(candidate);
      return false;
    } catch {
      return true;
    }
  };
  if (!process.env.THAW_SHRINK || !fails(text)) return check(text);
  const small = shrink(text, fails);
  console.error(small);
  check(small);
}
