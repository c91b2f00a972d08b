/**
 * Y programs, each with a twin in C: loops over arrays that may overlap, narrow elements, reals, and integers that
 * wrap. Only statements have effects, since C leaves the order of operands open.
 */
import type { Form, Grammar, Kind } from './grammar.ts';

const long = (digits: string): Form => [digits, `${digits}L`];
const counting = (counter: string, most: string): string =>
  `for (${counter} = 1; ${counter} <= ${most}; ${counter} = ${counter} + 1)`;

/** Each power of two and its neighbours, which lie at the edges of every machine's immediates. */
const EDGES = Array.from({ length: 61 }, (_, at) => [-1n, 0n, 1n].map((step) => (4n << BigInt(at)) + step)).flat();

const KINDS: Record<string, Kind> = {
  V: { leaves: ['i', 'j', 'k', 'l', 'g', 'a[<At>]', 'b[<At>]'], others: ['table[<At>]', 'own[<At>]', 'far[<Far>]'] },
  // Subscripts. The counters m and n stay from 1 to 8.
  At: { leaves: ['1', 'm', 'n', 'm + 1', 'm + n'], others: ['(<I> & 15) + 1', '2 * n', '17 - m', '9 + m - n'] },
  Far: { leaves: ['m', '8 * m + n', '512 * m + 1', '5000 - n', 'm * n + 4096'], others: ['(<I> & 4095) + 1'] },
  Edge: { leaves: EDGES.map(String).map(long) },
  K: { leaves: [...['1', '0', '2', '3', '7', '8', '10', '255'].map(long), ['(-1)', '(-1L)'], ['(-6)', '(-6L)']] },
  B: {
    leaves: [
      '2047', '2048', '4095', '4097', '65536', '2147483647', '2147483648', '4294967295', '1099511627781',
      '6148914691236517205', '4611686018427387904', '9223372036854775807',
    ].map(long).concat(Array<Form>(6).fill('<Edge>'), '(-<Edge>)', '(-<Edge>)', '(~9223372036854775807)'),
  },
  Divisor: {
    leaves: ['3', '2', '7', '8', '10', '(-4)', '(-5)', '<B>', '<Edge>', '6', '25', '641', '1000003', '(-1000)'],
    others: ['((<I> & 1023) + 1)', '(-2 - (<I> & 7))'],
  },
  Count: { leaves: ['1', '3', '12', '31', '32', '56', '63'], others: ['(<I> & 63)'] },
  I: {
    leaves: ['<K>', '<V>', '<V>', '<B>', 'm', ['text[<At>]', '(long) text[<At>]']],
    others: [
      '(<I> + <I>)', '(<I> - <I>)', '(<I> * <I>)', '(<I> * <K>)', '(<I> + <B>)', '(<I> / <Divisor>)',
      '(<I> % <Divisor>)', '(<I> << <Count>)', '(<I> >> <Count>)', '(<I> & <I>)', '(<I> | <I>)', '(<I> & <B>)',
      '(-<I>)', '(~<I>)', '((<I> << 32) >> 32)', ['(<Test> + 0)', '(<Test> + 0L)'], 'least(<I>, <I>)', 'whole(<R>)',
      '(<I> * <B>)', '(<I> | <B>)', '(<B> - <I>)', '(<I> & ~<I>)', '((<I> >> <Count>) & <Edge>)', '(<I> + <I> * 8)',
      '((<I> << 56) >> 56)', '(<I> - <I> * <I>)', '(<V> * <V> + <V>)', 'c', 'sum(<A>, <At>)',
      'mix(<V>, <R>, <K>, <V>, <V>, <V>, <K>, <V>, <V>, <I>, <V>, x)', 'descend(<I> & 7, <I>)',
    ],
  },
  R: {
    leaves: ['0.5', 'x', 'y', '1.25', 'reals[<At>]'],
    others: [
      '(<R> + <R>)', '(<R> - <R>)', '(<R> * <R>)', '(<R> / 3.0)', '(-<R>)', '(<R> * (<I> % 100))', '(<I> + 0.5)',
      'sqrt(<R> * 0.0 + 2.0)', '(<R> / <R>)', '(<R> * <R> + <R>)', '(<R> / 4.0)', '(0.0 - <R>)', '(<R> * 1.0)',
      'blend(x, y, <R>, x, y, x, y, x, <R>, <K>)',
    ],
  },
  Test: {
    leaves: ['(<I> < <I>)', '(<I> == <K>)'],
    others: [
      '(<I> >= <I>)', ['(<I> ~= <I>)', '(<I> != <I>)'], '(<I> > <B>)', '(<I> <= <K>)', '(<R> < <R>)', '(<R> >= <I>)',
      '(<R> == <R>)', '(<R> <= <R>)', ['(<R> ~= <R>)', '(<R> != <R>)'], '((<I> & <Edge>) == 0)', '(<V> < 0)',
      '(<V> + <K> > <V>)', '(m < <K>)', '(m + <B> > n + <B>)', '(<V> % 2 == 1)',
    ],
  },
  C: { leaves: ['<Test>'], others: ['(<C> & <C>)', '(<C> | <C>)'] },
  // Statements that leave m and n alone.
  E: {
    leaves: ['{ }', '<V> = <I>;', '<V> = <I>;', 'show(<I>);'],
    others: [
      'i = i + <I>;', 'text[<At>] = <I>;', 'x = bound(<R>);', 'reals[<At>] = bound(<R>);', 'y = <I> % 1000;',
      'a[m + 1] = a[m] + <I>;', 'if (<C>) <Block>', 'if (<C>) <Block> else <Block>', 'if (<C>) j = <I>; else j = <I>;',
      'j = first(<I>, <I>, <A>, <A>);', 'i = second(<I>, <I>, <A>, <A>);', 'c = <I>;', 'k = k + m * <B>;',
      'l = l * 31 + <V>;', 'if (<V> > k) k = <V>;', 'if (<C>) x = y; else y = bound(x + 1.0);', 'x = x + reals[m];',
      '{ k = i; i = j; j = l; l = k; }', 'b[m] = b[m + 1] - a[m];', 'own[m + 2] = own[m] + own[m + 1];',
      'text[m + 1] = text[m] + <V>;', 'fill(<A>, <At>, <I>);', 'if (<V> < <K>) { if (<V> < <K>) k = <I>; l = l + 1; }',
      [
        'switch (<I> % 300) {\ncase -1, 100: <Block>\ncase 3..9, 255: <Block>\ncase -200..-7: <Block>\n}',
        'switch (<I> % 300) {\ncase -1: case 100: <Block> break;\ncase 3 ... 9: case 255: <Block> break;\n'
          + 'case -200 ... -7: <Block>\n}',
      ],
      [
        'switch (<I> & 7) {\ncase 0: <Block>\ncase 1, 2: <Block>\ncase 4..6: <Block>\ndefault: <Block>\n}',
        'switch (<I> & 7) {\ncase 0: <Block> break;\ncase 1: case 2: <Block> break;\ncase 4 ... 6: <Block> break;\n'
          + 'default: <Block>\n}',
      ],
    ],
  },
  // For loops with no calls, in which one trip may use what another has stored.
  Cell: { leaves: ['a[<Near>]', 'a[<Near>]', 'b[<Near>]', 'own[<Near>]', 'table[<Near>]', 'k', 'g'] },
  Near: { leaves: ['m', 'm', 'm + 1', 'm + 1', 'm + 2', '2 * m', '3', '9 - m'] },
  Step: {
    leaves: [
      '<Cell> = <Cell> + <Cell>;', '<Cell> = <Cell> - m * <K>;', '<Cell> = (<Cell> - <Cell>) % <Divisor>;',
      'if (<Cell> > <Cell>) <Cell> = m;', 'l = l * 3 + <Cell> / <Divisor>;', 'text[<Near>] = text[<Near>] + <Cell>;',
    ],
  },
  A: { leaves: ['a', 'b', 'table', 'own'] },
  Block: { leaves: ['{\n<E>\n}', '{\n<E>\n<E>\n}'] },
  Inner: {
    leaves: ['<E>', `${counting('n', '6')} <Block>`, 'for (n = 7; n > m; n = n - 1) <Block>'],
    others: [
      'if (<C>) break;', ['if (<C>) next;', 'if (<C>) continue;'], `${counting('n', 'm - 1')} <Block>`,
      '{ n = 1; while ((n < 8) & <Test>) { n = n + 1; <E> } }',
      ['{ n = 8; repeat { <E> n = n - 1; } until (n < 3) }', '{ n = 8; do { <E> n = n - 1; } while (n >= 3); }'],
    ],
  },
  S: {
    leaves: [
      '<E>', `${counting('m', '7')} {\n<E>\n<Inner>\n}`, `${counting('m', '(g & 3) + 2')} {\n<Inner>\n<E>\n}`,
      `${counting('m', '7')} { <Step> <Step> }`, `${counting('m', '(j & 3) + 4')} { <Step> <Step> <Step> }`,
    ],
    others: [
      'if (<C>) return (<I>);', 'for (m = 7; m > 1; m = m - 2) {\n<Inner>\n}',
      // These counters pass the end of a word, or come near it.
      '{ u = <B>; for (w = u - 3; w - u < 4; w = w + 1) { l = l + w * <K>; <E> } }',
      'for (w = 9223372036854775805; w > 0; w = w + 1) { k = k + w / <Divisor>; <E> }',
      'for (w = <I> % 9; w < <I> % 40; w = w + 3) { far[w * 5 + 60] = w * <B> + <V>; }',
    ],
  },
};

