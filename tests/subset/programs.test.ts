/** Runs each program in the interpreter and natively. The comment after each `print` is the line that it writes. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RUNTIME_FOLDER } from '../../generators/runtime.ts';
import { translate } from '../../generators/subset/translate.ts';
import { ROOT } from '../../scripts/folders.ts';
import { ByteReader } from '../../src/low/binary/bytes.ts';
import { readFunction } from '../../src/low/binary/functions.ts';
import type { Host } from '../../src/low/interpreter/host.ts';
import { interpret } from '../../src/low/interpreter/interpret.ts';
import type { Memory } from '../../src/low/interpreter/memory.ts';
import { asPair, asWord, type Value } from '../../src/low/interpreter/values.ts';
import { runSubset } from './run-subset.ts';

const FOLDER = join(ROOT, 'tests', 'subset', 'programs');

function bytesAt(memory: Memory, address: bigint, length: bigint): Buffer {
  if (length === 0n) return Buffer.alloc(0);
  const view = memory.view(address, Number(length));
  return Buffer.from(view.buffer, view.byteOffset, Number(length));
}

function textOf(memory: Memory, value: Value): string {
  return bytesAt(memory, asPair(value).payload, asPair(value).tag).toString('latin1');
}

function newString(memory: Memory, text: string): Value[] {
  const pair = { tag: BigInt(text.length), payload: memory.allocate('a string', text.length) };
  bytesAt(memory, pair.payload, pair.tag).write(text, 'latin1');
  return [pair];
}

/** Runs the program's own functions as they are translated, before any pass. */
function interpreted(path: string): string {
  const { functions, data } = translate({ runtimeFolder: RUNTIME_FOLDER, programFiles: [path] });
  const own = functions.filter(({ declaration }) => declaration.name.startsWith('program.'));
  let output = '';
  const host: Host = {
    'values.concatenate': (args, memory) => newString(memory, args.map((each) => textOf(memory, each)).join('')),
    'values.sameString': ([left, right], memory) => [textOf(memory, left) === textOf(memory, right) ? 1n : 0n],
    'values.integerToString': ([value], memory) => newString(memory, `${asWord(value)}`),
    'c.abs': ([value]) => [BigInt(Math.abs(Number(value)))],
    'c.pow': ([base, exponent]) => [Number(base) ** Number(exponent)],
    'c.write': ([, address, count], memory) => {
      output += bytesAt(memory, asWord(address), asWord(count)).toString('latin1');
      return [count];
    },
  };
  const module = { functions: own.map(({ bytes }) => readFunction(new ByteReader(bytes))), data: [...data] };
  interpret(module, 'program.main', [], { host });
  return output;
}

describe.each(readdirSync(FOLDER).filter((name) => name !== 'print.ts'))('%s', (name) => {
  const path = join(FOLDER, name);
  const expected = [...readFileSync(path, 'utf8').matchAll(/\); \/\/ (.*\n)/g)].map(([, line]) => line).join('');

  test('in the interpreter', () => {
    expect(interpreted(path)).toBe(expected);
  });

  test('natively', async () => {
    expect(await runSubset([path])).toEqual({ output: expected, errors: '', status: 0 });
  });
});
