/**
 * Seeded SNOBOL4 programs that match random patterns against random subjects. Each line of output shows a match's
 * bounds, its assignments and a digest of its side effects, so it tells every step that the match took.
 * The programs also run on CSNOBOL4 and SPITBOL.
 */

export type Mode = 'quickscan' | 'fullscan' | 'spitbol';

/** `written` may be compiled where it is matched, `assigned` where it is built, and `hidden` is left to the matcher. */
export type Form = 'written' | 'assigned' | 'hidden';

const ALPHABET = 'aabbc()';
const SUBJECTS = 14;

class Writer {
  /** The patterns that variables hold. */
  readonly definitions: string[] = [];

  constructor(private state: number, private readonly mode: Mode) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  text(least: number, most: number): string {
    const length = least + this.below(most - least + 1);
    return `'${Array.from({ length }, () => ALPHABET[this.below(ALPHABET.length)]).join('')}'`;
  }

  pattern(depth: number): string {
    if (depth === 0) return this.primitive();
    const part = () => this.pattern(this.below(depth));
    const deep = () => this.pattern(depth - 1);
    return this.oneOf(
      () => `(${deep()} ${part()})`,
      () => `(${part()} ${deep()})`,
      () => `(${part()} ${part()} ${part()})`,
      () => `(${deep()} | ${part()})`,
      () => `(${this.solid()} ${part()} | ${this.solid()} ${part()} | ${this.solid()})`,
      () => `(${[...Array.from({ length: 5 }, () => this.word()), part()].join(' | ')})`,
      () => `(${deep()} . ${this.pick('X', 'Y', '*NOTE(1)', 'CELL<1>')})`,
      () => `(${deep()} $ ${this.pick('Y', 'Z', '*NOTE(2)')})`,
      // CSNOBOL4 never ends a repetition of the null string under fullscan.
      () => `ARBNO(${this.mode === 'fullscan' || this.below(2) > 0 ? this.solid() : "''"} ${part()})`,
      () => (this.mode === 'spitbol' ? `FENCE(${deep()})` : deep()),
      () => this.named(deep()),
      () => `*${this.named(part())}`,
      () => this.recursive(part(), part()),
    );
  }

  private word(): string {
    return `${this.text(1, 3)}${this.pick('', '', ' @AT')}`;
  }

  named(pattern: string): string {
    return `P${this.definitions.push(pattern)}`;
  }

  private recursive(after: string, base: string): string {
    const name = `P${this.definitions.length + 1}`;
    return this.named(`${this.solid()} *${name} ${after} | ${base}`);
  }

  private solid(): string {
    return this.oneOf(() => this.text(1, 2), () => `${this.pick('ANY', 'SPAN', 'NOTANY')}(${this.text(1, 2)})`);
  }

  private primitive(): string {
    const set = () => this.pick('ANY', 'NOTANY', 'SPAN', 'BREAK', 'BREAKX');
    const count = () => this.pick('LEN', 'LEN', 'POS', 'RPOS', 'TAB', 'RTAB');
    return this.oneOf(
      () => this.text(0, 2),
      () => this.text(1, 1),
      () => `${set()}(${this.text(1, 3)})`,
      () => `${set()}(${this.pick('SET', '*SET', 'WORD', "WORD 'c'")})`,
      () => `${count()}(${this.below(3)})`,
      () => `${count()}(${this.pick('N', '*N', 'N + 1', '*SIZE(Z)')})`,
      () => this.pick('ARB', 'ARB', 'BAL', 'REM', 'WORD', 'SET'),
      () => this.pick('@AT', '@*NOTE(3)', '*Z', '*GT(SIZE(Z), 1)', '*GT(STEPS = STEPS + 1, 0)', '*SET'),
      () => this.pick('FAIL', 'FENCE', 'ABORT', 'ARB', 'RPOS(0)', 'POS(0)', '@AT', 'LEN(1)'),
    );
  }

  private pick(...choices: string[]): string {
    return choices[this.below(choices.length)];
  }

  private oneOf(...writers: (() => string)[]): string {
    return writers[this.below(writers.length)]();
  }
}

/** The output does not depend on the form. */
export function randomPatternProgram(seed: number, count: number, mode: Mode, form: Form): string {
  const writer = new Writer(Math.imul(seed, 2654435761), mode);
  const subjects = Array.from({ length: SUBJECTS }, (_, index) => ` TEXTS<${index + 1}> = ${writer.text(0, 9)}`);
  const wrap = (pattern: string) => (form === 'hidden' ? `SAME(${pattern})` : pattern);
  const cases = Array.from({ length: count }, (_, index) => {
    const fresh = writer.pattern(1 + writer.below(4));
    // One that is built only once is matched often enough to be linked again.
    const written = writer.below(3) === 0 ? writer.named(fresh) : fresh;
    const pattern = { written, hidden: wrap(written), assigned: 'WHOLE' }[form];
    return `* ${written}
 I = 0
T${index} NEXT(${index}) :F(E${index})
${form === 'assigned' ? ` WHOLE = ${written}` : '*'}
 S ${pattern} = '-'
 SHOW() :(T${index})
E${index}`;
  });
  const definitions = writer.definitions.map((pattern, index) => ` P${index + 1} = ${wrap(pattern)}`);
  return ` DEFINE('SAME(SAME)'); DEFINE('NOTE(K)'); DEFINE('NEXT(CASE)'); DEFINE('SHOW()') :(START)
SAME :(RETURN)
NOTE DIGEST = REMDR(DIGEST * 31 + SIZE(NOTED) * 4 + K, 1000003); NOTE = .NOTED :(NRETURN)
NEXT I = LT(I, ${2 * SUBJECTS}) I + 1 :F(FRETURN)
 &ANCHOR = REMDR(I, 2); S = TEXTS<(I + 1) / 2>; TITLE = CASE ' ' &ANCHOR ' ' S
 SET = SUBSTR('abca', REMDR(I, 3) + 1, 2); N = REMDR(I, 3)
 X = Y = Z = AT = NOTED = CELL<1> = ''; DIGEST = STEPS = 0 :(RETURN)
SHOW OUTPUT = TITLE ' ' S ' ' X ',' Y ',' Z ',' AT ',' NOTED ',' CELL<1> ',' DIGEST ',' STEPS :(RETURN)
START TEXTS = ARRAY(${SUBJECTS}); CELL = ARRAY(1); WORD = 'ab'; SET = 'b'; N = 1
${mode === 'fullscan' ? ' &FULLSCAN = 1' : '*'}
${[...subjects, ...definitions, ...cases].join('\n')}
END
`;
}