const BODY = `m = 1; n = 2; k = i - 1; l = 6; c = 200; x = 1.5; y = -2.0;
fuel = fuel - 1;
if (fuel < 0) return (i);
fill(own, 16, j);
<S>
<S>
<S>
show(i + 3 * k + 5 * l + c + whole(x) + whole(y) + sum(own, 16));
return (j + <I>);`;

const MAIN = `fuel = 20; g = 3;
for (m = 1; m <= 16; m = m + 1) { table[m] = m * m - 9; other[m] = 1000 - m; text[m] = 40 * m; reals[m] = m / 4.0; }
show(first(5, -3, table, other));
show(second(<B>, 11, other, other));
for (m = 1; m <= 16; m = m + 1) show(table[m] + 3 * other[m] + text[m] + whole(reals[m] * 64.0));
show(sum(far, 5000));
return (0);`;

const BOUND = 'if ((x < 1000000.0) & (x > -1000000.0)) return (x);\nreturn (1.0);';
const LEAST = 'if (i < j) return (i);\nreturn (j);';
const SUM = `j = 0;\n${counting('i', 'n')} j = j * 3 + a[i];\nreturn (j);`;
const FILL = `${counting('i', 'n')} a[i] = j + i;`;
const DESCEND = 'if (n < 1) return (j);\nif (n & 1) return (descend(n - 1, j * 5));\nreturn (n - descend(n - 1, j));';
/** These two take more arguments than any machine has registers for. */
const MIX = `for (; n > 1; n = n / 4096) l = l + (i * 3 + j) / (n | 2);
return (((((i * 3 + j) * 5 + k) * 7 + l) * 9 + m) * 11 + o * 13 + p * 17 + q * 19 + r * 23 + whole(x - y));`;
const BLEND = 'return (a - b + c * 2.0 - d + e * 0.5 - f + h * 3.0 - o + p * 5.0 + n);';

