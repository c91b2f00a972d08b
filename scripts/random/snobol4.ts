/**
 * SNOBOL4 programs that are rich in patterns, in failure, in conversions, in aliasing through names and indirection,
 * and in integers near the ends of a word. They suit both dialects, and each ends.
 */
import type { Grammar, Kind } from './grammar.ts';

/** Keeps a string from doubling for ever. */
const CUT = (name: string): string => `\n\t${name} = GT(SIZE(${name}), 16) 'cut'`;

const KINDS: Record<string, Kind> = {
  // Variables that hold integers and strings.
  V: { leaves: ['I', 'J', 'G', 'N(R)'], others: ['A[<K>]', 'T[<X>]', "$'J'", '$NAME', 'ITEM(B, <K>)', 'N(Q)'] },
  W: { leaves: ['S', 'U', 'H', 'TEXT(R)'], others: ["$'U'", 'WORDS[<K>]', 'TEXT(Q)', "$('' 'H')"] },
  F: { leaves: ['PLAIN', 'FIRST', 'SECOND'] },
  K: { leaves: ['1', '2', '0', '3', "'2'"], others: ['SIZE(<S>)', 'REMDR(SIZE(<I>), 4)'] },
  B: { leaves: ['2147483647', '4294967296', '4611686018427387904', '9223372036854775807', '3037000500'] },
  I: {
    leaves: ['<K>', '<V>', '<V>', '<K>', '-7'],
    others: [
      '(<I> + <I>)', '(<I> - <I>)', '(<I> + 1)', '(<I> * <K>)', 'REMDR(<I>, 7)', 'REMDR(<B> - <K>, 1000)', '(<I> / 4)',
      '(<B> / (<K> + 2))', '(<B> - <K>)', '(<I> / (<K> + 1))', '(-(<I>))', '(+(<I>))', '(<K> ** 2)', '(<C> <I>)',
      '(<C> <I>, <I>)', '<F>(<I>, <S>)', "APPLY('<F>', <I>, <S>)", "CONVERT(<N>, 'INTEGER')", "(<K> '1')",
      '(<V> = <I>)', "EVAL('I + 1')",
    ],
  },
  N: {
    leaves: ['0.5', '<K>'],
    others: ['(<N> + 0.25)', '(<K> * 1.5)', "(<K> + '2.5')", '(<N> - <K>)', '(<K> / 4.0)'],
  },
  Z: { leaves: ["'an'", "'b '", '&LCASE'], others: ["(<S> 'e')"] },
  S: {
    leaves: ["'a'", '<W>', '<W>', "'banana'", "''", "'to be (or) not'"],
    others: [
      '(<S> <S>)', "(<S> '-' <I>)", 'DUPL(<S>, 2)', "REPLACE(<S>, 'ab', 'xy')", 'REVERSE(<S>)', 'TRIM(<S>)',
      "LPAD(<S>, <K> * 2, '.')", 'RPAD(<I>, 3)', 'SUBSTR(<S>, <K> + 1, 2)', '(<C> <S>)', '(<C> <S>, <S>)', "(<N> 'r')",
      'DATATYPE(<X>)',
    ],
  },
  X: { leaves: ['<K>', '<S>', '<I>', '<N>'] },
  C: {
    leaves: ['LT(<I>, <I>)'],
    others: [
      'EQ(<I>, <I>)', 'GE(<N>, <I>)', 'IDENT(<X>, <X>)', 'DIFFER(<X>)', 'LGT(<S>, <S>)', 'INTEGER(<X>)', '(~<C>)',
      '(<C> <C>)', '(?<I>)', 'LEQ(<S>, <S>)',
    ],
  },
  P: {
    leaves: ["'a'", "'an'", 'LEN(<K>)', 'ARB', 'REM', 'SPAN(<Z>)', 'BREAK(<Z>)', 'ANY(<Z>)'],
    others: [
      '(<P> <P>)', '(<P> <P> <P>)', '(<P> | <P>)', '(<P> | <P> | <P>)', '(<P> . <W>)', '(<P> $ <W>)', '(<P> @J)',
      '(<P> . <W> <P>)', 'ARBNO(LEN(1) <P>)', 'NOTANY(<Z>)', 'BREAKX(<Z>)', 'POS(<K>)', 'RPOS(<K>)', 'TAB(<K>)',
      'RTAB(<K>)', 'BAL', '(<P> FENCE)', '(<P> | ABORT)', '(<P> $ U *U)', '*<W>', 'LEN(*SIZE(U))', '(LEN(1) *PAT)',
      '(<P> *GT(SIZE(S), <K>))', '<S>', '(<P> $ H *NOTE(H))',
    ],
  },
  M: { leaves: ['<P>', '<P>', 'PAT'], others: ['PAT . <W>', '<P> PAT', '<P> <P>', 'POS(0) <P>', '<P> RPOS(0)'] },
  E: {
    leaves: ['', "\tOUTPUT = '>' <X>", '\tSHOW()'],
    others: [
      "\tOUTPUT = '>' <I> ' ' <S>", '\t<V> = <I>', '\t<V> = <I>', '\t<W> = SUBSTR(RPAD(<S>, 5), 1, 5)',
      `\tU = U <S>${CUT('U')}`, `\tS <M> = <S>${CUT('S')}`, `\tH ? <M> =${CUT('H')}`,
      "\t<S> <M>\t:F(L@@)\n\tOUTPUT = '>matched ' S U H J\nL@@",
      "\t'banana band' <M>\t:F(L@@)\n\tOUTPUT = '>matched ' S U H J\nL@@", '\tPAT = <P>', '\t<C>\t:S(L@@)\n<E>\nL@@',
      '\t<C>\t:S(T@@)F(F@@)\nT@@\n<E>\n\t:(L@@)\nF@@\n<E>\nL@@',
      '\tK@@ = 0\nL@@\n<E>\n<E>\n\tK@@ = LT(K@@, 2) K@@ + 1\t:S(L@@)',
      "\tK@@ = 0\nL@@\tK@@ = LT(K@@, 4) K@@ + 1\t:F(X@@)\n\tS <M> = '.'\t:S(L@@)\nX@@",
      "\t:($('D@@.' REMDR(SIZE(S), 2)))\nD@@.0\n<E>\nD@@.1", '\tNAME = .<V>', '\tQ = R', '\tQ = COPY(R)', '\tB = A',
      '\tB = COPY(A)', '\t&ANCHOR = 1 - &ANCHOR', '\t<F>(<I>, <S>)', '\tCELL(<K>) = <I>',
      "\t:<CODE(' J = J + 1 :(L@@)')>\nL@@",
    ],
  },
  // What the program allows itself decides how it is compiled.
  Opening: { leaves: ['', '', '\t&ERRLIMIT = 1000', '\t&FULLSCAN = 1', '\t&STLIMIT = 1000000'] },
};

