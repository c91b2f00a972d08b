/** `--profile` on programs whose work is lopsided. Only shares and ranks are checked, never a time. */
import { describe, expect, test } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { obstacleTo, starter } from '../../scripts/harness/targets.ts';
import { main, Workspace } from './workspace.ts';

interface Row {
  readonly self: number;
  readonly collector: number;
  readonly total: number;
  readonly label: string;
}

async function profile(name: string, text: string, options = '') {
  const outcome = await new Workspace({ [name]: text }).shell(`thaw run --profile ${options} ${name}`);
  const [, ...tables] = outcome.errors.split(/^ +self ms.*$/m);
  const [procedures, lines] = tables.map((table) => table.trim().split('\n').map((row): Row => {
    const [, self, collector, total, label] = /([\d.]+)% +([\d.]+)% +([\d.]+)% {2}(.*)/.exec(row) ?? [];
    return { self: Number(self), collector: Number(collector), total: Number(total), label };
  }));
  expect(tables, outcome.errors).toHaveLength(2);
  const row = (label: string) => [...procedures, ...lines].find((each) => each.label === label);
  return { ...outcome, procedures, lines, row };
}

/** In each, `outer` calls `light` and `heavy`, and the line with the most operators is the one to blame. */
const PROGRAMS: Readonly<Record<string, string>> = {
  'a.icn': `${main('write(outer())')}
procedure outer()
  return light() + heavy()
end
procedure light()
  every x := 1 to 1000
  return 0
end
procedure heavy()
  x := 1
  every 1 to 12000000 do
    x := (((x * 7 + 1) % (x + 1009) * 5) % (x + 13) * 11) % (x + 7) % 1000003
  return x
end
`,
  'a.sno': `  DEFINE('outer()') ; DEFINE('light()') ; DEFINE('heavy()')
  OUTPUT = outer() :(END)
outer outer = light() + heavy() :(RETURN)
light light = LT(light, 1000) light + 1 :S(light)F(RETURN)
heavy X = REMDR(REMDR(REMDR(X * 7 + 1, X + 1009) * 5, X + 13) * 11, X + 7)
  heavy = LT(heavy, 12000000) heavy + 1 :S(heavy)F(RETURN)
END
`,
  'a.sc': `procedure outer() { return light() + heavy() }
procedure light() { return 0 }
procedure heavy() i {
  for (i = 0, i = i + 1, i < 12000000)
    x = (((x * 7 + 1) % (x + 1009) * 5) % (x + 13) * 11) % (x + 7)
}
OUTPUT = outer()
`,
  'a.sno3': `define outer()
  outer = light() heavy() /(return)
define light()
  light = "" /(return)
define heavy()
more x = ((n * "7" + "1") / (n + "3") * n) / (n + "13") * n / (n + "7") "." n "." n / "3"
  n = n + "1"
  n "10000000" /f(more)s(return)
start syspot = outer()
end syspot = n
`,
  'a.sm': `proc light() return(0);
proc heavy()
( var x := 1, i;
  for i in interval(1, 12000000, 1) do
    x := (((x * 7 + i) % (x + 3) * 5 + i) % (x + 13) * 11 + i) % (i + 7)
  od;
  return(x)
);
proc outer() return(light() + heavy());
program demo() put(outer(), '\\n')
`,
  'a.y': `module a
integer light()
  return (0)
end
integer heavy()
  integer i, x
  for (i = 0; i < 12000000; i = i + 1)
    x = (((x * 7 + 1) % (x + 1009) * 5) % (x + 13) * 11) % (x + 7)
  return (x)
end
integer outer()
  return (light() + heavy())
end
integer main()
  return (outer() < 0)
end
end
`,
  'a.cmm': `light() { return (0); }
heavy() {
  bits64 i, x;
  i = 0; x = 1;
again:
  x = (((x * 7 + 1) % (x + 1009) * 5) % (x + 13) * 11) % (x + 7);
  i = i + 1;
  if i < 12000000 { goto again; }
  return (x);
}
outer() { bits64 x; x = light(); x = heavy(); return (x); }
main() { bits64 x; x = outer(); if x < 0 { return (1); } return (0); }
`,
};

async function expectBlame(name: string, options = ''): Promise<void> {
  const { status, procedures, lines } = await profile(name, PROGRAMS[name], options);
  const texts = PROGRAMS[name].split('\n');
  const hottest = texts.findIndex((text) => text.includes('+ 13)') || text.includes('"13"'));
  expect(status).toBe(0);
  expect(procedures[0].label.toLowerCase()).toBe('heavy');
  expect(procedures[0].self + procedures[0].collector).toBeGreaterThan(80);
  const outer = procedures.find(({ label }) => label.toLowerCase() === 'outer');
  expect(outer?.total).toBeGreaterThan(80);
  expect(outer?.self).toBeLessThan(20);
  expect(lines[0].label).toBe(`${name}:${hottest + 1}  ${texts[hottest].trim()}`);
}

test.each(Object.keys(PROGRAMS))('the hot procedure and line of %s are blamed', (name) => expectBlame(name));

test('so they are at -O0', () => expectBlame('a.icn', '-O0'));

describe.each(BUILT_TARGETS)('on %s', (target) => {
  // Each target needs enough samples, and an emulated one is far slower.
  const rounds = starter(target).length > 1 ? 200 : 5000;
  test('one slow operation outweighs many quick ones', async ({ skip }) => {
    const obstacle = obstacleTo(target);
    if (obstacle) skip(obstacle);
    const { lines } = await profile('a.icn', main(`every i := 1 to 100000 do
      j := i % 7
    s := repl("a", 1000000)
    every 1 to ${rounds} do
      t := map(s, "ab", "ba")
    write(j, *t)`), `--target ${target}`);
    expect(lines[0].label).toBe('a.icn:6  t := map(s, "ab", "ba")');
  });
});

test("the collector's time is shown apart, at the line that allocates", async () => {
  const { lines, errors } = await profile('a.icn', main('every 1 to 2000000 do\n  chain := [chain, *arguments]'));
  expect(lines[0].label).toBe('a.icn:3  chain := [chain, *arguments]');
  expect(lines[0].collector).toBeGreaterThan(10);
  expect(errors).toMatch(/ samples, [1-9]\d\.\d% of it in the collector$/m);
});

test.each([['stop("enough")', 1], ['exit(3)', 3], ['x / 0', 1]])('%s leaves a report', async (ending, wanted) => {
  const work = 'x := 1; every 1 to 9000000 do x := (x * 7 + 1) % (x + 1009) % 1000003';
  const { status, output, row } = await profile('a.icn', main(`write("out"); ${work}; ${ending}`));
  expect([status, output, row('main')?.total]).toEqual([wanted, 'out\n', 100]);
});

test('a program that is not profiled has none of the profiler', async () => {
  const workspace = new Workspace({ 'a.icn': main('write(1)') });
  const line = 'thaw build a.icn && thaw build --profile a.icn -o b && grep -c "Profile: " a b';
  expect((await workspace.shell(line)).output).toMatch(/^a:0\nb:[1-9]/);
});
