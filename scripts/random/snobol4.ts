/**
 * SNOBOL4 programs that are rich in patterns, in failure, in conversions, in aliasing through names and indirection,
 * and in integers near the ends of a word. Each ends.
 */
import type { Form, Grammar, Kind } from './grammar.ts';

/** Keeps a string from doubling for ever. */
const CUT = (name: string): string => `\n\t${name} = GT(SIZE(${name}), 16) 'cut'`;

/** SPITBOL works out constant expressions as it compiles, and would not start a program in which one overflows. */
const unfolded = (numeral: string): Form => [numeral, `(NOTHING ${numeral})`];

const VALUES: Record<string, Kind> = {
  // Variables that hold integers and strings.
  V: {
    leaves: ['I', 'J', 'G', 'N(R)'],
    others: [
      'A[<K>]', 'T[<X>]', "$'J'", '$NAME', 'ITEM(B, <K>)', 'N(Q)', 'GRID[<K>, <K>]', 'CELL(<K>)', '$.I', '$(.A[<K>])',
      "$('V' <K>)", 'N(O)',
    ],
  },
  W: { leaves: ['S', 'U', 'H', 'TEXT(R)'], others: ["$'U'", 'WORDS[<K>]', 'TEXT(Q)', "$('' 'H')", 'NAMES[<S>]'] },
  F: { leaves: ['PLAIN', 'FIRST', 'SECOND'], others: ['OTHER'] },
  K: { leaves: ['1', '2', '0', '3', "'2'"], others: ['SIZE(<S>)', 'REMDR(SIZE(<I>), 4)'] },
  B: { leaves: ['2147483647', '4294967296', '4611686018427387904', '9223372036854775807', '3037000500'].map(unfolded) },
  I: {
    leaves: ['<K>', '<V>', '<V>', '<K>', '-7'],
    others: [
      '(<I> + <I>)', '(<I> - <I>)', '(<I> + 1)', '(<I> * <K>)', 'REMDR(<I>, 7)', 'REMDR(<B> - <K>, 1000)', '(<I> / 4)',
      '(<B> / (<K> + 2))', '(<B> - <K>)', '(<I> / (<K> + 1))', '(-(<I>))', '(+(<I>))', '(<K> ** 2)', '(<C> <I>)',
      '(<C> <I>, <I>)', '<F>(<I>, <S>)', '<F>(<I>, <S>)', '<F>(<I>)', "CONVERT(<N>, 'INTEGER')", "(<K> '1')",
      '(<V> = <I>)', '(<I> <C>)', 'DOWN(<K>, <I>)', '(<K> ? SPAN(\'0123\'))', '(<I> / -8)', 'REMDR(<I>, -16)',
      '<Dynamic>',
    ],
  },
  // Each of these changes how the whole program is compiled, so they are rarer.
  Dynamic: {
    leaves: [
      "APPLY('<F>', <I>, <S>)", "EVAL('I + 1')", 'EVAL(*(<I>))', 'EVAL("<I>")', 'APPLY(CALLED, <I>, <S>)', '&FNCLEVEL',
      'APPLY(FIELD(.PAIR, 1), Q)', 'EVAL(LATER)', "(OPSYN('#', 'LESS', 2) (<I> # <I>))",
    ],
  },
  N: {
    leaves: ['0.5', '<K>'],
    others: [
      '(<N> + 0.25)', '(<K> * 1.5)', "(<K> + '2.5')", '(<N> - <K>)', '(<K> / 4.0)', '(-(<N> + 9))',
      "CONVERT(<K>, 'REAL')", '(X = <N>)', '(X + 0)', '(<N> * <N>)',
    ],
  },
  Z: { leaves: ["'an'", "'b '", '&LCASE', "'a'"], others: ["(<S> 'e')", 'SET'] },
  S: {
    leaves: ["'a'", '<W>', '<W>', "'banana'", "''", "'to be (or) not'", "'> an'"],
    others: [
      '(<S> <S>)', "(<S> '-' <I>)", 'DUPL(<S>, 2)', "REPLACE(<S>, 'ab', 'xy')", 'REVERSE(<S>)', 'TRIM(<S>)',
      "LPAD(<S>, <K> * 2, '.')", 'RPAD(<I>, 3)', 'SUBSTR(<S>, <K> + 1, 2)', '(<C> <S>)', '(<C> <S>, <S>)', "(<N> 'r')",
      'DATATYPE(<X>)', '((<S>) ? <P>)', "(<W> = 'kiwi')", 'REPLACE(<S>, SET, REVERSE(SET))', 'CHAR(97 + REMDR(<K>, 9))',
      "'a long line, with (many (more)) than 32 bytes'", "CONVERT(<X>, 'STRING')", '(<S> <S> <S>)',
    ],
  },
  X: { leaves: ['<K>', '<S>', '<I>', '<N>'] },
  C: {
    leaves: ['LT(<I>, <I>)'],
    others: [
      'EQ(<I>, <I>)', 'GE(<N>, <I>)', 'IDENT(<X>, <X>)', 'DIFFER(<X>)', 'LGT(<S>, <S>)', 'INTEGER(<X>)', '(~<C>)',
      '(<C> <C>)', '(?<I>)', 'LEQ(<S>, <S>)', '(<C>, <C>)', 'NE(<N>, <N>)', 'LLE(<S>, <X>)', '(?((<S>) ? <P>))',
      'IDENT(A, B)',
    ],
  },
};

