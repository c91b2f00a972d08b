/**
 * Y programs, each with a twin in C: loops over arrays that may overlap, narrow elements, reals, and integers that
 * wrap. Only statements have effects, since C leaves the order of operands open.
 */
import type { Form, Grammar, Kind } from './grammar.ts';

const long = (digits: string): Form => [digits, `${digits}L`];
const counting = (counter: string, most: string): string =>
  `for (${counter} = 1; ${counter} <= ${most}; ${counter} = ${counter} + 1)`;

const KINDS: Record<string, Kind> = {
  V: { leaves: ['i', 'j', 'g', 'a[<At>]', 'b[<At>]'], others: ['table[<At>]'] },
  // A subscript. The counters m and n stay from 1 to 8.
  At: { leaves: ['1', 'm', 'n', 'm + 1', 'm + n'], others: ['(<I> & 15) + 1', '2 * n', '17 - m'] },
  K: { leaves: [...['1', '0', '2', '3', '7', '8', '10', '255'].map(long), ['(-1)', '(-1L)'], ['(-6)', '(-6L)']] },
  B: {
    leaves: [
      '2047', '2048', '4095', '4097', '65536', '2147483647', '2147483648', '4294967295', '1099511627781',
      '6148914691236517205', '4611686018427387904', '9223372036854775807',
    ].map(long),
  },
  Divisor: {
    leaves: ['3', '2', '7', '8', '10', '(-4)', '(-5)', '<B>'],
    others: ['((<I> & 1023) + 1)', '(-2 - (<I> & 7))'],
  },
  Count: { leaves: ['1', '3', '12', '31', '32', '56', '63'], others: ['(<I> & 63)'] },
  I: {
    leaves: ['<K>', '<V>', '<V>', '<B>', 'm', ['text[<At>]', '(long) text[<At>]']],
    others: [
      '(<I> + <I>)', '(<I> - <I>)', '(<I> * <I>)', '(<I> * <K>)', '(<I> + <B>)', '(<I> / <Divisor>)',
      '(<I> % <Divisor>)', '(<I> << <Count>)', '(<I> >> <Count>)', '(<I> & <I>)', '(<I> | <I>)', '(<I> & <B>)',
      '(-<I>)', '(~<I>)', '((<I> << 32) >> 32)', ['(<Test> + 0)', '(<Test> + 0L)'], 'least(<I>, <I>)', 'whole(<R>)',
    ],
  },
  R: {
    leaves: ['0.5', 'x', 'y', '1.25', 'reals[<At>]'],
    others: [
      '(<R> + <R>)', '(<R> - <R>)', '(<R> * <R>)', '(<R> / 3.0)', '(-<R>)', '(<R> * (<I> % 100))', '(<I> + 0.5)',
      'sqrt(<R> * 0.0 + 2.0)',
    ],
  },
  Test: {
    leaves: ['(<I> < <I>)', '(<I> == <K>)'],
    others: [
      '(<I> >= <I>)', ['(<I> ~= <I>)', '(<I> != <I>)'], '(<I> > <B>)', '(<I> <= <K>)', '(<R> < <R>)', '(<R> >= <I>)',
    ],
  },
  C: { leaves: ['<Test>'], others: ['(<C> & <C>)', '(<C> | <C>)'] },
  // Statements that leave m and n alone.
  E: {
    leaves: ['{ }', '<V> = <I>;', '<V> = <I>;', 'show(<I>);'],
    others: [
      'i = i + <I>;', 'text[<At>] = <I>;', 'x = bound(<R>);', 'reals[<At>] = bound(<R>);', 'y = <I> % 1000;',
      'a[m + 1] = a[m] + <I>;', 'if (<C>) <Block>', 'if (<C>) <Block> else <Block>', 'if (<C>) j = <I>; else j = <I>;',
      'j = first(<I>, <I>, <A>, <A>);', 'i = second(<I>, <I>, <A>, <A>);',
      [
        'switch (<I> & 7) {\ncase 0: <Block>\ncase 1, 2: <Block>\ncase 4..6: <Block>\ndefault: <Block>\n}',
        'switch (<I> & 7) {\ncase 0: <Block> break;\ncase 1: case 2: <Block> break;\ncase 4 ... 6: <Block> break;\n'
          + 'default: <Block>\n}',
      ],
    ],
  },
  A: { leaves: ['a', 'b', 'table'] },
  Block: { leaves: ['{\n<E>\n}', '{\n<E>\n<E>\n}'] },
  Inner: {
    leaves: ['<E>', `${counting('n', '6')} <Block>`, 'for (n = 7; n > m; n = n - 1) <Block>'],
    others: ['if (<C>) break;', ['if (<C>) next;', 'if (<C>) continue;']],
  },
  S: {
    leaves: ['<E>', `${counting('m', '7')} {\n<E>\n<Inner>\n}`, `${counting('m', '(g & 3) + 2')} {\n<Inner>\n<E>\n}`],
    others: ['if (<C>) return (<I>);', 'for (m = 7; m > 1; m = m - 2) {\n<Inner>\n}'],
  },
};

const BODY = `m = 1; n = 2; x = 1.5; y = -2.0;
fuel = fuel - 1;
if (fuel < 0) return (i);
<S>
<S>
<S>
show(i + whole(x));
return (j + <I>);`;

const MAIN = `fuel = 20; g = 3;
for (m = 1; m <= 16; m = m + 1) { table[m] = m * m - 9; other[m] = 1000 - m; text[m] = 40 * m; reals[m] = m / 4.0; }
show(first(5, -3, table, other));
show(second(<B>, 11, other, other));
for (m = 1; m <= 16; m = m + 1) show(table[m] + 3 * other[m] + text[m] + whole(reals[m] * 64.0));
return (0);`;

const BOUND = 'if ((x < 1000000.0) & (x > -1000000.0)) return (x);\nreturn (1.0);';
const LEAST = 'if (i < j) return (i);\nreturn (j);';

function procedure(name: string): string {
  return `integer ${name}(i, j, a, b)\ninteger i, j, a[], b[], m, n, second()\nreal x, y\n${BODY}\nend`;
}

function twinProcedure(name: string): string {
  return `long ${name}(long i, long j, long *a, long *b) {\nlong m, n; double x, y;\n${BODY}\n}`;
}

const OWN = `module random
import printf, sqrt from "ylib.d"
integer g, fuel, table[16], other[16]
character text[16]
real reals[16]
show(i)\ninteger i\nprintf(">%d\\n", i)\nend
real bound(x)\nreal x\n${BOUND}\nend
integer whole(x)\nreal x\nreturn (bound(x))\nend
integer least(i, j)\ninteger i, j\n${LEAST}\nend
${procedure('first')}
${procedure('second')}
integer main()\ninteger m\n${MAIN}\nend
end
`;

const TWIN = `int printf(const char *, ...);
double sqrt(double);
long g, fuel, table[17], other[17], second(long, long, long *, long *);
unsigned char text[17];
double reals[17];
void show(long i) { printf(">%ld\\n", i); }
double bound(double x) { ${BOUND} }
long whole(double x) { return bound(x); }
long least(long i, long j) { ${LEAST} }
${twinProcedure('first')}
${twinProcedure('second')}
int main(void) { long m; ${MAIN} }
`;

export const Y: Grammar = { kinds: KINDS, depth: 6, program: [OWN, TWIN] };