function procedure(name: string): string {
  const variables = 'integer i, j, a[], b[], k, l, m, n, u, w, own[16], second()\ncharacter c\nreal x, y';
  return `integer ${name}(i, j, a, b)\n${variables}\n${BODY}\nend`;
}

function twinProcedure(name: string): string {
  const variables = 'long k, l, m, n, u, w, own[17], c; double x, y;';
  return `long ${name}(long i, long j, long *a, long *b) {\n${variables}\n${BODY}\n}`;
}

const OWN = `module random
import printf, sqrt from "ylib.d"
integer g, fuel, table[16], other[16], far[5000]
character text[16]
real reals[16]
show(i)\ninteger i\nprintf(">%d\\n", i)\nend
real bound(x)\nreal x\n${BOUND}\nend
integer whole(x)\nreal x\nreturn (bound(x))\nend
integer least(i, j)\ninteger i, j\n${LEAST}\nend
integer sum(a, n)\ninteger a[], n, i, j\n${SUM}\nend
fill(a, n, j)\ninteger a[], n, i, j\n${FILL}\nend
integer descend(n, j)\ninteger n, j\n${DESCEND}\nend
integer mix(i, x, j, k, l, m, n, o, p, q, r, y)\ninteger i, j, k, l, m, n, o, p, q, r\nreal x, y\n${MIX}\nend
real blend(a, b, c, d, e, f, h, o, p, n)\nreal a, b, c, d, e, f, h, o, p\ninteger n\n${BLEND}\nend
${procedure('first')}
${procedure('second')}
integer main()\ninteger m\n${MAIN}\nend
end
`;

const TWIN = `int printf(const char *, ...);
double sqrt(double);
long g, fuel, table[17], other[17], far[5001], second(long, long, long *, long *);
unsigned char text[17];
double reals[17];
void show(long i) { printf(">%ld\\n", i); }
double bound(double x) { ${BOUND} }
long whole(double x) { return bound(x); }
long least(long i, long j) { ${LEAST} }
long sum(long *a, long n) { long i, j; ${SUM} }
void fill(long *a, long n, long j) { long i; ${FILL} }
long descend(long n, long j) { ${DESCEND} }
long mix(long i, double x, long j, long k, long l, long m, long n, long o, long p, long q, long r, double y) { ${MIX} }
double blend(double a, double b, double c, double d, double e, double f, double h, double o, double p, long n) {
${BLEND}
}
${twinProcedure('first')}
${twinProcedure('second')}
int main(void) { long m; ${MAIN} }
`;

export const Y: Grammar = { kinds: KINDS, depth: 6, program: [OWN, TWIN] };
