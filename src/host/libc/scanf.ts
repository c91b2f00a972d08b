/** The formats of `scanf`. */
import type { Memory } from './memory.ts';
import { parseInteger, parseReal } from './numerals.ts';
import { bytesFor } from './printf.ts';

export interface Characters {
  /** The next byte, or -1 at the end. */
  peek(): number;
  skip(): void;
}

const DIRECTIVE = /%(\*?)(\d*)(hh|h|ll|[lLqjzt]|)(\[\^?\]?[^\]]*\]|[^])|[^]/g;
const SPACE = /^[ \t-\r]$/;
const BASES: Readonly<Record<string, number>> = { d: 10, u: 10, i: 0, o: 8, x: 16, X: 16, p: 16 };

// Each matches every start of a numeral, since only one character can be looked at before it is taken.
const INTEGER_STARTS: Readonly<Record<number, RegExp>> = {
  0: /^[-+]?(0x[\da-f]*|0[0-7]*|[1-9]\d*)?$/i,
  8: /^[-+]?[0-7]*$/,
  10: /^[-+]?\d*$/,
  16: /^[-+]?(0x)?[\da-f]*$/i,
};
const REAL_START = new RegExp(`^[-+]?(${[
  '\\.?', '(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d*)?', '0x[\\da-f]*\\.?[\\da-f]*(p[-+]?\\d*)?',
  'i|in|inf|infi|infin|infini|infinit|infinity', 'n|na|nan',
].join('|')})$`, 'i');

/** For `[...]`. */
function setOf(brackets: string): (character: string) => boolean {
  const isNegated = brackets[1] === '^';
  const ranges = [...brackets.slice(isNegated ? 2 : 1, -1).matchAll(/([^])(?:-([^]))?/g)];
  return (character) => ranges.some(([, from, to = from]) => character >= from && character <= to) !== isNegated;
}

class Scanner {
  private taken = 0;

  constructor(private readonly memory: Memory, private readonly input: Characters) {}

  /** The longest text of at most `most` characters, each of which is accepted after those before it. */
  take(most: number, accepts: (character: string, before: string) => boolean): string {
    let text = '';
    while (text.length < most && this.input.peek() >= 0) {
      const character = String.fromCharCode(this.input.peek());
      if (!accepts(character, text)) break;
      text += character;
      this.input.skip();
    }
    this.taken += text.length;
    return text;
  }

  skipSpace(): void {
    this.take(Infinity, (character) => SPACE.test(character));
  }

  /** Reads one item, and gives the way to store it, or undefined if the input does not match. */
  item(letter: string, width: number, modifier: string): ((address: number) => void) | undefined {
    const { memory } = this;
    if (letter === 'n') return (address) => memory.putInteger(address, BigInt(this.taken), bytesFor(modifier));
    if (letter === 'c') {
      const text = this.take(width || 1, () => true);
      return text ? (address) => memory.put(address, text) : undefined;
    }
    const most = width || Infinity;
    if (letter[0] !== '[') this.skipSpace();
    if (letter === 's' || letter[0] === '[') {
      const text = this.take(most, letter === 's' ? (character) => !SPACE.test(character) : setOf(letter));
      return text ? (address) => memory.putString(address, text) : undefined;
    }
    const numeral = (start: RegExp) => this.take(most, (character, before) => start.test(before + character));
    if (letter in BASES) {
      const [base, bytes] = [BASES[letter], letter === 'p' ? 8 : bytesFor(modifier)];
      const { value, length } = parseInteger(numeral(INTEGER_STARTS[base]), base, /[di]/.test(letter));
      return length ? (address) => memory.putInteger(address, value, bytes) : undefined;
    }
    const { value, length } = parseReal(/[aefg]/i.test(letter) ? numeral(REAL_START) : '');
    return length ? (address) => memory.view[modifier ? 'setFloat64' : 'setFloat32'](address, value, true) : undefined;
  }
}

/** Gives the count of items that were stored, or -1 if the input ended before the first. */
export function scan(memory: Memory, input: Characters, template: string, addresses: number[]): number {
  const scanner = new Scanner(memory, input);
  let stored = 0;
  const stop = () => (stored === 0 && input.peek() < 0 ? -1 : stored);
  for (const [directive, suppressed, width, modifier, letter] of template.matchAll(DIRECTIVE)) {
    if (SPACE.test(directive) || letter === '%') scanner.skipSpace();
    if (SPACE.test(directive)) continue;
    if (letter === undefined || letter === '%') {
      if (scanner.take(1, (character) => character === directive[0]) === '') return stop();
      continue;
    }
    const store = scanner.item(letter, Number(width), modifier);
    if (!store) return stop();
    if (suppressed) continue;
    store(addresses.shift() ?? 0);
    if (letter !== 'n') stored++;
  }
  return stored;
}
