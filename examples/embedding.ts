/** Marks students' answers to an exercise: each is a program that is run in the sandbox, within limits. */
import { compile, type Language, run } from 'thaw-compiler';

const CASES = [['3\n4\n', '7\n'], ['10\n-10\n', '0\n']];

const ANSWERS: [Language, string][] = [
  ['icon', 'procedure main()\n  write(read() + read())\nend\n'],
  ['snobol4', '  OUTPUT = INPUT INPUT\nEND\n'],
  ['icon', 'procedure main()\n  write(read() + read()\nend\n'],
  ['snobol4', 'AGAIN OUTPUT = INPUT + INPUT :(AGAIN)\nEND\n'],
];

async function mark(language: Language, source: string): Promise<string> {
  const { program, diagnostics } = await compile(source, { language });
  if (!program) return `does not compile: see line ${diagnostics[0].line}`;
  for (const [input, expected] of CASES) {
    const { ending, output } = await run(program, { input, limits: { milliseconds: 2000 } });
    if (ending !== 'exit') return `was stopped at its limit on ${ending}`;
    if (output !== expected) return `writes ${output.trim()}, not ${expected.trim()}`;
  }
  return 'is right';
}

for (const [index, [language, source]] of ANSWERS.entries()) {
  console.log(`Answer ${index + 1} ${await mark(language, source)}.`);
}
