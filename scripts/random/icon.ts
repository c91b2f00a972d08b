/**
 * Icon programs that are rich in backtracking, in variables as results, in conversions, in aliasing, and in integers
 * near the ends of a word. Each ends, and nothing in its output depends on the order of a table or a set.
 */
import type { Grammar, Kind } from './grammar.ts';

const VARIABLES: Record<string, Kind> = {
  // These hold integers, strings and anything.
  V: {
    leaves: ['i', 'j', 'g', 'r.a', 'q.a', 'kept'],
    others: [
      '<L>[<K>]', 't[<X>]', '(<V> | <V>)', '(if <C> then <V> else <V>)', '!<L>', '\\<V>', 'r[1]', 'q["a"]', '?<L>',
      'grid[<K>, <K>]', '!!grid', '(r | q | o).a', 'slot(<L>, <K>)', '(<C> & <V>)', '(<K> % 2 + 1)(<V>, <V>)',
      '(case <K> of { 1: <V>; 2 | 0: <V> })', '(<V> := <K>)', '(<V> \\ 1)', '(<S> ? <V>)', '{ <E>; <V> }',
    ],
  },
  W: {
    leaves: ['s', 'u', 'h', 'r.b'],
    others: [
      '<W>[<K>]', '<W>[<K>:<K>]', '(<W> | <W>)', '<W>[<K>+:1]', '<W>[<K>-:1]', '!<W>', '?<W>', '&subject', 'names[<K>]',
      'words[<K>]', '(q | o).b', '(<K> % 2)(<W>, <W>)', 'piece(<K>)', '(<W> := "grape")',
    ],
  },
  Y: { leaves: ['x', 'y', 'z', 'r.c'], others: ['m[<K>]', '(<Y> | <Y>)', '!m', 'any_[<X>]', 'q[-1]'] },
};

