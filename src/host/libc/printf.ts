/** The formats of `printf`. Words and floats are taken from separate queues, as if they had come in registers. */
import { fail } from '../system.ts';
import type { Memory } from './memory.ts';
import { formatMagnitude, hasSign, type RealStyle } from './numerals.ts';

export type Variadic = readonly (bigint | number)[];

const CONVERSION = /%([-+ #0']*)(\*|\d*)(?:\.(\*|\d*))?(hh|h|ll|[lLqjzt]|)([diuoxXcspneEfFgGaA%])/g;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };
/** The text is made outside the program's memory, where its limit does not hold. */
const LONGEST_TEXT = 1 << 27;

interface Conversion {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly letter: string;
}

/** Of the integer that a modifier such as `l` stands for. */
export function bytesFor(modifier: string): number {
  return modifier === '' ? 4 : modifier === 'h' ? 2 : modifier === 'hh' ? 1 : 8;
}

export function format(memory: Memory, template: string, values: Variadic): string {
  const words = values.filter((value) => typeof value === 'bigint');
  const reals = values.filter((value) => typeof value === 'number');
  const word = () => words.shift() ?? 0n;
  const count = (text: string) => (text === '*' ? Number(BigInt.asIntN(32, word())) : Number(text));
  let text = '';
  let end = 0;

  function convert(conversion: Conversion, bytes: number): string {
    const { letter, precision } = conversion;
    switch (letter) {
      case '%':
        return '%';
      case 'c':
        return pad(conversion, '', String.fromCharCode(Number(word() & 0xffn)));
      case 's': {
        const address = Number(word());
        return pad(conversion, '', address ? memory.string(address, precision) : (precision ?? 6) < 6 ? '' : '(null)');
      }
      case 'p': {
        const address = BigInt.asUintN(64, word());
        return pad(conversion, '', address ? `0x${address.toString(16)}` : '(nil)');
      }
      case 'n':
        memory.putInteger(Number(word()), BigInt(text.length), bytes);
        return '';
      default:
        return letter in RADIXES ? integer(conversion, word(), 8 * bytes) : real(conversion, reals.shift() ?? 0);
    }
  }

  for (const match of template.matchAll(CONVERSION)) {
    const [whole, flags, widthText, precisionText, modifier, letter] = match;
    const width = count(widthText);
    const precision = precisionText === undefined ? -1 : count(precisionText);
    if (text.length + Math.max(Math.abs(width), letter === 's' ? 0 : precision) > LONGEST_TEXT) fail('EOVERFLOW');
    text += template.slice(end, match.index);
    end = match.index + whole.length;
    text += convert({
      flags: width < 0 ? `${flags}-` : flags,
      width: Math.abs(width),
      precision: precision < 0 ? undefined : precision,
      letter,
    }, bytesFor(modifier));
  }
  return text + template.slice(end);
}

function pad({ flags, width }: Conversion, prefix: string, body: string, allowsZeros = false): string {
  if (flags.includes('-')) return (prefix + body).padEnd(width);
  if (allowsZeros && flags.includes('0')) return prefix + body.padStart(width - prefix.length, '0');
  return (prefix + body).padStart(width);
}

function signFor(flags: string, isNegative: boolean): string {
  return isNegative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
}

function integer(conversion: Conversion, word: bigint, bits: number): string {
  const { flags, precision, letter } = conversion;
  const isSigned = letter === 'd' || letter === 'i';
  const value = isSigned ? BigInt.asIntN(bits, word) : BigInt.asUintN(bits, word);
  const alternate = flags.includes('#');
  let digits = (value === 0n ? '' : (value < 0n ? -value : value).toString(RADIXES[letter]));
  digits = digits.padStart(Math.max(precision ?? 1, alternate && letter === 'o' ? digits.length + 1 : 0), '0');
  const marksRadix = alternate && RADIXES[letter] === 16 && value !== 0n;
  const prefix = isSigned ? signFor(flags, value < 0n) : marksRadix ? `0${letter}` : '';
  return pad(conversion, prefix, letter === 'X' ? digits.toUpperCase() : digits, precision === undefined);
}

function real(conversion: Conversion, value: number): string {
  const { flags, precision, letter } = conversion;
  const style = letter.toLowerCase() as RealStyle;
  const prefix = signFor(flags, hasSign(value)) + (style === 'a' && Number.isFinite(value) ? '0x' : '');
  const magnitude = formatMagnitude(value, style, precision, flags.includes('#'));
  const text = pad(conversion, prefix, magnitude, Number.isFinite(value));
  return letter === style ? text : text.toUpperCase();
}