const PATTERNS: Record<string, Kind> = {
  Target: { leaves: ['<W>'], others: ['<W>', '<W>', '*SLOT()', '*WORDS[J]', '*$WHERE'] },
  Count: { leaves: ['<K>'], others: ['<K>', '*SIZE(U)', '*REMDR(SIZE(J), 4)'] },
  Set: { leaves: ['<Z>'], others: ['<Z>', '*SET', "*(U 'e')"] },
  P: {
    leaves: ["'a'", "'an'", 'LEN(<K>)', 'ARB', 'REM', 'SPAN(<Z>)', 'BREAK(<Z>)', 'ANY(<Z>)'],
    others: [
      '(<P> <P>)', '(<P> <P> <P>)', '(<P> | <P>)', '(<P> | <P> | <P>)', '(<P> . <Target>)', '(<P> $ <Target>)',
      '(<P> @J)', '(<P> . <W> <P>)', 'ARBNO(LEN(1) <P>)', 'NOTANY(<Set>)', 'BREAKX(<Set>)', 'POS(<Count>)',
      'RPOS(<Count>)', 'TAB(<Count>)', 'RTAB(<Count>)', 'BAL', '(<P> FENCE)', '(<P> | ABORT)', '(<P> $ U *U)', '*<W>',
      'LEN(<Count>)', '(LEN(1) *PAT)', '(<P> *GT(SIZE(S), <K>))', '<S>', '(<P> $ H *NOTE(H))', 'SPAN(<Set>)', 'ONCE',
      "(<P> | '')", '(<P> $ H *NOTE(H) FAIL | <P>)', 'NEST', '*ONCE', '(*<C> <P>)', '(*(LEN(1) <P>))', '(@I <P>)',
      '(<P> $ H *(H ? <P>) | <P>)', '<Atomic>', '<Atomic>',
    ],
  },
  // For the variables that are assigned once, and must not be their own first part.
  Fixed: {
    leaves: ["'an'", 'LEN(<K>)', 'SPAN(<Z>)', 'BREAK(<Z>)', 'ARB', 'ANY(<Set>)', '*U', 'BAL', 'BREAKX(<Z>)'],
    others: [
      '(<Fixed> <Fixed>)', '(<Fixed> | <Fixed>)', '(<Fixed> . <Target>)', '(<Fixed> $ <W>)', '(LEN(1) <P>)',
      '(LEN(1) <Atomic>)', "('a' *NEST)", '(<Fixed> | ABORT)', '(<Fixed> FENCE)',
    ],
  },
  M: {
    leaves: ['<P>', '<P>', 'PAT', 'ONCE'],
    others: ['PAT . <W>', '<P> PAT', '<P> <P>', 'POS(0) <P>', '<P> RPOS(0)', 'NEST . <W>', 'ONCE <P>'],
  },
};

const MATCHED = "\t:F(L@@)\n\tOUTPUT = '>matched ' S U H J\nL@@";

