/** Each line that ends in `<<` holds one mistake, and must get one error. No other line may get any. */
import { describe, expect, it } from 'vitest';
import { textToBytes } from '../../src/source/encoding.ts';
import { MOST_ERRORS } from '../../src/source/faults.ts';
import { findingsIn } from './diagnosis.ts';

const MARK = / *<<$/gm;

it.each([
  ['syntax', 'icn', `
record r(a, a)              <<
global 3                    <<
procedure main(,)           <<
  local 1                   <<
  x := )                    <<
  while x do {
    y := 1 +* / ]           <<
    write("ok)              <<
    if x = then {           <<
      break
    } else next
  }
  case x of {
    1 2                     <<
    3: f(,]                 <<
  }
  break                     <<
end
write(1)                    <<
write(2)
procedure last()
  &nosuch                   <<
end`],
  ['a missing brace', 'icn', `
procedure main()
  while x do
    a
  }                         <<
  case x of 1: break
  }
end
procedure f()
  x +
end                         <<`],
  ['a missing end', 'icn', 'procedure f()\n  x\nprocedure g() <<\n  x := ) <<\nend'],
  ['directives', 'icn', '$include "none" <<\n$ifdef 1 <<\n$endif\n$what <<\nprocedure f(); NONE; end'],
  ['links', 'icn', 'link none <<\nlink neither <<'],
  ['syntax', 'sno', '\tX = (1 <<\nL\tX = 1+2 <<\n-INCLUDE "none" <<\nL\tY <<\nEND'],
  ['syntax', 'sno3', ' x = <<\n y = "a <<\nend x'],
  ['syntax', 'sc', `
y = ) 3                     <<
if (x >) {                  <<
  a = 1
}
else b = 2
procedure f(a) {
  q = "abc                  <<
  w = = 1                   <<
}
procedure f() { }           <<`],
  ['syntax', 'sm', 'proc f() (1 + * 2); <<\nprogram p() (\n  put(1 1); <<\n  x := ; <<\n  put(2)\n)'],
  ['syntax', 'y', `
module m
  int a[)                   <<
  f(1)                      <<
    int b c                 <<
    if (a >) {              <<
      a = 1
    }
    else a = 2
    a != 2                  <<
    while (a) { a = * }     <<
  end
end`],
  ['names', 'y', 'module m\nf()\nint n\nn = a <<\nn = a\nif (n) b() <<\nend\nend'],
  ['types', 'y', 'module m\nf()\nint v[2]\nv = 1 <<\nv() <<\nend\nend'],
  ['syntax', 'cmm', `
f() {
  a = ;                     <<
  if a > { a = 1; } else { a = 2; }  <<
  a = 1 +;                  <<
}
g( { }                      <<
h() { return (1 1); }       <<`],
  ['a first declaration', 'cmm', ') <<\nf() { }'],
  ['names', 'cmm', 'f() {\n a = 1; <<\n a = 2;\n b(); <<\n}\ng() { return (c); } <<'],
  ['labels', 'cmm', 'f() {\n goto a; <<\n goto b; <<\n}'],
])('reports each error of %s in .%s once', async (_, extension, marked) => {
  const lines = marked.split('\n').flatMap((line, index) => (line.endsWith('<<') ? index + 1 : []));
  const found = await findingsIn(`faulty.${extension}`, marked.replace(MARK, ''));
  expect(found.map(({ line, severity }) => [line, severity])).toEqual(lines.map((line) => [line, 'error']));
});

it('gives up after many errors, and says so', async () => {
  const found = await findingsIn('faulty.icn', `procedure main()\n${'{ x y }\n'.repeat(500)}end\n`);
  expect(found).toHaveLength(MOST_ERRORS);
  expect(found.at(-1)?.notes).toMatchObject([{ message: 'there may be more errors' }]);
});

/** Each has a place for a pasted character on its second line, and has some in a string and a comment. */
describe.each([
  ['icn', 'procedure main() # “\n  write(@, "’")\nend\n'],
  ['sno', '* “\n\tOUTPUT = "’" @ ;* ”\nEND\n'],
  ['sbl', '* “\n\toutput = "’" @\nend\n'],
  ['sc', '# “\noutput = @ && "’"\n'],
  ['sno3', '* “\nend syspot = "’" @\n'],
  ['sm', "# “ #\nprogram p() put(@, '’')\n"],
  ['y', 'module m # “\nf(); f(@, "’"); end\nend\n'],
  ['cmm', '/* “ */\nf() { return (@, "’"); }\n'],
])('in .%s', (extension, frame) => {
  it.each([
    [textToBytes('“a”'), 'curly quote'],
    ['\x93a\x94', 'curly quote'],
    [textToBytes('\u00a01'), 'no-break space'],
    [textToBytes('–1'), 'dash'],
    [textToBytes('1\u200b'), 'invisible'],
  ])('names what was pasted in %j', async (pasted, name) => {
    const found = await findingsIn(`pasted.${extension}`, textToBytes(frame).replace('@', pasted));
    expect(found).toMatchObject([{ line: 2, message: expect.stringContaining(name) }]);
  });
});

it('takes other letters in SNOBOL4 names as they are', async () => {
  expect(await findingsIn('names.sno', textToBytes('\tvoilà = 1\n\tГод = voilà\nEND\n'))).toEqual([]);
});