function body(name: string): string {
  return `${name}\tFUEL = GT(FUEL, 0) FUEL - 1\t:F(FRETURN)\n<E>\n<E>\n\t${name} = <I>\t:S(RETURN)F(FRETURN)`;
}

export const SNOBOL4: Grammar = {
  kinds: KINDS,
  depth: 4,
  program: `<Opening>
\tDEFINE('FIRST(I,S)U')
\tDEFINE('SECOND(J,H)I')
\tDEFINE('PLAIN(I,S)')
\tDEFINE('CELL(AT)')
\tDEFINE('NOTE(SEEN)')
\tDEFINE('SHOW()')
\tDATA('PAIR(N,TEXT)')
\tI = 1; J = 2; G = 3; S = 'apple'; U = 'an orange'; H = 'a fig'; FUEL = 12; NAME = .G; PAT = 'n' | 'p'
\tA = ARRAY(3, 4); B = A; WORDS = ARRAY('0:2', 'nab'); T = TABLE(); R = PAIR(7, 'plum'); Q = PAIR(5, 'pear')
${'<E>\n'.repeat(9)}\tSHOW()
\tOUTPUT = '>' A[1] ' ' A[2] ' ' B[3] ' ' WORDS[1] WORDS[2] ' ' T[1] ' ' N(Q) TEXT(Q) ' ' NOTES ' ' &ERRTYPE\t:(END)
${body('FIRST')}
${body('SECOND')}
PLAIN\tPLAIN = I + SIZE(S)\t:(RETURN)
CELL\tCELL = .A[AT]\t:S(NRETURN)F(FRETURN)
NOTE\tNOTES = REMDR(NOTES * 3 + SIZE(SEEN), 1009)\t:(RETURN)
SHOW\tOUTPUT = '>' I ' ' J ' ' G ' ' S '|' U '|' H '|' N(R) TEXT(R)\t:(RETURN)
END
`,
};
