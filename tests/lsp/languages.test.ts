/** What the server knows of each language. */
import { expect, test } from 'vitest';
import { Editor } from './editor.ts';

const ICON = `link shapes
$define LIMIT 3
global total

procedure main()
  local corners
  corners := []
  every i := 1 to LIMIT do put(corners, point(i, 2.5))
  total := area(corners[1])
  label := "area " || total
  label := *label
  write(&pos, corners[1].x, label)
end

procedure unused(anything)
  return anything
end
`;

const SHAPES = `record point(x, y)

# The area of the box from the origin.
procedure area(p)
  return p.x * p.y
end
`;

test('Icon', async () => {
  const editor = await Editor.start({ 'a.icn': ICON, 'shapes.icn': SHAPES });
  await editor.open('a.icn');
  await editor.expectProblems('a.icn').toEqual([]);
  expect(await editor.symbols('a.icn')).toBe('LIMIT total main unused');
  expect(await editor.definition('a.icn', 'area(')).toEqual(['shapes.icn:4 area']);
  expect(await editor.definition('a.icn', 'shapes')).toEqual(['shapes.icn:1']);
  expect(await editor.definition('a.icn', 'to ‸LIMIT')).toEqual(['a.icn:2 LIMIT']);
  expect(await editor.definition('a.icn', 'point(‸i')).toEqual(['a.icn:8 i']);
  expect(await editor.references('a.icn', '].‸x')).toEqual(['a.icn:12 x', 'shapes.icn:1 x', 'shapes.icn:5 x']);
  expect(await editor.tokens('a.icn')).toEqual(expect.arrayContaining([
    'namespace shapes', 'macro $define', 'macro LIMIT', 'keyword every', 'function put', 'type point', 'number 2.5',
    'string "area "', 'operator ||', 'keyword &pos', 'property x', 'parameter anything', 'variable total',
  ]));

  expect(await editor.hover('a.icn', 'area(')).toEqual([
    'procedure area(p)', 'procedure', '# The area of the box from the origin.', 'Result: `real`',
  ]);
  expect(await editor.hover('a.icn', 'corners')).toEqual(['local corners', 'local of main', 'Type: `list of point`']);
  expect(await editor.hover('a.icn', 'label := "')).toEqual(['label', 'local, not declared', 'Type: `string`']);
  expect((await editor.hover('a.icn', 'total := '))?.at(-1)).toBe('Type: `real`');
  expect((await editor.hover('a.icn', 'total'))?.at(-1)).toBe('Type: `null | real`');
  expect((await editor.hover('a.icn', 'label := *'))?.at(-1)).toBe('Type: `integer`');
  expect((await editor.hover('a.icn', '*‸label'))?.at(-1)).toBe('Type: `string`');
  expect((await editor.hover('a.icn', '].‸x'))?.at(-1)).toBe('Type: `integer`');
  expect((await editor.hover('a.icn', 'return ‸anything'))?.at(-1)).toBe('Type: `any`');
  expect(await editor.hover('a.icn', '||')).toEqual(['Result: `string`']);
  expect((await editor.hover('a.icn', 'put('))?.[0]).toMatch(/^put\(L, x/);

  expect(await editor.completions('a.icn', '].‸x')).toEqual(['x', 'y']);
  expect(await editor.completions('a.icn', '&p‸os')).toContain('&progname');
  const names = await editor.completions('a.icn', 'total := ‸');
  expect(names).toEqual(expect.arrayContaining(['corners', 'area', 'LIMIT', 'upto', 'every']));
  expect(names).not.toContain('anything');

  await editor.replace('a.icn', 'put(corners,', 'put((corners "');
  await editor.expectProblems('a.icn').toContainEqual(expect.stringMatching(/^a.icn:8 /));
  expect(await editor.symbols('a.icn')).toBe('LIMIT total main unused');
  expect(await editor.definition('a.icn', 'corners[1].x')).toEqual(['a.icn:6 corners']);
  expect(await editor.hover('a.icn', 'corners[1].x')).toEqual(['local corners', 'local of main']);
  await editor.stop();
});

const SNOBOL4 = `* Doubles a number.
        DEFINE('TWICE(N)SUM')           :(TWICE.END)
TWICE   SUM = N + N
        twice = SUM                     :(RETURN)
TWICE.END
        DATA('PAIR(LEFT,RIGHT)') ; N = 1
LOOP    OUTPUT = LEFT(PAIR(Twice(N),
+           SIZE(&ALPHABET)))
        N = LT(N, 3) N + 1              :S(LOOP)
END
LOOP is data here
`;

test.each(['a.sno', 'a.sbl'])('SNOBOL4 and SPITBOL: %s', async (name) => {
  const editor = await Editor.start({ [name]: SNOBOL4 });
  const places = (...each: string[]) => each.map((place) => `${name}:${place}`);
  await editor.open(name);
  await editor.expectProblems(name).toEqual([]);
  expect(await editor.symbols(name)).toBe('TWICE TWICE TWICE.END PAIR(LEFT RIGHT) LOOP');
  expect(await editor.definition(name, 'Twice(')).toEqual(places('2 TWICE', '3 TWICE'));
  expect(await editor.definition(name, 'LEFT(PAIR')).toEqual(places('6 LEFT'));
  expect(await editor.references(name, 'N + N')).toEqual(places('2 N', '3 N', '3 N'));
  expect(await editor.references(name, 'LOOP')).toEqual(places('7 LOOP', '9 LOOP'));
  expect(await editor.hover(name, 'Twice(')).toEqual(['TWICE(N)SUM', 'procedure', '* Doubles a number.']);
  expect((await editor.hover(name, 'SIZE'))?.[0]).toMatch(/^SIZE\(\w+\)$/);
  expect(await editor.tokens(name)).toEqual(expect.arrayContaining([
    'comment * Doubles a number.', "string '", 'parameter N', 'label LOOP', 'keyword S', 'type PAIR', 'property RIGHT',
    'keyword &ALPHABET', 'label RETURN',
  ]));
  expect(await editor.completions(name, ':S(‸')).toEqual(expect.arrayContaining(['LOOP', 'FRETURN']));
  // A callee can see its caller's variables, so a parameter is renamed together with the global.
  expect((await editor.rename(name, 'N + N', 'K'))[name]).toBe(SNOBOL4.replace(/\bN\b/g, 'K'));
  expect((await editor.rename(name, 'Twice(', 'DOUBLE'))[name]).toBe(SNOBOL4.replace(/twice(?!\.)/gi, 'DOUBLE'));

  await editor.replace(name, 'N + N', 'N+ N');
  await editor.expectProblems(name).toEqual([expect.stringMatching(/:3 \+: /)]);
  expect(await editor.definition(name, 'SUM =')).toEqual(places('2 SUM'));
  await editor.stop();
});

test('Snocone', async () => {
  const editor = await Editor.start({
    'a.sc': '#include "pairs.sc"\nagain: OUTPUT = total(Pair(1, 2))\nif (INPUT) go to again\n',
    'pairs.sc': 'struct pair {left, right}\nprocedure total(p) sum {\n  sum = left(p) + right(p)\n  return sum\n}\n',
  });
  await editor.open('a.sc');
  await editor.open('pairs.sc');
  await editor.expectProblems('a.sc').toEqual([]);
  expect(await editor.symbols('pairs.sc')).toBe('pair(left right) total');
  expect(await editor.definition('a.sc', 'Pair')).toEqual(['pairs.sc:1 pair']);
  expect(await editor.definition('a.sc', 'to ‸again')).toEqual(['a.sc:2 again']);
  expect(await editor.references('pairs.sc', 'total')).toEqual(['a.sc:2 total', 'pairs.sc:2 total']);
  expect(await editor.hover('a.sc', 'total')).toEqual(['procedure total(p) sum', 'procedure']);
  expect(await editor.tokens('pairs.sc')).toEqual(expect.arrayContaining(['keyword struct', 'parameter p']));
  await editor.replace('pairs.sc', '+ right', '+ ) right');
  await editor.expectProblems('pairs.sc').toContainEqual(expect.stringMatching(/^pairs.sc:3 \): expected/));
  expect(await editor.definition('pairs.sc', 'return ‸sum')).toEqual(['pairs.sc:2 sum']);
  await editor.stop();
});

