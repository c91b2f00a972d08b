/**
 * Makes Icon programs from a seed. Each ends and raises no error, and is rich in backtracking, in variables as
 * results, in aliasing, and in integers near the ends of a word. Nothing in its output depends on a table's order.
 */
import { Random } from '../low/random-program.ts';

const PROCEDURES = 4;
const BOUNDARIES = [
  '2147483647',
  '4294967296',
  '576460752303423488',
  '4611686018427387904',
  '9223372036854775807',
  '(-9223372036854775807)',
  '3037000500',
];

/** Each form is text with holes: `I`, `N`, `S`, `L` and `X` for an integer, number, string, list or anything. */
const FORMS: Record<string, readonly string[]> = {
  // Variables that hold integers.
  V: ['i', 'j', 'g', 'r.a', 'q.a', '<L>[<K>]', 't[<X>]', '(<V> | <V>)', '(if <C> then <V> else <V>)', '!<L>', '\\<V>'],
  // Variables that hold strings.
  W: ['s', 'u', 'h', 'r.b', '<W>[<K>]', '<W>[<K>:<K>]', '(<W> | <W>)', '<W>[<K>+:1]'],
  // Variables that hold anything.
  Y: ['x', 'y', 'z', 'r.c', 'm[<K>]', '(<Y> | <Y>)'],
  K: ['1', '2', '-1', '0', '3', '(<I> % 5)', '(1 to 2)', '*<S>'],
  I: [
    '<V>',
    '<K>',
    '<B>',
    '(<I> + <I>)',
    '(<I> - <I>)',
    '(<I> + 1)',
    '(<I> - 2)',
    '(<I> * <K>)',
    '(<I> * <I> % 1000003)',
    '(<I> / (0 ~= <I>))',
    '(<I> % (0 ~= <I>))',
    '(<I> / 4)',
    '(-<I>)',
    'abs(<I>)',
    '(<I> < <I>)',
    '(<I> >= <I>)',
    '*<L>',
    '(<I> | <I>)',
    '(<I> \\ 2)',
    '(|<I> \\ 3)',
    '(<V> := <I> % <B>)',
    '(<V> +:= <K>)',
    '(<V> <- <I>)',
    '(<V> :=: <V>)',
    '(<V> <-> <V>)',
    '(<V> <:= <I>)',
    '<P>(<I>, <S>)',
    '(<C> & <I>)',
    '(if <C> then <I> else <I>)',
    'iand(<I>, 255)',
    "upto('aeo', <S>)",
    'find("a", <S>)',
    'integer(<N> < 1000 & <K>)',
    '(<K> to <K> by -1)',
    '2(<X>, <I>, <C>)',
    '(case <X> of { 1 | 2: <I>; "a": <I>; default: <I> })',
    '(<S> ? (move(<K>) & .&pos))',
    '{ <E>; <I> }',
    '(every <C> do if <C> then break <I>)',
    '(<P> | <P>)(<I>, <S>)',
    '(<P> ! [<I>, <S>])',
    '@create <K>',
  ],
  N: ['<I>', '0.5', '(<N> + 0.25)', '(<K> * 1.5)', '(<K> + "7")', '(<N> | <K>)', '(<N> - <K>)', '(<K> < 2.5)'],
  S: [
    '<W>',
    '"a"',
    '"banana"',
    '""',
    '"to be or not"',
    'left(<S> || <S>, 7, ".")',
    'reverse(<S>)',
    'string(<K>)',
    '!<S>',
    '(<S> | <S>)',
    '(<S> << <S>)',
    '(<S> ~== <S>)',
    '(<W> := left(<S>, 5))',
    '(<W> <- <S>[1:3])',
    '(s :=: u)',
    '<S>[<K>]',
    '(<S> ? <T>)',
    'map(<S>, "ab", "xy")',
    'type(<X>)',
    '(<S>[<K>:<K>])',
  ],
  T: [
    "tab(upto('an'))",
    'move(<K>)',
    'tab(many(&lcase))',
    '="b"',
    '(<T> || <T>)',
    '(<T> | <T>)',
    '(<T> & tab(0))',
    'tab(<K>)',
    '(not <T> & <S>)',
    '2(<C>, <T>)',
  ],
  L: ['a', 'b', 'k', '[<I>, <I>]', '(<L> | <L>)', '<L>[1:3]', 'copy(<L>)', '(b := <L>)', 'sort(<L>)'],
  X: ['<I>', '<S>', '<N>', '<Y>', '&null', '(<X> | <X>)', '(<Y> := <X>)', '(<Y> <- <X>)', '(\\<Y>)', '(/<Y> := <X>)'],
  C: ['(<I> < <I>)', '(<S> == <S>)', '(<X> === <X>)', '(not <C>)', '(<C> | <C>)', '(<C> & <C>)', '\\<Y>', '<I>'],
  E: [
    'show(<X>)',
    'every show(<X> \\ 6)',
    'every show(<I>, <S>) \\ 6',
    '<V> := <I> % <B>',
    '<W> := left(<S>, 6)',
    '<Y> := <X>',
    'every (<V> +:= <K>) \\ 4',
    'if <C> then <E> else <E>',
    'every 1 to 3 do { <E>; <E> }',
    '(*a < 6) & put(a, <I>)',
    '(*b > 2) & pop(b)',
    '(*k < 6) & push(k, <I>)',
    'every <I> \\ 3 do { if <C> then next; <E> }',
    'q := r',
    'a :=: k',
    '<S> ? { <T>; show(&pos); <E> }',
    'show(i, j, g, s, u, h)',
  ],
};