const NUMBERS: Record<string, Kind> = {
  K: { leaves: ['1', '2', '-1', '0', '3'], others: ['(<I> % 5)', '(1 to 2)', '*<S>', '(2 | -2)', '"2"', '(?4)'] },
  B: {
    leaves: [
      '2147483647', '4294967296', '576460752303423488', '4611686018427387904', '9223372036854775807',
      '(-9223372036854775807)', '3037000500', '(-9223372036854775807 - 1)', '18446744073709551616', '(-2147483648)',
      '9007199254740993', '(-123456789012345678901234567890123456789)',
    ],
  },
  I: {
    leaves: ['<K>', '<V>', '<V>', '<B>'],
    others: [
      '<Sum>', '<Sum>', '<Sum>', '<Change>', '<Call>', '<Control>', '<Found>', '(<I> + <I>)', '(<I> | <I>)',
    ],
  },
  Sum: {
    leaves: [
      '(<I> + <I>)', '(<I> - <I>)', '(<I> + 1)', '(<I> - 2)', '(<I> * <K>)', '(<I> * <I> % 1000003)', '(<I> * <B>)',
      '(<I> / (0 ~= <I>))', '(<I> % (0 ~= <I>))', '(<I> / 4)', '(<I> / -7)', '(<I> % 8)', '(-<I>)', 'abs(<I>)',
      '(<I> ^ 2)', 'iand(<I>, 255)', 'ior(<I>, <K>)', 'ixor(<I>, <I>)', 'icom(<I>)', 'ishift(<I> % 4096, <K> * 3)',
      '(<I> < <I>)', '(<I> >= <I>)', '((<I> % <B>) * (<I> % <B>))', '((<I> % <B>) + (<I> % <B>))', '(<I> / -1)',
      '(iand(<I>, <B>) - <B>)', 'ishift(<I>, <K> % 4 * 21)', '((<K> % 9) ^ (*<S> * 7))', '(*<S> * <B> + <K>)',
      '(<S> ? (<T> & &pos))', '(+<I>)',
    ],
  },
  Change: {
    leaves: [
      '(<V> := <I> % <B>)', '(<V> +:= <K>)', '(<V> <- <I>)', '(<V> :=: <V>)', '(<V> <-> <V>)', '(<V> <:= <I>)',
      '(<V> -:= <I>)', '(<V> *:= <K>)', '(<V> %:= <B>)', '(<V> /:= 3)', '(<V> &:= <I>)', '(<V> ~===:= <I>)', 'get(k)',
    ],
  },
  P: { leaves: ['plain', 'first', 'second', 'third'], others: ['"first"', 'proc("plain")', '(<P> | <P>)', 'f'] },
  Call: {
    leaves: [
      '<P>(<I>, <S>)', '<P>(<I>, <S>)', '(<P> ! [<I>, <S>])', '2(<X>, <I>, <C>)', '"+"(<I>, <I>)', 'same(<I>)',
      '<P>(<I>, <S>, <X>)', 'walk(<L>)', 'down(<K> % 4, <I>)', 'both{<I>, <I>}', '@create <I>', '(@c | @^c)',
      '(e := create <I>, |@e \\ 3)', '(c := create <I>, @c)', '(<I> @ relay)', '*c', '"..."(<K>, <K>, 1)',
    ],
  },
  Control: {
    leaves: [
      '(<I> \\ 2)', '(|<I> \\ 3)', '(<C> & <I>)', '(if <C> then <I> else <I>)', '(<K> to <K> by -1)', '(seq(<K>) \\ 2)',
      '(case <X> of { 1 | 2: <I>; "a": <I>; default: <I> })', '{ <E>; <I> }', '(every <C> do if <C> then break <I>)',
      '(<I> \\ (0 <= <K>))', '(repeat break <I>)', '(.<V>)', '(<I>, <I>)', '(case <I> of { <I>: <I>; <K>: <I> })',
      '(every <K> do every <K> do <C> & break break <I>)', '(<K> to <K> by (0 ~= <K>))',
    ],
  },
  Found: {
    leaves: [
      '*<L>', '*<Z>', '*set(<L>)', 'upto(<Z>, <S>)', 'find("a", <S>)', 'many(<Z>, <S>)', 'match("a", <S>, <K>)',
      'ord(!<S>)', 'integer(<S>)', 'integer(<N> % 1000)', 'integer(string(<I>))', '((<I> || "") + 0)',
      '!sort(set(<L>))', '(<S> ? (move(<K>) & .&pos))', 'find(<S>, <S>, <K>, <K>)', 'upto(<Z>, <S>, <K>, <K>)',
      'any(<Z>, <S>, <K>)', 'bal(<Z>, , , "(a)b(n(a))", <K>)', '*(<Set> ++ <Set>)', '!sort(<Set>)', '(!sort(t, 2))[2]',
      'member(<Set>, <I>)',
    ],
  },
  N: {
    leaves: ['0.5', '<I>'],
    others: [
      '(<N> + 0.25)', '(<K> * 1.5)', '(<K> + "7")', '(<K> - " 2.5e1 ")', '("16r1F" * <K>)', '(<N> | <K>)',
      '(<N> - <K>)', '(<K> < 2.5)', '(<K> / 4.0)', 'real(<K>)', 'numeric(<K> || ".5")', '(-<N>)', '(<N> = <N>)',
      '(v := <N>)', 'v', '(v +:= <N>)', 'abs(<N>)', "(<N> * '12')", '(<N> > <N>)', '(<N> % 3)', '(<N> / 2)',
    ],
  },
};