test('sno', async () => {
  const editor = await Editor.start();
  await editor.open('a.sno3', `define first(text)
  text *first/"1"* /s(return)f(freturn)
start text = syspit /f(end)
  syspot = first(text) /(start)
end syspot = "done"
`);
  await editor.expectProblems('a.sno3').toEqual([]);
  expect(await editor.symbols('a.sno3')).toBe('first start end');
  expect(await editor.references('a.sno3', '= ‸first')).toEqual(['a.sno3:1 first', 'a.sno3:2 first', 'a.sno3:4 first']);
  expect(await editor.references('a.sno3', 'text *')).toEqual(['a.sno3:1 text', 'a.sno3:2 text']);
  expect(await editor.hover('a.sno3', '= ‸first')).toEqual(['define first(text)', 'procedure']);
  await editor.replace('a.sno3', '"done"', '"done');
  await editor.expectProblems('a.sno3').toContain('a.sno3:5 ": this literal has no closing quote');
  expect(await editor.definition('a.sno3', 'f(‸end')).toEqual(['a.sno3:5 end']);
  expect(await editor.tokens('a.sno3')).toEqual(expect.arrayContaining(['string "done', 'keyword f', 'label start']));
  await editor.stop();
});

test('Summer', async () => {
  const editor = await Editor.start();
  await editor.open('a.sm', `class counter(count)
begin
  fetch count, bump;
  proc bump(step) count := count + step;
end counter;

program demo()
( var c := counter(0), count := 2;
  c.bump(count); # twice #
  put(c.count)
)
`, 'summer');
  await editor.expectProblems('a.sm').toEqual([]);
  expect(await editor.symbols('a.sm')).toBe('counter(count bump) demo');
  expect(await editor.definition('a.sm', 'c.‸bump')).toEqual(['a.sm:4 bump']);
  expect(await editor.references('a.sm', 'bump(‸count')).toEqual(['a.sm:8 count', 'a.sm:9 count']);
  expect(await editor.references('a.sm', 'c.‸count')).toEqual([1, 3, 4, 4, 10].map((line) => `a.sm:${line} count`));
  expect(await editor.hover('a.sm', 'c.‸bump')).toEqual(['proc bump(step)', 'procedure of counter']);
  expect(await editor.tokens('a.sm')).toEqual(expect.arrayContaining(['type counter', 'comment # twice #']));
  await editor.replace('a.sm', 'c.bump(count)', 'c.bump(+ , count)');
  await editor.expectProblems('a.sm').toContainEqual(expect.stringMatching(/^a.sm:9 \+: expected/));
  expect(await editor.definition('a.sm', ', ‸count)')).toEqual(['a.sm:8 count']);
  await editor.stop();
});