const HANDLING = "\t&ERRLIMIT = 1000\n\tSETEXIT('HANDLE')\t:(BEGIN)\nHANDLE\tOUTPUT = '>handled ' &ERRTYPE"
  + "\n\tNE(&ERRTYPE) SETEXIT('HANDLE')\t:(CONTINUE)\nBEGIN";

const STATEMENTS: Record<string, Kind> = {
  E: {
    leaves: ['', "\tOUTPUT = '>' <X>", '\tSHOW()'],
    others: [
      "\tOUTPUT = '>' <I> ' ' <S>", '\t<V> = <I>', '\t<V> = <I>', '\t<W> = SUBSTR(RPAD(<S>, 5), 1, 5)',
      `\tU = U <S>${CUT('U')}`, `\tS <M> = <S>${CUT('S')}`, `\tH ? <M> =${CUT('H')}`, `\t<S> <M>${MATCHED}`,
      `\t'banana band' <M>${MATCHED}`, `\t'(a(n)) an apple' <M>${MATCHED}`, '\t<W> <M> = <K>',
      '\t<C>\t:S(L@@)\n<E>\nL@@', '\t<C>\t:S(T@@)F(F@@)\nT@@\n<E>\n\t:(L@@)\nF@@\n<E>\nL@@', '\t<F>(<I>, <S>)',
      '<Loop>', '<Loop>', '<Store>', '<Store>', '<Store>', '<Change>',
    ],
  },
  Loop: {
    leaves: [
      '\tK@@ = 0\nL@@\n<E>\n<E>\n\tK@@ = LT(K@@, 2) K@@ + 1\t:S(L@@)',
      "\tK@@ = 0\nL@@\tK@@ = LT(K@@, 4) K@@ + 1\t:F(X@@)\n\tS <M> = '.'\t:S(L@@)\nX@@",
      `\tK@@ = 0\nL@@\tH = U\n\tU = U K@@${CUT('U')}\n\tT[REMDR(K@@, 13)] = <K>\n\tK@@ = LT(K@@, 40) K@@ + 1\t:S(L@@)`,
      "\tK@@ = 0\nL@@\tK@@ = K@@ + 1\n\tOUTPUT = '>' A[K@@]\t:S(L@@)",
      "\tK@@ = 'an ant, a (big) bee'\nL@@\tK@@ LEN(1) <P> =\t:F(X@@)\n\tOUTPUT = '>' K@@ U\t:(L@@)\nX@@",
    ],
  },
  Store: {
    leaves: [
      '\tPAT = <P>', '\tNAME = .<V>', '\tQ = R', '\tQ = COPY(R)', '\tB = A', '\tB = COPY(A)', '\tCELL(<K>) = <I>',
      "\tSET = 'pn' SUBSTR(<S>, 1, 2)", '\tO = Q', '\tWHERE = .<W>', '\t&ANCHOR = 1 - &ANCHOR', '\tLATER = *(<K> + J)',
      "\t:($('D@@.' REMDR(SIZE(S), 2)))\nD@@.0\n<E>\nD@@.1", "\tCALLED = '<F>'", '\tB = ARRAY(4, <I>)',
      "\tOUTPUT = '>' ITEM(SORT(CONVERT(NAMES, 'ARRAY')), 1, 1)",
    ],
  },
  Change: {
    leaves: [
      "\t:<CODE(' J = J + 1 :(L@@)')>\nL@@", '\t:<CODE(" U <P> = <K> :S(L@@)F(F@@)")>\nF@@\n<E>\nL@@',
      "\tDEFINE('OTHER(S,I)J', 'SWAPPED')", "\tOPSYN('OTHER', '<F>')", "\tDEFINE('PLAIN(I,S)', '' 'TWICE')",
      "\t&TRACE = 5\n\tTRACE('J', 'VALUE', 'tag', 'WATCH')", "\tOUTPUT = '>' &RTNTYPE",
      "\tDEFINE(CALLED '(S,I)', 'SWAPPED')", '\t<Echo>', "\tDETACH('H')", '\tKEY = .&ANCHOR\n\t$KEY = 1 - $KEY',
      "\tOUTPUT = '>' &STNO ' ' &LASTNO", "\tOUTPUT = '>' <I> + (NOTHING <X>)", '\t<V> = <I> * <B>',
    ],
  },
  // What the program allows itself decides how it is compiled.
  Opening: {
    leaves: ['', '', '', '\t&ERRLIMIT = 1000', '\t&FULLSCAN = 1', '\t&FULLSCAN = 1', '\t&STLIMIT = 1000000', HANDLING],
  },
};