const TEXT: Record<string, Kind> = {
  Z: {
    leaves: ["'aeo'", '&lcase', "'b n'", "'a'"],
    others: ['cset(<S>)', '(<Z> ++ <Z>)', '(<Z> -- <S>)', '(<Z> ** <Z>)', '~<Z>', '(<Z> | <Z>)', '"np"', '&digits'],
  },
  S: {
    leaves: ['"a"', '<W>', '<W>', '"banana"', '""', '"to be or not"', '"42"', '"a long line, of more than 32 bytes"'],
    others: [
      'left(<S> || <S>, 7, ".")', 'right(<I>, 4, "0")', 'center(<S>, 5)', 'reverse(<S>)', 'string(<K>)',
      'trim(<S>, <Z>)', 'repl(<S>, 2)', '!<S>', '(<S> | <S>)', '(<S> << <S>)', '(<S> ~== <S>)', '(<S> || <K>)',
      'string(<Z> ** &letters)', '(<W> := left(<S>, 5))', '(<W> <- <S>[1:3])', '(<W> :=: <W>)', '<S>[<K>]',
      '(<S>[<K>:<K>])', '(<S> ? <T>)', '(<S> ? <T>)', 'map(<S>, "ab", "xy")', 'type(<X>)', 'image(<X>)',
      '(<S> || <S> || <S>)', '(<W> ||:= <S>[1])', '(<W> ?:= <T>)', '(<W> >>:= <S>)', 'center(<S>, 9, "<->")',
      'char(97 + <K> % 9)', 'map(<S>, &lcase, &ucase)', '(<I> + 0)[<K>:0]', '(<S> ? token())', 'same(<S>)',
      '(<W> <-> <W>)', 'name(<V> | <W>)', '"[:]"(<S>, <K>, <K>)',
    ],
  },
  // Matching expressions.
  T: {
    leaves: ['move(<K>)', "tab(upto('an'))", 'tab(many(&lcase))', '="b"'],
    others: [
      '(<T> || <T>)', '(<T> | <T>)', '(<T> & tab(0))', 'tab(<K>)', '(not <T> & <S>)', '2(<C>, <T>)', 'tab(any(<Z>))',
      'tab(find(<S>))', 'tab(bal(<Z>))', '1(<T>, pos(<K>))', '((&pos <- <K>) & tab(0))', '(<T> ? <T>)', '=<S>',
      'token()', 'tab(upto(<Z>) + 1)', 'tab(many(<Z>))', '(|move(1) \\ 3)', '&subject[&pos:0]', 'tab(match(<S>))',
      '((&pos +:= <K>) & <T>)', '((u <- <T>) || <T>)',
    ],
  },
};

const STRUCTURES: Record<string, Kind> = {
  L: {
    leaves: ['a', 'b', 'k'],
    others: [
      '[<I>, <I>]', '(<L> | <L>)', '<L>[1:3]', 'copy(<L>)', '(b := <L>)', 'sort(<L>)', '(<L> ||| [<I>])[-2:0]',
      'list(2, <I>)', '!grid', '(grid[2] := <L>)', 'same(<L>)', '<L>[<K>+:2]', '(a <- <L>)', 'push(<L>[1:2], <I>, <I>)',
    ],
  },
  Set: {
    leaves: ['bag', 'set(<L>)'],
    others: ['(<Set> -- <Set>)', '(<Set> ** <Set>)', 'insert(<Set>, <I>)', 'delete(<Set>, <I>)', 'copy(<Set>)'],
  },
  X: {
    leaves: ['&null', '<I>', '<S>', '<N>', '<Y>'],
    others: [
      '(<X> | <X>)', '(<Y> := <X>)', '(<Y> <- <X>)', '(\\<Y>)', '(/<Y> := <X>)', '(<Z> ** &letters)', '<L>',
      'same(<X>)', '(<Y> :=: <Y>)', '!sort(m)', '!sort(any_, 3)', '(!sortf([r, q, o], 1)).b', '!q', '(<Y> := <L>)[1]',
    ],
  },
};

