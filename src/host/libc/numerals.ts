/**
 * Between numbers and their text, as C has it. A real is written from its exact value, and a tie goes to the even
 * digit, where JavaScript's own methods would round it up.
 */

const FRACTION_BITS = 52;
const LEAST_EXPONENT = -1074;
/** No real has a digit but 0 this far after its point, or after its first digit. */
const MOST_DIGITS = 1100;

const bits = new DataView(new ArrayBuffer(8));

export function hasSign(real: number): boolean {
  bits.setFloat64(0, real);
  return bits.getInt8(0) < 0;
}

/** The magnitude of a finite real is `mantissa * 2 ** exponent`. */
export function decompose(real: number): { mantissa: bigint; exponent: number } {
  bits.setFloat64(0, Math.abs(real));
  const biased = bits.getUint16(0) >> 4;
  const fraction = BigInt.asUintN(FRACTION_BITS, bits.getBigUint64(0));
  if (biased === 0) return { mantissa: fraction, exponent: LEAST_EXPONENT };
  return { mantissa: fraction | (1n << BigInt(FRACTION_BITS)), exponent: biased - 1 + LEAST_EXPONENT };
}

function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const excess = 2n * (dividend - quotient * divisor) - divisor;
  return excess > 0n || (excess === 0n && (quotient & 1n) === 1n) ? quotient + 1n : quotient;
}

/** The digits of the integer nearest to `|real| * 10 ** scale`. */
function scaledDigits(real: number, scale: number): string {
  if (scale > MOST_DIGITS) return scaledDigits(real, MOST_DIGITS) + '0'.repeat(scale - MOST_DIGITS);
  const { mantissa, exponent } = decompose(real);
  const part = (twos: number, tens: number) => (10n ** BigInt(Math.max(tens, 0))) << BigInt(Math.max(twos, 0));
  return roundedQuotient(mantissa * part(exponent, scale), part(-exponent, -scale)).toString();
}

/** The first digit stands for `10 ** exponent`. */
function significantDigits(real: number, count: number): { digits: string; exponent: number } {
  if (real === 0) return { digits: '0'.repeat(count), exponent: 0 };
  // The estimate is never too high, and rounding may carry into one more digit.
  for (let exponent = Math.floor(Math.log10(Math.abs(real)) - 1e-9); ; exponent++) {
    const digits = scaledDigits(real, count - 1 - exponent);
    if (digits.length <= count) return { digits, exponent };
  }
}

function withPoint(digits: string, decimals: number, keepsPoint: boolean): string {
  const padded = digits.padStart(decimals + 1, '0');
  const point = padded.length - decimals;
  return decimals > 0 || keepsPoint ? `${padded.slice(0, point)}.${padded.slice(point)}` : padded;
}

function exponentSuffix(letter: string, exponent: number, width: number): string {
  return `${letter}${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(width, '0')}`;
}

function general(real: number, count: number, alternate: boolean): string {
  const { digits, exponent } = significantDigits(real, count);
  const isFixed = exponent >= -4 && exponent < count;
  const whole = withPoint(digits, count - 1 - (isFixed ? exponent : 0), true);
  let end = whole.length;
  while (!alternate && whole[end - 1] === '0') end--;
  if (!alternate && whole[end - 1] === '.') end--;
  return whole.slice(0, end) + (isFixed ? '' : exponentSuffix('e', exponent, 2));
}

function hexadecimal(real: number, precision: number | undefined, alternate: boolean): string {
  const { mantissa, exponent } = decompose(real);
  const all = FRACTION_BITS / 4;
  const decimals = precision ?? mantissa.toString(16).padStart(all + 1, '0').slice(1).replace(/0+$/, '').length;
  const kept = Math.min(decimals, all);
  const digits = roundedQuotient(mantissa, 1n << BigInt(4 * (all - kept))).toString(16) + '0'.repeat(decimals - kept);
  return withPoint(digits, decimals, alternate) + exponentSuffix('p', real === 0 ? 0 : exponent + FRACTION_BITS, 1);
}

export type RealStyle = 'e' | 'f' | 'g' | 'a';