/** How many of the first forms of each kind have no hole that could go on for ever. */
const SIMPLE: Record<string, number> = { V: 5, W: 4, Y: 4, K: 5, I: 3, N: 2, S: 5, T: 4, L: 3, X: 5, C: 1, E: 1 };

function expand(random: Random, kind: string, depth: number, firstCallee: number): string {
  if (kind === 'B') return random.pick(BOUNDARIES);
  if (kind === 'P') return `p${firstCallee + random.below(PROCEDURES + 1 - firstCallee)}`;
  const forms = depth > 0 && random.below(5) > 0 ? FORMS[kind] : FORMS[kind].slice(0, SIMPLE[kind]);
  return random.pick(forms).replace(/<([A-Z])>/g, (_, hole) => expand(random, hole, depth - 1, firstCallee));
}

const LOCALS = `   local j, u, x, y, a, b, q
   j := 2; u := "orange"; a := [1, 2, 3]; b := a; q := cell(5, "pear")`;

export function randomIcon(seed: number): string {
  const random = new Random(seed);
  const statements = (count: number, firstCallee: number, form: () => string) =>
    Array.from(
      { length: count },
      () => `   ${form().replace(/<([A-Z])>/g, (_, hole) => expand(random, hole, 3, firstCallee))}`,
    );
  const procedures = Array.from({ length: PROCEDURES }, (_, index) =>
    [
      `procedure p${index}(i, s)`,
      LOCALS,
      '   if (fuel -:= 1) < 0 then fail',
      ...statements(3, index + 1, () =>
        random.pick(['<E>', 'suspend <I> \\ 2', 'if <C> then return <I>', 's ? suspend <V> \\ 2']),
      ),
      ...statements(1, index + 1, () => random.pick(['return <I>', 'return <V>'])),
      'end',
    ].join('\n'),
  );
  return `record cell(a, b, c)
global g, h, z, k, m, r, t, fuel

procedure main()
   local i, s
${LOCALS}
   i := 1; s := "apple"; g := 3; h := "a fig"; k := [4, 5]; m := [1, "a", 2.5]; r := cell(7, "plum"); t := table(0)
   fuel := 500
${statements(14, 0, () => '<E>').join('\n')}
   show(i, j, g, s, u, h, x, y, z, r.a, r.b, r.c, q.a, *t)
   every show(!a | !b | !k | !m)
end

${procedures.join('\n\n')}

procedure p${PROCEDURES}(i, s)
   return i + *s
end

procedure show(values[])
   every writes(image(!values), " ")
   write()
   return
end
`;
}
