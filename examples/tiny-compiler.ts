/**
 * Compiles a tiny language to an executable with Thaw's back end (see docs/code-generation.md).
 *
 *   program    = { "def" NAME "(" [ NAME { "," NAME } ] ")" expression }
 *   expression = "if" expression "then" expression "else" expression | operand { OPERATOR operand }
 *   operand    = NUMBER | NAME | NAME "(" [ expression { "," expression } ] ")" | "(" expression ")"
 *
 * A function is defined before it is called. `print(n)` is built in, and `a; b` gives the value of `b`.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { apply, type Callee, createModule, type Procedure, type Value, word } from 'thaw-compiler';

type Integer = Value<'word'>;
type Definition = Procedure<readonly 'word'[], 'word'>;

const LEVELS = [{ '<': 'lt', '=': 'eq' }, { '+': 'add', '-': 'sub' }, { '*': 'mul', '/': 'div', '%': 'rem' }] as const;

const [sourcePath, outputPath] = process.argv.slice(2);
const tokens: string[] = readFileSync(sourcePath, 'utf8').replace(/#.*/g, '').match(/\w+|\S/g) ?? [];
const module = createModule();
const functions = new Map<string, Callee<readonly 'word'[], 'word'>>();
let names = new Map<string, Integer>();

function fail(message: string): never {
  console.error(`${sourcePath}: ${message}`);
  process.exit(1);
}

const next = (): string => tokens.shift() ?? fail('the program ends too soon');
const accept = (token: string): boolean => tokens[0] === token && next() === token;
const expect = (token: string): boolean => accept(token) || fail(`expected ${token}, not ${next()}`);

function list<Item>(item: () => Item): Item[] {
  const items: Item[] = [];
  while (!accept(')')) {
    if (items.length > 0) expect(',');
    items.push(item());
  }
  return items;
}

function sequence(code: Definition): Integer {
  const value = expression(code);
  return accept(';') ? sequence(code) : value;
}

function expression(code: Definition): Integer {
  if (!accept('if')) return binary(code, 0);
  const [result, otherwise, done] = [code.local('word'), code.label(), code.label()];
  code.jumpIf(apply('eq', expression(code), word(0)), otherwise);
  expect('then');
  code.assign(result, expression(code));
  code.jump(done);
  expect('else');
  code.place(otherwise);
  code.assign(result, expression(code));
  code.place(done);
  return result;
}

function binary(code: Definition, level: number): Integer {
  if (level === LEVELS.length) return operand(code);
  let left = binary(code, level + 1);
  for (;;) {
    const found = Object.entries(LEVELS[level]).find(([token]) => accept(token));
    if (!found) return left;
    left = apply(found[1], left, binary(code, level + 1));
  }
}

function operand(code: Definition): Integer {
  if (accept('(')) {
    const value = sequence(code);
    expect(')');
    return value;
  }
  const token = next();
  if (/^\d+$/.test(token)) return word(BigInt(token));
  if (!accept('(')) return names.get(token) ?? fail(`there is no parameter ${token}`);
  return code.call(functions.get(token) ?? fail(`there is no function ${token}`), list(() => expression(code)));
}

const print = module.define('print', ['word'], 'word');
const printf = { address: module.external('printf'), takes: ['word', 'word'], gives: 'i32' } as const;
print.call(printf, [module.data('%ld\n'), print.parameters[0]]);
print.return(word(0));
functions.set('print', print);

while (tokens.length > 0 && expect('def')) {
  const name = next();
  expect('(');
  const parameters = list(next);
  const code: Definition = module.define(name, parameters.map(() => 'word' as const), 'word');
  functions.set(name, code);
  names = new Map(parameters.map((parameter, index) => [parameter, code.parameters[index]]));
  code.return(sequence(code));
}
writeFileSync(outputPath, module.executable(), { mode: 0o777 });