/** Operations on values of any type, most of which are errors. */
const WILD: Record<string, Kind> = {
  Small: {
    leaves: [
      '1', '&null', '0', '-2', '3', '2.5', '""', '"3"', '" -1 "', '"1e1"', '"abc"', "'ab'", "'12'", 'a', '[]', 'q',
      'set([2])', 'table(1)', 'plain', '"8r7"',
    ],
    others: ['same(<Small>)', '(<Small> | <Small>)', '(x := <Small>)', '[<Small>, <Small>][1 to 2]'],
  },
  Any: { leaves: ['<Small>', '<Small>', '<Small>', '<B>', '<Y>'], others: ['<Wild>'] },
  Infix: { leaves: '+ - * / % < = ~= || ||| == << >>= === ++ -- **'.split(' ') },
  Prefix: { leaves: ['-', '+', '*', '~', '\\', '/', '='] },
  Function: {
    leaves: `abs any args bal char cset find get iand icom integer ior ixor many match member numeric pos pull real
      reverse string trim type upto`.split(/\s+/),
  },
  Sized: { leaves: 'center copy detab entab ishift left list move repl right set sort sortf tab'.split(' ') },
  Wild: {
    leaves: [
      '(<Any> <Infix> <Any>)', '(<Any> <Infix> <Any>)', '(<Prefix> <Any>)', '<Function>(<Any>)', '(<Small> ^ <Small>)',
      '<Function>(<Any>, <Any>)', '<Function>(<Any>, <Any>, <Any>, <Any>)', '<Sized>(<Small>, <Small>)',
      '(<Any>)[<Any>]', '<Sized>(<Small>, <Small>, <Small>)', '(<Any>)[<Small>:<Any>]',
      '(<Small> to <Small> by <Small>)', '(<Any>).b', '(y := <Any>, y <Infix>:= <Any>)',
      '(y := <Small>, y[<Small>] := <Small>, y)', '(<Any> ? move(1))', '(<K> \\ <Small>)', '"<Infix>"(<Any>, <Any>)',
      '(!<Small>)',
    ],
  },
};

const STATEMENTS: Record<string, Kind> = {
  C: {
    leaves: ['(<I> < <I>)', '(<K> <= <K>)'],
    others: [
      '(<S> == <S>)', '(<X> === <X>)', '(not <C>)', '(<C> | <C>)', '(<C> & <C>)', '\\<Y>', '<I>', 'member(t, <X>)',
      '(<L> === <L>)', '(<N> <= <N>)', '(type(<Y>) == "integer")', '(<I> ~= <I>)', '/<Y>',
    ],
  },
  E: {
    leaves: ['1', 'show(<X>)', 'show(i, j, g, s, u, h)', 'every show(<I> \\ 4)'],
    others: [
      'every show(<X> \\ 6)', 'every show(<I>, <S>) \\ 6', 'every show(<S> \\ 4)', '<V> := <I> % <B>', '<Y> := <X>',
      '<W> := left(<S>, 6)', 'every (<V> +:= <K>) \\ 4', '(*u < 20) & u ||:= <S>', 'if <C> then <E> else <E>',
      'every (<W> := <S>[1:3]) \\ 3', '<S> ? { <T>; show(&pos); <E> }', 'every show(<S> ? <T>) \\ 5', '<Loop>',
      '<Loop>', '<Loop>', '<Store>', '<Store>',
    ],
  },
  Loop: {
    leaves: [
      'every 1 to 3 do { <E>; <E> }', 'every j := 1 to 3 do show(j * <I>)', 'every 1 to 70 do <V> +:= <V>',
      'every <I> \\ 3 do { if <C> then next; <E> }', 'every n := 1 to 45 do j := j * 3 + <K> * n',
      '{ n := 0; while (n +:= 1) < 3 do if <C> then break else show(<X>) }',
      '{ j := <B> - 3; every 1 to 6 do j +:= 1 }', '{ j := <I> % 7; until (j +:= 1) > 3 do show(<I>) }',
      'every j := !<L> \\ 5 do { <Store>; show(j) }',
      'every 1 to 3 do <S> ? { <T>; if <C> then next; if <C> then break; show(tab(0)) }',
      'every n := 1 to 40 do { h := u; u := u[1:9] || n; t[n % 13] +:= <K> }',
      'every n := 1 to 30 do { put(k, n * <K>); if n % 3 > 0 then j := pop(k) }',
      '<S> ? every 1 to 4 do { show(<T>); move(1) | break }', '{ x := 1; every 1 to 3 do { show(x * 2); x := <N> } }',
    ],
  },
  Store: {
    leaves: [
      '(*a < 6) & put(a, <I>)', '(*b > 2) & pop(b)', '(*k < 6) & push(k, <I>)', '(*k > 2) & pull(k)', 'q := r',
      'q := copy(r)', 'a :=: k', 'delete(t, <X>)', 'insert(t, <X>, <I>)', 'insert(bag, <I>)', 'o :=: q', 'f := <P>',
      't := copy(t)', '(*m < 6) & put(m, <X>)', '(*b < 6) & b |||:= <L>', 'grid[1] :=: b', 'every !<L> := <K> \\ 1',
    ],
  },
  // The statements of a procedure.
  F: {
    leaves: ['1', '<E>', '<E>'],
    others: [
      'suspend <I> \\ 2', 'if <C> then return <I>', 's ? suspend <V> \\ 2', 'suspend <I> \\ 2 do <E>',
      '<S> ? { <T>; if <C> then return .&pos }', 'every j := 1 to 2 do <S> ? { <T>; suspend j + &pos; show(<T>) }',
    ],
  },
  R: { leaves: ['<I>', '<V>'] },
};