test('Y', async () => {
  const editor = await Editor.start({
    'a.y': `module a
import printf from "ylib.d"
import half from "halves.d"
define(COUNT, 4)
main()
  real parts[COUNT]
  parts[1] = half(3)
  printf("%f\\n", parts[1])
end
end
`,
    'halves.y': 'module halves\nexport half to "halves.d"\nreal half(n)\n  integer n\n  return (n / 2.0)\nend\nend\n',
  });
  await editor.open('a.y');
  await editor.open('halves.y');
  await editor.expectProblems('a.y').toEqual([]);
  expect(await editor.symbols('a.y')).toBe('a COUNT main');
  expect(await editor.definition('a.y', 'half(3')).toEqual(['halves.y:3 half']);
  expect(await editor.references('halves.y', 'half(n', false)).toEqual(['halves.y:2 half', 'a.y:3 half', 'a.y:7 half']);
  expect(await editor.hover('a.y', 'parts[1]')).toEqual(['real parts[COUNT]', 'local of main']);
  expect(await editor.hover('halves.y', 'n / 2')).toEqual(['integer n', 'parameter of half']);
  expect((await editor.hover('a.y', 'printf('))?.[0]).toBe('printf(character[], ...)');
  expect(await editor.tokens('a.y')).toEqual(expect.arrayContaining(['type real', 'macro COUNT', 'function half']));
  await editor.replace('a.y', 'parts[1] =', 'prats[1] =');
  await editor.expectProblems('a.y').toEqual([expect.stringMatching(/^a.y:7 prats: 'prats' is not declared/)]);
  expect((await editor.workspace.shell('ls -A')).output).toBe('a.y\nhalves.y\n');
  await editor.stop();
});

test('C--', async () => {
  const editor = await Editor.start({
    'a.cmm': `import twice;
export count;
const STEP = 1;
section "data" { table: bits64[4]; }
/* Counts
   down. */
count(bits64 n) {
  bits64 site;
again:
  site = twice(n);
  n = n - STEP;
  if n > 0 { goto again; }
  return (site + bits64[table]);
}
`,
    'b.cmm': 'export twice;\ntwice(bits64 n) { return (n + n); }\n',
  });
  await editor.open('a.cmm');
  await editor.expectProblems('a.cmm').toEqual([]);
  expect(await editor.symbols('a.cmm')).toBe('STEP table count(again)');
  expect(await editor.definition('a.cmm', 'twice(')).toEqual(['b.cmm:2 twice']);
  expect(await editor.definition('a.cmm', '[‸table')).toEqual(['a.cmm:4 table']);
  expect(await editor.hover('a.cmm', 'site +')).toEqual(['bits64 site', 'local of count']);
  expect(await editor.hover('a.cmm', 'count;')).toEqual(['count(bits64 n)', 'procedure', '/* Counts\n   down. */']);
  expect(await editor.tokens('a.cmm')).toEqual(expect.arrayContaining([
    'keyword const', 'comment /* Counts', 'comment    down. */', 'parameter n', 'label again', 'variable site',
  ]));
  await editor.replace('a.cmm', 'n - STEP;', 'n - ;');
  await editor.expectProblems('a.cmm').toEqual([expect.stringMatching(/^a.cmm:11 ;: expected an expression/)]);
  expect(await editor.definition('a.cmm', 'goto ‸again')).toEqual(['a.cmm:9 again']);
  await editor.stop();
});