function body(name: string): string {
  return `${name}\tFUEL = GT(FUEL, 0) FUEL - 1\t:F(FRETURN)\n<E>\n<E>\n\t${name} = <I>\t:S(RETURN)F(FRETURN)`;
}

const DEFINITIONS = [
  'FIRST(I,S)U', 'SECOND(J,H)I', 'PLAIN(I,S)', 'OTHER(I,S)', 'CELL(AT)', 'SLOT()', 'DOWN(I,J)', 'NOTE(SEEN)', 'SHOW()',
  'WATCH(WHAT,TAG)', 'LESS(I,J)',
];

const PROGRAM = `<Opening>
${DEFINITIONS.map((prototype) => `\tDEFINE('${prototype}')`).join('\n')}
\tDATA('PAIR(N,TEXT)'); DATA('LONE(REST,N)')
\tI = 1; J = 2; G = 3; S = 'apple'; U = 'an orange'; H = 'a fig'; FUEL = 12; NAME = .G; PAT = 'n' | 'p'
\tA = ARRAY(3, 4); B = A; WORDS = ARRAY('0:2', 'nab'); T = TABLE(); R = PAIR(7, 'plum'); Q = PAIR(5, 'pear')
\tGRID = ARRAY('2,0:2', 6); NAMES = TABLE(); O = LONE(, 9); SET = 'np'; WHERE = .H; CALLED = 'PLAIN'; LATER = *G
\tONCE = <Fixed>
\tNEST = '(' ARBNO(NOTANY('()') | *NEST) ')' | LEN(1) <Fixed>
${'<E>\n'.repeat(8)}\tFIRST(<K>, <S>)
\tSHOW()
\tOUTPUT = '>' A[1] ' ' A[2] ' ' B[3] ' ' WORDS[1] WORDS[2] ' ' T[1] ' ' N(Q) TEXT(Q) ' ' NOTES ' ' &ERRTYPE
\tOUTPUT = '>' GRID[1, 1] GRID[2, 0] ' ' N(O) ' ' V1 V2 ' ' NAMES['a'] ' ' X\t:(END)
${body('FIRST')}
${body('SECOND')}
PLAIN\tPLAIN = I + SIZE(S)\t:(RETURN)
TWICE\tPLAIN = I * 2\t:(RETURN)
OTHER\tOTHER = I - 1\t:(RETURN)
SWAPPED\tJ = S\n\tOTHER = J + G\t:(RETURN)
LESS\tLESS = I - J\t:(RETURN)
DOWN\tDOWN = LE(I, 0) J\t:S(RETURN)\n\tDOWN = DOWN(REMDR(I, 9) - 1, J + 1) + I\t:(RETURN)
CELL\tCELL = .A[AT]\t:S(NRETURN)F(FRETURN)
SLOT\tNOTES = NOTES + 1\n\tSLOT = .WORDS[REMDR(NOTES, 3)]\t:(NRETURN)
NOTE\tNOTES = REMDR(NOTES * 3 + SIZE(SEEN), 1009)\t:(RETURN)
WATCH\tOUTPUT = '>' TAG ' ' $WHAT\t:(RETURN)
SHOW\tOUTPUT = '>' I ' ' J ' ' G ' ' S '|' U '|' H '|' N(R) TEXT(R)\t:(RETURN)
END
`;

function dialect(atomic: string, echo: string): Grammar {
  const own = { Atomic: { leaves: [atomic] }, Echo: { leaves: [echo] } };
  return { kinds: { ...VALUES, ...PATTERNS, ...STATEMENTS, ...own }, depth: 4, program: PROGRAM };
}

/** CSNOBOL4 has no FENCE(P) of its own. */
export const SNOBOL4 = dialect('(<P> <P>)', 'OUTPUT(.H, 6)');
export const SPITBOL = dialect('FENCE(<P> | <P>)', 'OUTPUT(.H)');
