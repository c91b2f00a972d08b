import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseModule } from '../../src/low/text/parse.ts';
import { printModule } from '../../src/low/text/print.ts';
import { CompileError } from '../../src/source/diagnostic.ts';

const parse = (text: string) => parseModule({ path: 'test.cmm', text });
const reprint = (text: string) => printModule(parse(text));

/** The message, and the text from the place that it names. */
function complaint(text: string): [string, string] {
  try {
    parse(text);
  } catch (error) {
    if (error instanceof CompileError) return [error.message, text.slice(error.diagnostics[0].at?.offset)];
    throw error;
  }
  return ['', ''];
}

describe('the text form', () => {
  it('reads the example in the manual', () => {
    const manual = readFileSync(new URL('../../docs/low-ir.md', import.meta.url), 'latin1');
    const module = parse(manual.split('```')[1].slice(1));
    expect(module.functions.map(({ name }) => name)).toEqual(['divide', 'start.main']);
    expect(printModule(parse(printModule(module)))).toContain('foreign "C" c.puts(greeting);');
  });

  it.each([
    '(1 + 2) * 3 - (4 - 5)',
    '1 & 2 == 3 >>u 4',
    '0x8000000000000000 /u -1',
    '%truncate(-0.0 +f 1e+21 *f 2.5)',
    'bits16[f signed immutable in "a\\x22b"]',
    '%tag(%select(1, %pair(-16, %object(f)), %undefined(pair)))',
    '%cast(bits64, %payload(derived, %slice(3, `odd name`)) + 1)',
  ])('prints %s as it was written', (expression) => {
    expect(reprint(`import \`odd name\`; f() { return (${expression}); }`)).toContain(`return (${expression});`);
  });

  it('quotes a name whose dots do not join words', () => {
    expect(reprint('`a..b.`() { }')).toContain('`a..b.`()');
  });

  it('keeps the notes of a call', () => {
    const text = reprint('import g; f() { g(1) cold noCollect catches site 7; }');
    expect(text).toContain('g(1) noCollect cold catches site 7;');
  });

  it('tells what a call observes from its arguments', () => {
    const call = 'g(1) reports site 7 observes (%pair(-2, 0), %pair(-3, 2));';
    expect(reprint(`import g; f() { ${call} }`)).toContain(call);
  });

  it('gives a call the signature and the traits of its callee', () => {
    const [{ blocks }] = parse('f() { g(); } g() -> (pair, ref) cold { jump g(); }').functions;
    expect(blocks[0].body.find(({ op }) => op === 'call')?.detail).toMatchObject({
      signature: { results: ['pair', 'ref'] }, traits: { cold: true },
    });
  });

  it('lays out data', () => {
    const { data } = parse(`section "mutable" {
      a: bits16{258}; align 8; float64{1.0}; bits64[3]{b - 1};
      b: bits8 "\\n";
    }`);
    expect(data.map(({ items }) => items)).toEqual([
      [
        { kind: 'bytes', bytes: Uint8Array.of(2, 1) }, { kind: 'zeros', count: 6 },
        { kind: 'word', value: 0x3ff0000000000000n },
        { kind: 'address', symbol: { name: 'b', offset: -1 } }, { kind: 'zeros', count: 16 },
      ],
      [{ kind: 'bytes', bytes: Uint8Array.of(10) }],
    ]);
    expect(parse(printModule({ functions: [], data })).data).toEqual(data);
  });

  it.each([
    ['f() { return (1) }', 'expected ";", found "}"', '}'],
    ['f() { /* g', 'this quotation or comment is not closed', '/* g'],
    ['f() { g(); }', '"g" is not declared', 'g(); }'],
    ['f() { goto l; }', 'there is no label "l"', 'l; }'],
    ['f() { return (1 + 2.0); }', 'expected bits64, found float64', '2.0); }'],
    ['f(ref r) { r = 0; }', 'expected ref, found an integer', '0; }'],
    ['f(bits64 x) { x = 1 + f(x); }', 'a call is a statement, not an operand', '(x); }'],
    ['f() -> bits64 { }', 'control can reach the end of "f"', 'f() -> bits64 { }'],
    ['f(pair p) { yield p; }', 'only a generator may yield', 'yield p; }'],
    ['f() { switch 1 { case 1..2, 2: { } } }', 'the case 2 appears twice', '2: { } } }'],
  ])('rejects %s', (text, message, rest) => {
    expect(complaint(text)).toEqual([message, rest]);
  });
});
