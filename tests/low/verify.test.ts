import { describe, expect, it } from 'vitest';
import { newInstruction } from '../../src/low/builder.ts';
import type { Instruction, LowFunction, Op } from '../../src/low/ir.ts';
import { parseModule } from '../../src/low/text/parse.ts';
import { verify } from '../../src/low/verify.ts';

const parse = (text: string) => parseModule({ path: 'test.cmm', text: `import g; ${text}` }).functions[0];

function first(fn: LowFunction, wanted: Op): Instruction {
  return fn.blocks.flatMap(({ body }) => body).filter(({ op }) => op === wanted)[0];
}

const DIAMOND = 'f(bits64 x) { if x { x = x + 1; } else { x = g(); } return (x * 2); }';

describe('the verifier', () => {
  it.each<[string, (fn: LowFunction) => unknown]>([
    ['f, L1, v5 = add(v3): add takes 2 operands, not 1', (fn) => first(fn, 'add').args.pop()],
    ['operand 2 of add is ref, not word', (fn) => (first(fn, 'constant').type = 'ref')],
    ['v5 does not dominate this use', (fn) => (first(fn, 'mul').args[0] = first(fn, 'add'))],
    ['does not dominate this use', (fn) => fn.blocks[1].body.reverse()],
    ['v3 is not in the function', (fn) => fn.blocks[1].body.shift()],
    ['its id is taken', (fn) => (first(fn, 'add').id = 0)],
    ['it says that it is in L0', (fn) => (first(fn, 'add').block = fn.blocks[0])],
    ['disagree with the predecessors of L3', (fn) => fn.blocks[3].predecessors.pop()],
    ['it has 1 successors', (fn) => fn.blocks[0].successors.pop()],
    ['its neighbour L3 is not in the function', (fn) => fn.blocks.pop()],
    ['return takes 1 operands, not 0', (fn) => fn.blocks[3].exit.args.pop()],
    ['is not a signed word', (fn) => (first(fn, 'constant').detail = 2n ** 63n)],
    ['there are 2 predecessors', (fn) =>
      fn.blocks[3].phis.push(newInstruction(fn, fn.blocks[3], 'phi', 'word', [], null))],
    ['it does not follow its call', (fn) =>
      fn.blocks[2].body.splice(2, 0, newInstruction(fn, fn.blocks[2], 'constant', 'word', [], 0n))],
  ])('finds: %s', (message, damage) => {
    const fn = parse(DIAMOND);
    verify(fn);
    damage(fn);
    expect(() => verify(fn)).toThrow(message);
  });

  it('tells the forms apart', () => {
    expect(() => verify(parse(DIAMOND), 'ssa')).toThrow('a variable is left');
    expect(() => verify(parse('f() { g(%pair(-2, 0)); }'), 'prepared')).toThrow('a pair is left');
  });

  it.each([
    'd = r + 8; g(); x = bits64[d];',
    'd = r + 8; again: x = bits64[d]; if x { g(); goto again; }',
    'd = r + 8; yield %pair(-2, 0); x = bits64[d];',
    'd = r + 8; if x { g(); } g(d);',
  ])('rejects a derived address across a safepoint in: %s', (body) => {
    expect(() => verify(parse(`generator f(ref r, bits64 x) { derived d; ${body} }`))).toThrow('is live across');
  });

  it.each([
    'd = r + 8; g() noCollect; x = bits64[d];',
    'd = r + 8; g(d);',
    'again: d = r + 8; x = bits64[d]; g(); goto again;',
    'g(); if x { d = r + 8; } if x { x = bits64[d]; }',
  ])('accepts: %s', (body) => {
    expect(() => verify(parse(`f(ref r, bits64 x) { derived d; ${body} }`))).not.toThrow();
  });

  it('follows a derived SSA value too', () => {
    const fn = parse('f(ref r) { g(r + 8); g(r + 16); }');
    fn.blocks[0].body.filter(({ op }) => op === 'call')[1].args[1] = first(fn, 'add');
    expect(() => verify(fn)).toThrow(/the derived address v\d+ is live across v\d+ = call/);
  });
});