const LOCALS = `local j, u, v, x, y, a, b, q, o, e, n
   static kept
   initial kept := 9
   j := 2; u := "orange"; v := 1; a := [1, 2, 3]; b := a; q := cell(5, "pear"); o := other("lime", 8)`;

function procedure(name: string, statements: number): string {
  return `procedure ${name}(i, s)
   ${LOCALS}
   if (fuel -:= 1) < 0 then fail
${'   <F>\n'.repeat(statements)}   return <R>
end`;
}

const HELPERS = `procedure plain(i, s); return i + *s; end
procedure same(x); return x; end
procedure slot(a, i); return a[i]; end
procedure piece(i); suspend h[i | 1] | h[1:3] | &subject; end
procedure walk(a); suspend !a \\ 3; end
procedure down(n, i); if n > 0 then suspend down(n - 1, i + n) | n else return i; end
procedure both(c); suspend @c[1] | @c[2] | @c[1]; end
procedure token(); suspend tab(upto(&letters)) & tab(many(&letters) | 0); end
procedure echo(); local n; n := 0; repeat n := (n @ &source) + 1; end

procedure show(values[])
   writes(">")
   every writes(" ", image(!values))
   write()
   return
end`;

function program(statements: string, last = ''): string {
  return `invocable "first", "plain", ${STRING_CALLS}
record cell(a, b, c)
record other(b, a)
global g, h, z, k, m, r, t, c, f, any_, bag, grid, names, words, relay, fuel

procedure main()
   local i, s
   ${LOCALS}
   i := 1; s := "apple"; g := 3; h := "a fig"; k := [4, 5]; m := [1, "a", 2.5]; r := cell(7, "plum"); t := table(0)
   any_ := table(); bag := set([1, 7]); grid := [[1, 2], k]; names := table("none"); words := ["one", "two"]
   c := create 1 to 5; f := plain; relay := create echo(); fuel := 12; &subject := "an old subject"
${statements}   show(i, j, g, s, u, h, v, x, y, z, r.a, r.b, r.c, q.a, o.a, kept, *t, *bag, &subject, &pos)
   every show(!a | !b | !k | !m | !words | !!grid | !sort(names, 3))
   ${last}
end

${procedure('first', 2)}

${procedure('second', 1)}

${procedure('third', 0)}

${HELPERS}
`;
}

const STRING_CALLS = [...WILD.Infix.leaves, '...'].map((name) => `"${String(name)}"`).join(', ');
const CALL = '   every show(first(<K>, <S>) \\ 3)\n';
const USUAL = program(`${'   <E>\n'.repeat(4)}${CALL}   <E>\n`, 'every show(<Wild>) \\ 3');
const ERROR = '   every show(<Wild>) \\ 3\n   show(&errornumber, &errorvalue | 0); errorclear()\n';
/** What a program mentions decides how it is compiled. */
const PROGRAMS = [
  USUAL, USUAL, USUAL,
  program(`   &error := -1\n   <E>\n${ERROR.repeat(8)}   <E>\n`),
  program(`   variable("z") := &level\n${'   <E>\n'.repeat(3)}${CALL}`),
];

export const ICON: Grammar = {
  kinds: { ...VARIABLES, ...NUMBERS, ...TEXT, ...STRUCTURES, ...WILD, ...STATEMENTS, Program: { leaves: PROGRAMS } },
  depth: 6,
  program: '<Program>',
};