/** The magnitude, as that conversion of `printf` writes it, but for the `0x` of `%a`. `alternate` is the flag `#`. */
export function formatMagnitude(real: number, style: RealStyle, precision?: number, alternate = false): string {
  if (!Number.isFinite(real)) return Number.isNaN(real) ? 'nan' : 'inf';
  const decimals = precision ?? 6;
  switch (style) {
    case 'f':
      return withPoint(scaledDigits(real, decimals), decimals, alternate);
    case 'e': {
      const { digits, exponent } = significantDigits(real, decimals + 1);
      return withPoint(digits, decimals, alternate) + exponentSuffix('e', exponent, 2);
    }
    case 'g':
      return general(real, Math.max(decimals, 1), alternate);
    case 'a':
      return hexadecimal(real, precision, alternate);
  }
}

/** `real * 2 ** exponent`, rounded once. */
export function scaleByTwos(real: number, exponent: number): number {
  if (real === 0 || !Number.isFinite(real)) return real;
  const parts = decompose(real);
  return Math.sign(real) * nearestReal(parts.mantissa, parts.exponent + exponent);
}

/** To `mantissa * 2 ** exponent`. */
function nearestReal(mantissa: bigint, exponent: number): number {
  const top = exponent + mantissa.toString(2).length;
  if (mantissa === 0n || top < LEAST_EXPONENT) return 0;
  const lowest = Math.max(top - FRACTION_BITS - 1, LEAST_EXPONENT, exponent);
  const rounded = Number(roundedQuotient(mantissa, 1n << BigInt(lowest - exponent)));
  const half = Math.trunc(lowest / 2);
  return rounded * 2 ** half * 2 ** (lowest - half);
}

/** `length` is that of the numeral with the space before it, or 0 if there is none. */
export interface Parsed<Value> {
  readonly value: Value;
  readonly length: number;
  readonly isOutOfRange?: boolean;
}

const SIGN = /^[ \t-\r]*([-+]?)/;
const DECIMAL = /^(\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([-+]?\d+))?/i;
const SPECIAL = /^(?:(inf(?:inity)?)|nan(?:\(\w*\))?)/i;

function parseMagnitude(text: string): Parsed<number> | undefined {
  const finite = (value: number, { length }: string, digits: string) =>
    ({ value, length, isOutOfRange: value === Infinity || (value === 0 && /[^0.]/.test(digits)) });
  const hex = HEXADECIMAL.exec(text);
  if (hex) {
    const [numeral, whole, fraction, exponent = '0'] = hex;
    const value = nearestReal(BigInt(`0x${whole}${fraction}`), Number(exponent) - 4 * fraction.length);
    return finite(value, numeral, whole + fraction);
  }
  const decimal = DECIMAL.exec(text);
  if (decimal) return finite(Number(decimal[0]), decimal[0], decimal[1]);
  const special = SPECIAL.exec(text);
  return special ? { value: special[1] ? Infinity : NaN, length: special[0].length } : undefined;
}

export function parseReal(text: string): Parsed<number> {
  const [{ length }, sign] = SIGN.exec(text)!;
  const parsed = parseMagnitude(text.slice(length));
  if (!parsed) return { value: 0, length: 0 };
  return { ...parsed, value: sign === '-' ? -parsed.value : parsed.value, length: length + parsed.length };
}

/** As `strtol` or `strtoul`. With a base of 0, the prefix tells. */
export function parseInteger(text: string, givenBase: number, isSigned: boolean): Parsed<bigint> {
  const [{ length: start }, sign] = SIGN.exec(text)!;
  const hasPrefix = (givenBase === 0 || givenBase === 16) && /^0x[\da-f]/i.test(text.slice(start, start + 3));
  const base = hasPrefix ? 16 : givenBase || (text[start] === '0' ? 8 : 10);
  const most = isSigned ? 2n ** 63n - (sign === '-' ? 0n : 1n) : 2n ** 64n - 1n;
  let [size, end] = [0n, hasPrefix ? start + 2 : start];
  for (; end < text.length && parseInt(text[end], 36) < base; end++) {
    if (size <= most) size = size * BigInt(base) + BigInt(parseInt(text[end], 36));
  }
  if (size > most) return { value: isSigned && sign === '-' ? -most : most, length: end, isOutOfRange: true };
  return { value: sign === '-' ? -size : size, length: end === start ? 0 : end };
}
