import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { crossTool } from '../../scripts/harness/targets.ts';
import { readCode, writeCode } from '../../src/link/binary.ts';
import { FIRST_VERSION, glibcImport, LATER_VERSIONS } from '../../src/link/glibc.ts';
import { link } from '../../src/link/link.ts';
import type { CallRecord, Code, Machine, Relocation } from '../../src/link/object.ts';
import { ByteReader, ByteWriter } from '../../src/low/binary/bytes.ts';
import type { Data } from '../../src/low/ir.ts';
import { parseModule } from '../../src/low/text/parse.ts';
import { DESCRIPTIONS } from '../../src/targets/descriptions.ts';
import { describeTarget } from '../../src/targets/targets.ts';

const MACHINE: Machine = {
  elfMachine: 62, elfFlags: 0, pageBytes: 4096, interpreter: '/lib64/ld-linux-x86-64.so.2',
  relativeRelocation: 8, importRelocation: 6, padding: 0xcc, baseVersion: 'GLIBC_2.2.5',
  relocate: (image, at, _kind, place, target) => image.setInt32(at, target - place - 4, true),
};

const canRun = process.arch === 'x64' && existsSync(MACHINE.interpreter);
const canRead = process.env.CI === 'true' || !spawnSync('readelf', ['--version']).error;
const folder = mkdtempSync(join(tmpdir(), 'thaw-link-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Bytes in hexadecimal, where `@name` stands for the distance to a symbol. */
function assemble(name: string, listing: string, calls: CallRecord[] = []): Code {
  const bytes: number[] = [];
  const relocations: Relocation[] = [];
  for (const word of listing.replace(/;.*/g, '').trim().split(/\s+/)) {
    if (word[0] === '@') relocations.push({ at: bytes.length, kind: 0, symbol: { name: word.slice(1), offset: 0 } });
    bytes.push(...(word[0] === '@' ? [0, 0, 0, 0] : Buffer.from(word, 'hex')));
  }
  return { name, bytes: Uint8Array.from(bytes), relocations, calls };
}

const START = assemble('thaw.start', `
  4989d1 5e 4889e2 4883e4f0 50 54 4531c0 31c9 ; the arguments of __libc_start_main, and
  488d3d @main ff15 @c.__libc_start_main      ; main, its first`);

function linked(code: Code[], dataText = ''): Uint8Array {
  const all: (Code | Data)[] = [START, ...code, ...parseModule({ path: 'data.cmm', text: dataText }).data];
  return link((wanted) => all.find(({ name }) => name === wanted), MACHINE);
}

function saved(bytes: Uint8Array): string {
  const path = join(mkdtempSync(join(folder, 'case-')), 'program');
  writeFileSync(path, bytes, { mode: 0o755 });
  return path;
}

const run = (bytes: Uint8Array) => spawnSync(saved(bytes), { encoding: 'latin1', timeout: 10_000, cwd: folder });
const readelf = (path: string, ...flags: string[]) =>
  spawnSync('readelf', ['-W', ...flags, path], { encoding: 'latin1' });

const greeter = () => linked([assemble('main', `
  53                                 ; push rbx
  488b3d @table ff15 @printer        ; (*printer)(*table)
  f20f1005 @six f20f100d @two        ; xmm0 = 6, xmm1 = 2
  ff15 @c.pow f2480f2cc0             ; rax = pow(6, 2)
  480105 @zeros 488b05 @zeros        ; rax = (*zeros += rax)
  480305 @root 5b c3                 ; return rax + *root`), assemble('unused', 'e8 @absent')], `
  import c.puts;
  section "constant" { text: bits8 "oh, hello\\0"; table: bits64{text + 4}; six: float64{6.0}; two: float64{2.0}; }
  section "mutable" { printer: bits64{c.puts}; zeros: bits64{0}; bits8[50000000]; }
  section "pairs" { root: bits64{6, 0}; }`);

/** A program that writes the bytes between two symbols. */
function dumper(from: string, to: string, uses: string, calls: CallRecord[] = []): Code {
  return assemble('main', `
    53 bf01000000 488d35 @${from} 488d15 @${to} 4829f2 ; push rbx; 1, from, to - from
    ff15 @c.write 5b c3 ${uses}`, calls);
}

function integers(text: string): number[] {
  return [...new Int32Array(Uint8Array.from(text, (byte) => byte.charCodeAt(0)).buffer)];
}

describe.skipIf(!canRun)('a linked program (needs x86-64 and glibc)', () => {
  it('reaches its data and both libraries', () => {
    expect(run(greeter())).toMatchObject({ stdout: 'hello\n', stderr: '', status: 42 });
  });

  it('has its reachable roots between the boundaries', () => {
    const data = 'section "refs" { a: bits64{1}; dead: bits64{2}; b: bits64{3}; } section "pairs" { p: pair; }';
    const roots = (section: string) => run(linked([dumper(`${section}.start`, `${section}.end`, '@a @p @b')], data));
    expect(integers(roots('thaw.refs').stdout)).toEqual([1, 0, 3, 0]);
    expect(integers(roots('thaw.pairs').stdout)).toEqual([0, 0, 0, 0]);
  });

  it('has its calls in order, and equal maps once', () => {
    const call = (returnsAt: number, ...map: number[]) => ({ returnsAt, stackMap: Int32Array.from(map) });
    const calls = [call(9, 16, 0, 0), call(5, 32, 7, 1, -8, 2), call(12, 16, 0, 0)];
    const table = (from: string, to: string) => integers(run(linked([dumper(from, to, '', calls)])).stdout);
    const main = Math.ceil(START.bytes.length / 16) * 16;
    expect(table('thaw.calls.start', 'thaw.calls.end')).toEqual([main + 5, 0, main + 9, 20, main + 12, 20]);
    expect(table('thaw.maps.start', 'thaw.code.start').slice(0, 9)).toEqual([32, 7, 1, -8, 2, 16, 0, 0, 0]);
  });
});

describe.skipIf(!canRead)('the ELF file (needs binutils)', () => {
  it('is well formed and hardened', () => {
    const { stdout, stderr } = readelf(saved(greeter()), '--all');
    expect(stderr).toBe('');
    expect(stdout).toContain('Position-Independent Executable');
    expect(stdout).toMatch(/GNU_STACK.* RW {2}/);
    expect(stdout).not.toContain('RWE');
    expect(stdout).toMatch(/ 07 +\.dynamic \.got \.data\.rel\.ro *\n/);
    expect(stdout).toContain('BIND_NOW');
    expect(stdout).toContain('pow@GLIBC_2.29');
    expect(stdout).toMatch(/0 +\d+ FUNC +GLOBAL +DEFAULT +\d+ main\n/);
    expect(stdout).not.toContain('unused');
  });

  it.for([...DESCRIPTIONS.keys()])('names versions that glibc has on %s', (target, { skip }) => {
    const own = crossTool(target, '').slice(0, -1);
    const folder = own ? `/usr/${own}/lib` : `/lib/${target.replace('-', '_')}-linux-gnu`;
    if (!existsSync(folder) && process.env.CI !== 'true') skip(`${folder} is missing`);
    const listings = new Map(['libc.so.6', 'libm.so.6'].map((name) =>
      [name, readelf(join(folder, name), '--dyn-syms').stdout.replaceAll('@@', '@')]));
    const absent = [...Object.values(LATER_VERSIONS).flat(), ...FIRST_VERSION]
      .map((name) => glibcImport(name, describeTarget(target).machine.baseVersion))
      .filter(({ name, library, version }) => !listings.get(library)?.includes(` ${name}@${version}\n`));
    expect(absent).toEqual([]);
  });
});

describe('the linker', () => {
  it('gives the same bytes each time, and stores no zeros', () => {
    expect(greeter()).toEqual(greeter());
    expect(greeter().length).toBeLessThan(20_000);
  });

  it('says who refers to an undefined symbol', () => {
    expect(() => linked([assemble('main', 'e8 @absent')])).toThrow('undefined symbol absent, which main refers to');
  });

  it('names no version older than the machine', () => {
    expect(glibcImport('memcpy', 'GLIBC_2.17').version).toBe('GLIBC_2.17');
    expect(glibcImport('exp', 'GLIBC_2.17').version).toBe('GLIBC_2.29');
  });

  it('reads the code that it wrote', () => {
    const code = assemble('f', '90 @g', [{ returnsAt: 300, stackMap: Int32Array.of(16, -8, -(2 ** 31)) }]);
    const writer = new ByteWriter();
    writeCode(writer, code);
    expect(readCode(new ByteReader(writer.finish()))).toEqual(code);
  });
});
