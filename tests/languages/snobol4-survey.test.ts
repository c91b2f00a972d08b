/** A program pays only for what it can do. That it still does the right thing is for the programs in `snobol4/`. */
import { describe, expect, it } from 'vitest';
import { loadProgram } from '../../src/languages/snobol4/load.ts';
import { closedBodies } from '../../src/languages/snobol4/translate/bodies.ts';
import { Flow } from '../../src/languages/snobol4/translate/flow.ts';
import { Survey } from '../../src/languages/snobol4/translate/survey.ts';

function analyse(...lines: string[]) {
  const sources = [{ path: 'test.sno', text: [...lines, 'END', ''].join('\n') }];
  const program = loadProgram(sources, { read: () => undefined }, { dialect: 'snobol4' });
  const survey = new Survey(program);
  const flow = new Flow(program, survey);
  const bodies = [...closedBodies(program, survey, flow)];
  const privates = Object.fromEntries(bodies.map(([{ name }, body]) => [name, [...body.privates]]));
  return { survey, flow, privates };
}

describe('the survey', () => {
  it('guards only the names that can change', () => {
    const { survey } = analyse(" OPSYN('SIZE', 'TRIM')", ' INPUT(.SOURCE, 5)');
    expect(['SIZE', 'TRIM', '2+'].map((name) => survey.isOriginal(name))).toEqual([false, true, true]);
    expect(['SOURCE', 'OTHER'].map((name) => survey.inputs.has(name))).toEqual([true, false]);
  });

  it.each([' EVAL(X)', ' CODE(X)', ' APPLY(X)', " APPLY('DEFINE', X)", ' CONVERT(X, Y)'])('is open after%s', (line) => {
    const { survey } = analyse(line);
    expect([survey.isOriginal('SIZE'), survey.outputs.has('X'), survey.exposes('L')]).toEqual([false, true, true]);
  });

  it('counts statements only if that can be seen', () => {
    const lines = [' &STLIMIT = -1', " OUTPUT = '&STCOUNT'", ' &STLIMIT = 9', " EVAL('&STCOUNT')"];
    expect(lines.map((line) => analyse(line).survey.countsStatements)).toEqual([false, false, true, true]);
  });

  it('exposes the labels that fit a computed goto', () => {
    const { survey } = analyse(" :($('case.' X))");
    expect(['CASE.1', 'OTHER'].map((label) => survey.exposes(label))).toEqual([true, false]);
  });
});

it('finds the statements that run once', () => {
  const { flow } = analyse(" DEFINE('F()') :(LOOP)", 'F :(RETURN)', 'LOOP F() :S(LOOP)', ' X = 1');
  expect([...flow.once.slice(0, 4)]).toEqual([1, 0, 0, 1]);
});

it.each([
  ['G G = 1 :(RETURN)', ['F', 'A', 'B']],
  ['G G = A :(RETURN)', ['F', 'B']],
  ["G $('B' X) = 1 :(RETURN)", ['F', 'A']],
  ['G X P :(RETURN)', ['F', 'A']],
  ['G G = .A :(NRETURN)', ['F', 'B']],
  ['G G = $X :(RETURN)', []],
  ['G CLEAR() :(RETURN)', []],
])('keeps private what a callee cannot reach: %s', (callee, expected) => {
  const setUp = " DEFINE('F(A)B'); DEFINE('G()'); P = REM . B :(END)";
  expect(analyse(setUp, 'F F = G() A B :(RETURN)', callee).privates.F).toEqual(expected);
});
