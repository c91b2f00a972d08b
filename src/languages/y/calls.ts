/**
 * Calls. Y does not check a call against its procedure, so a scalar is converted to the parameter's type, a
 * missing one is zero, and extra arguments are dropped. Only a confusion of arrays is an error, as it has no meaning.
 */
import { ANYWHERE } from '../../low/builder.ts';
import type { Instruction } from '../../low/ir.ts';
import { reject } from '../../source/diagnostic.ts';
import type { Call, Expression, Shape } from './ast.ts';
import { baseOf, convert, value } from './expressions.ts';
import type { ArrayMeaning, Callee, Context, Parameter } from './scope.ts';

/** The kinds in the table of a variadic call, as `runtime/y/format.ts` numbers them. */
const KINDS = { integer: 0, real: 1, character: 2 };
const TABLE = { ...ANYWHERE, region: 'arguments' };

interface Argument {
  readonly expression: Expression;
  readonly value: Instruction;
  readonly array?: ArrayMeaning;
}

export function callForValue(expression: Call, context: Context): Instruction {
  const { name, at } = expression;
  const { type } = calleeOf(expression, context);
  if (!type) reject(`the procedure '${name}' has no type, so it gives no value`, at);
  if (context.later.has(name) && !context.scope.declares(name)) {
    reject(`the type of '${name}' is not known yet\nDeclare '${type} ${name}()' among the locals.`, at);
  }
  return call(expression, context)[0];
}

export function call(expression: Call, context: Context): Instruction[] {
  const { code } = context;
  const { declaration, parameters = [], variadic } = calleeOf(expression, context);
  const args = expression.args.map((each) => argument(each, context));
  const passed = parameters.map((parameter, index) => pass(args[index], parameter, expression, context));
  if (variadic) passed.push(...table(args.slice(parameters.length), context));
  code.target.origin = expression.at;
  return code.call(declaration, passed);
}

function calleeOf(expression: Call, { scope }: Context): Callee {
  const meaning = scope.lookUp(expression);
  return meaning.kind === 'procedure' ? meaning : reject(`'${expression.name}' is not a procedure`, expression.at);
}

function argument(expression: Expression, context: Context): Argument {
  const { code, scope, storage } = context;
  if (expression.kind === 'string') {
    const base = storage.literal(expression.value);
    const array = { kind: 'array', type: 'character', base, region: storage.region(base, 'character') } as const;
    return { expression, value: code.symbol(base), array };
  }
  const array = expression.kind === 'variable' && !expression.index ? scope.lookUp(expression) : undefined;
  if (array?.kind === 'array') return { expression, value: baseOf(array, code), array };
  return { expression, value: value(expression, context) };
}

function describe({ kind, type }: Pick<Shape, 'kind' | 'type'>): string {
  return kind === 'array' ? `an array of ${type}s` : 'a scalar';
}

function pass(given: Argument | undefined, { shape, region }: Parameter, callee: Call, { code }: Context): Instruction {
  if (shape.kind === 'scalar' && !given?.array) return convert(given?.value ?? code.word(0), shape.type, code);
  if (!given) reject(`this call of '${callee.name}' lacks ${describe(shape)}`, callee.at);
  if (shape.kind !== 'array' || given.array?.type !== shape.type) {
    const found = describe({ kind: given.array ? 'array' : 'scalar', type: given.array?.type });
    reject(`'${callee.name}' takes ${describe(shape)} here, not ${found}`, given.expression.at);
  }
  region?.unite(given.array.region);
  return given.value;
}

/** The table is static, since no Y code runs between filling it and reading it. */
function table(args: readonly Argument[], { code, storage }: Context): Instruction[] {
  const start = code.symbol(storage.argumentTable(args.length));
  args.forEach(({ expression, value, array }, index) => {
    if (array && array.type !== 'character') reject('only an array of characters can be printed', expression.at);
    const kind = array ? KINDS.character : value.type === 'float' ? KINDS.real : KINDS.integer;
    code.store(code.offset(start, 16 * index), code.word(kind), TABLE);
    code.store(code.offset(start, 16 * index + 8), value, TABLE);
  });
  return [start, code.word(args.length)];
}
