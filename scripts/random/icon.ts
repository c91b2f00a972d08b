/**
 * Icon programs that are rich in backtracking, in variables as results, in conversions, in aliasing, and in integers
 * near the ends of a word. Each ends, and nothing in its output depends on the order of a table or a set.
 */
import type { Grammar, Kind } from './grammar.ts';

const KINDS: Record<string, Kind> = {
  // Variables that hold integers, strings and anything.
  V: {
    leaves: ['i', 'j', 'g', 'r.a', 'q.a'],
    others: ['<L>[<K>]', 't[<X>]', '(<V> | <V>)', '(if <C> then <V> else <V>)', '!<L>', '\\<V>', 'r[1]', 'q["a"]'],
  },
  W: {
    leaves: ['s', 'u', 'h', 'r.b'],
    others: ['<W>[<K>]', '<W>[<K>:<K>]', '(<W> | <W>)', '<W>[<K>+:1]', '<W>[<K>-:1]', '!<W>'],
  },
  Y: { leaves: ['x', 'y', 'z', 'r.c'], others: ['m[<K>]', '(<Y> | <Y>)', 'variable("z")'] },
  P: { leaves: ['plain', 'first', 'second'] },
  K: { leaves: ['1', '2', '-1', '0', '3'], others: ['(<I> % 5)', '(1 to 2)', '*<S>', '(2 | -2)'] },
  B: {
    leaves: [
      '2147483647', '4294967296', '576460752303423488', '4611686018427387904', '9223372036854775807',
      '(-9223372036854775807)', '3037000500', '(-9223372036854775807 - 1)', '18446744073709551616',
    ],
  },
  I: {
    leaves: ['<K>', '<V>', '<B>'],
    others: [
      '(<I> + <I>)', '(<I> - <I>)', '(<I> + 1)', '(<I> - 2)', '(<I> * <K>)', '(<I> * <I> % 1000003)', '(<I> * <B>)',
      '(<I> / (0 ~= <I>))', '(<I> % (0 ~= <I>))', '(<I> / 4)', '(<I> / -7)', '(<I> % 8)', '(-<I>)', 'abs(<I>)',
      '(<I> ^ 2)', 'iand(<I>, 255)', 'ior(<I>, <K>)', 'ixor(<I>, <I>)', 'icom(<I>)', 'ishift(<I> % 4096, <K> * 3)',
      '(<I> < <I>)', '(<I> >= <I>)', '*<L>', '*<Z>', '*set(<L>)', '(<I> | <I>)', '(<I> \\ 2)', '(|<I> \\ 3)',
      '(<V> := <I> % <B>)', '(<V> +:= <K>)', '(<V> <- <I>)', '(<V> :=: <V>)', '(<V> <-> <V>)', '(<V> <:= <I>)',
      '<P>(<I>, <S>)', '(<P> | <P>)(<I>, <S>)', '(<P> ! [<I>, <S>])', '2(<X>, <I>, <C>)', '"+"(<I>, <I>)',
      '(<C> & <I>)', '(if <C> then <I> else <I>)', '(case <X> of { 1 | 2: <I>; "a": <I>; default: <I> })',
      'upto(<Z>, <S>)', 'find("a", <S>)', 'many(<Z>, <S>)', 'match("a", <S>, <K>)', 'ord(!<S>)', 'integer(<S>)',
      'integer(<N> < 1000 & <K>)', 'integer(string(<I>))', '(<I> || "" + 0)', '(<K> to <K> by -1)', '(seq(<K>) \\ 2)',
      '(<S> ? (move(<K>) & .&pos))', '{ <E>; <I> }', '(every <C> do if <C> then break <I>)', '@create <K>',
      '(e := create <K> | j, |@e \\ 3)', '!sort(set(<L>))',
    ],
  },
  N: {
    leaves: ['0.5', '<I>'],
    others: [
      '(<N> + 0.25)', '(<K> * 1.5)', '(<K> + "7")', '(<K> - " 2.5e1 ")', '("16r1F" * <K>)', '(<N> | <K>)',
      '(<N> - <K>)', '(<K> < 2.5)', '(<K> / 4.0)', 'real(<K>)', 'numeric(<K> || ".5")', '(-<N>)', '(<N> = <N>)',
    ],
  },
  Z: {
    leaves: ["'aeo'", '&lcase', "'b n'"],
    others: ['cset(<S>)', '(<Z> ++ <Z>)', '(<Z> -- <S>)', '(<Z> ** <Z>)', '~<Z>', '(<Z> | <Z>)'],
  },
  S: {
    leaves: ['"a"', '<W>', '"banana"', '""', '"to be or not"', '"42"'],
    others: [
      'left(<S> || <S>, 7, ".")', 'right(<I>, 4, "0")', 'center(<S>, 5)', 'reverse(<S>)', 'string(<K>)',
      'trim(<S>, <Z>)', 'repl(<S>, 2)', '!<S>', '(<S> | <S>)', '(<S> << <S>)', '(<S> ~== <S>)', '(<S> || <K>)',
      'string(<Z> ** &letters)', '(<W> := left(<S>, 5))', '(<W> <- <S>[1:3])', '(s :=: u)', '<S>[<K>]',
      '(<S>[<K>:<K>])', '(<S> ? <T>)', 'map(<S>, "ab", "xy")', 'type(<X>)', 'image(<X>)',
    ],
  },
  // Matching expressions.
  T: {
    leaves: ['move(<K>)', "tab(upto('an'))", 'tab(many(&lcase))', '="b"'],
    others: [
      '(<T> || <T>)', '(<T> | <T>)', '(<T> & tab(0))', 'tab(<K>)', '(not <T> & <S>)', '2(<C>, <T>)', 'tab(any(<Z>))',
      'tab(find(<S>))', 'tab(bal(<Z>))', '1(<T>, pos(<K>))', '((&pos <- <K>) & tab(0))', '(<T> ? <T>)',
    ],
  },
  L: {
    leaves: ['a', 'b', 'k'],
    others: ['[<I>, <I>]', '(<L> | <L>)', '<L>[1:3]', 'copy(<L>)', '(b := <L>)', 'sort(<L>)', '(<L> ||| [<I>])[-2:0]'],
  },
  X: {
    leaves: ['&null', '<I>', '<S>', '<N>', '<Y>'],
    others: ['(<X> | <X>)', '(<Y> := <X>)', '(<Y> <- <X>)', '(\\<Y>)', '(/<Y> := <X>)', '(<Z> ** &letters)'],
  },
  C: {
    leaves: ['(<I> < <I>)'],
    others: [
      '(<S> == <S>)', '(<X> === <X>)', '(not <C>)', '(<C> | <C>)', '(<C> & <C>)', '\\<Y>', '<I>', 'member(t, <X>)',
      '(<L> === <L>)', '(<N> <= <N>)',
    ],
  },
  E: {
    leaves: ['1', 'show(<X>)', 'show(i, j, g, s, u, h)'],
    others: [
      'every show(<X> \\ 6)', 'every show(<I>, <S>) \\ 6', 'show(<I>)', '<V> := <I> % <B>', '<W> := left(<S>, 6)',
      '<Y> := <X>', 'every (<V> +:= <K>) \\ 4', '(*u < 20) & u ||:= <S>', 'if <C> then <E> else <E>',
      'every 1 to 3 do { <E>; <E> }', 'every j := 1 to 3 do show(j * <I>)',
      'every <I> \\ 3 do { if <C> then next; <E> }',
      '{ n := 0; while (n +:= 1) < 3 do if <C> then break else show(<X>) }', '(*a < 6) & put(a, <I>)',
      '(*b > 2) & pop(b)', '(*k < 6) & push(k, <I>)', '(*k > 2) & pull(k)', 'q := r', 'q := copy(r)', 'a :=: k',
      'delete(t, <X>)', '<S> ? { <T>; show(&pos); <E> }',
    ],
  },
  // The statements of a procedure.
  F: {
    leaves: ['1', '<E>', '<E>'],
    others: ['suspend <I> \\ 2', 'if <C> then return <I>', 's ? suspend <V> \\ 2', 'suspend <I> \\ 2 do <E>'],
  },
  R: { leaves: ['<I>', '<V>'] },
};

const LOCALS = `local j, u, x, y, a, b, q, e, n
   j := 2; u := "orange"; a := [1, 2, 3]; b := a; q := cell(5, "pear")`;

function procedure(name: string): string {
  return `procedure ${name}(i, s)
   ${LOCALS}
   if (fuel -:= 1) < 0 then fail
   <F>
   <F>
   return <R>
end`;
}

export const ICON: Grammar = {
  kinds: KINDS,
  depth: 4,
  program: `record cell(a, b, c)
global g, h, z, k, m, r, t, fuel

procedure main()
   local i, s
   ${LOCALS}
   i := 1; s := "apple"; g := 3; h := "a fig"; k := [4, 5]; m := [1, "a", 2.5]; r := cell(7, "plum"); t := table(0)
   fuel := 12
${'   <E>\n'.repeat(7)}   show(i, j, g, s, u, h, x, y, z, r.a, r.b, r.c, q.a, *t)
   every show(!a | !b | !k | !m)
end

${procedure('first')}

${procedure('second')}

procedure plain(i, s)
   return i + *s
end

procedure show(values[])
   writes(">")
   every writes(" ", image(!values))
   write()
   return
end
`,
};
