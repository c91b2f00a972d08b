/**
 * Writes the low IR in its text form, which is C-- (see docs/low-ir.md).
 *
 * Instruction 7 is `v7`, block 3 is `L3`, and variable 2 is `name$2`. A phi is an assignment on each edge.
 * A value with one use is nested in that use if this keeps the order of evaluation.
 */
import { countUses } from '../graph/uses.ts';
import type {
  Access, Block, Call, Data, DataItem, Instruction, InstructionOf, LowFunction, Module, Root, Signature,
  SymbolAddress, Traits, Type, Variable,
} from '../ir.ts';
import { OriginNotes } from '../origins.ts';
import { calleeName } from '../passes/effects.ts';
import { floatBits } from '../passes/evaluate.ts';
import { INFIX_OPERATORS, KEYWORDS, TRAIT_NAMES, WHOLE } from './spelling.ts';

const INFIX = new Map<string, (typeof INFIX_OPERATORS)[number]>(INFIX_OPERATORS.map((infix) => [infix.op, infix]));
const ATOMIC = Infinity;
const LONGEST_NESTED = 60;
const NAMES_PER_LINE = 10;

interface Phrase {
  readonly text: string;
  readonly precedence: number;
}

function atom(text: string): Phrase {
  return { text, precedence: ATOMIC };
}

function within({ text, precedence }: Phrase, loosest: number): string {
  return precedence < loosest ? `(${text})` : text;
}

function quote(text: string, mark: string): string {
  const escaped = text.replace(/[^ -~]|[\\"`]/g, (character) =>
    character === '\n' ? '\\n' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return mark + escaped + mark;
}

function globalName(name: string): string {
  return /^(?!v\d+$)[A-Za-z_]\w*(\.\w+)*$/.test(name) && !KEYWORDS.has(name) ? name : quote(name, '`');
}

function variableName({ name, id }: Variable): string {
  return `${name.replace(/\$\d+$/, '').replace(/^(?=\d)|\W/g, '_')}$${id}`;
}

function typeName(type: Type): string {
  return type === 'tuple' || type === 'none' ? type : WHOLE[type].name;
}

function address({ name, offset }: SymbolAddress): string {
  return offset === 0 ? globalName(name) : `${globalName(name)} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
}

function integer(value: bigint): string {
  return BigInt.asIntN(40, value) === value ? `${value}` : `0x${BigInt.asUintN(64, value).toString(16)}`;
}

function float(value: number): string {
  if (!Number.isFinite(value)) return `%floatFromBits(${integer(floatBits(value))})`;
  const digits = Object.is(value, -0) ? '-0' : `${value}`;
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

function cell(type: Type, place: string, { width, signed, immutable, region }: Access): string {
  const notes = `${signed ? ' signed' : ''}${immutable ? ' immutable' : ''}${region && ` in ${quote(region, '"')}`}`;
  return `${type === 'word' ? `bits${width * 8}` : typeName(type)}[${place}${notes}]`;
}

function traitWords(traits: Traits): string {
  return TRAIT_NAMES.filter((trait) => traits[trait]).map((trait) => ` ${trait}`).join('');
}

function foreign({ convention }: Signature): string {
  return convention === 'c' ? 'foreign "C" ' : '';
}

/** A value that is the same everywhere is written at each use. */
function literal(instruction: Instruction): Phrase | null {
  switch (instruction.op) {
    case 'constant':
      if (instruction.type === 'word') return atom(integer(instruction.detail));
      return atom(instruction.detail === 0n ? '%null()' : `%cast(ref, ${integer(instruction.detail)})`);
    case 'floatConstant':
      return atom(float(instruction.detail));
    case 'undefined':
      return atom(`%undefined(${typeName(instruction.type)})`);
    case 'symbol':
      if (instruction.type === 'ref') return atom(`%object(${address(instruction.detail)})`);
      return { text: address(instruction.detail), precedence: instruction.detail.offset === 0 ? ATOMIC : 0 };
    default:
      return null;
  }
}

function named(instruction: Instruction): Phrase {
  return literal(instruction) ?? atom(`v${instruction.id}`);
}

function rootsComment(roots: readonly Root[]): string {
  const listed = roots.map(({ pointer, tag }) => `${named(pointer).text}${tag ? ` by ${named(tag).text}` : ''}`);
  return listed.length === 0 ? '' : ` /* roots: ${listed.join(', ')} */`;
}

function invocation({ signature, traits, catches, site }: Call, [callee, ...args]: readonly Phrase[]): string {
  const listed = (phrases: readonly Phrase[]): string => `(${phrases.map(({ text }) => text).join(', ')})`;
  const observed = args.splice(signature.parameters.length);
  const notes = `${traitWords(traits)}${catches ? ' catches' : ''}${site === 0 ? '' : ` site ${site}`}`;
  const observes = observed.length === 0 ? '' : ` observes ${listed(observed)}`;
  const variadic = signature.variadic === undefined ? '' : ` variadic ${signature.variadic}`;
  return `${within(callee, ATOMIC)}${listed(args)}${variadic}${notes}${observes}`;
}

function expression(instruction: Instruction, args: readonly Phrase[]): Phrase {
  const infix = INFIX.get(instruction.op);
  if (infix && args.length === 2) {
    const { text, precedence } = infix;
    return { text: `${within(args[0], precedence)} ${text} ${within(args[1], precedence + 1)}`, precedence };
  }
  const operands = args.map(({ text }) => text);
  if (instruction.op === 'get') return atom(variableName(instruction.detail));
  if (instruction.op === 'load') {
    const { type, detail } = instruction;
    const text = cell(type, operands[0], detail);
    return atom(detail.width === 8 || detail.signed ? text : `%zx64(${text})`);
  }
  if (instruction.op === 'cast' || instruction.op === 'payload') operands.unshift(typeName(instruction.type));
  if (instruction.op === 'stackData') operands.push(`${instruction.detail}`);
  return atom(`%${instruction.op}(${operands.join(', ')})`);
}

function inLines(names: readonly string[], line: (names: string) => string): string[] {
  return Array.from({ length: Math.ceil(names.length / NAMES_PER_LINE) }, (_, index) =>
    line(names.slice(index * NAMES_PER_LINE, (index + 1) * NAMES_PER_LINE).join(', ')));
}

class FunctionPrinter {
  private readonly lines: string[] = [];
  private readonly locals = new Map<Type, string[]>();
  private readonly uses: Int32Array;
  /** Values with one use that are not yet written, oldest first. */
  private pending: { readonly instruction: Instruction; readonly phrase: Phrase }[] = [];

  constructor(
    private readonly fn: LowFunction, private readonly module: ReadonlyMap<string, LowFunction>,
    private readonly notes?: OriginNotes,
  ) {
    this.uses = countUses(fn);
    for (const { op, detail } of fn.blocks.flatMap(({ body }) => body)) {
      if (op !== 'call') continue;
      for (const { pointer, tag } of detail.roots) for (const root of [pointer, tag]) if (root) this.uses[root.id]++;
    }
  }

  print(): string {
    const { fn } = this;
    for (const variable of fn.variables) this.declare(variable.type, variableName(variable));
    fn.blocks.forEach((block, index) => this.block(block, fn.blocks[index + 1]));
    const locals = [...this.locals].flatMap(([type, names]) =>
      inLines(names, (line) => `  ${typeName(type)} ${line};`));
    return [`${this.heading()} {`, ...locals, ...this.lines, '}\n'].join('\n');
  }

  private heading(): string {
    const { name, signature, traits, inline, generator, blocks } = this.fn;
    const formals = signature.parameters.map(typeName);
    for (const each of blocks[0]?.body ?? []) if (each.op === 'parameter') formals[each.detail] += ` v${each.id}`;
    const types = signature.results.map(typeName);
    const listed = types.length === 1 ? types[0] : `(${types.join(', ')})`;
    // The results of a function that jumps would be taken for those of its callees.
    const implied = types.length === 0 && blocks.every(({ exit }) => exit.op !== 'jump');
    const results = generator || implied ? '' : ` -> ${listed}`;
    const kind = `${inline ? 'inline ' : ''}${generator ? 'generator ' : ''}${foreign(signature)}`;
    return `${kind}${globalName(name)}(${formals.join(', ')})${results}${traitWords(traits)}`;
  }

  private declare(type: Type, name: string): string {
    const names = this.locals.get(type);
    if (names) names.push(name);
    else this.locals.set(type, [name]);
    return name;
  }

  private operands(args: readonly Instruction[]): Phrase[] {
    const nested = (arg: Instruction) => (this.pending.at(-1)?.instruction === arg ? this.pending.pop()?.phrase : null);
    return args.toReversed().map((arg) => nested(arg) ?? named(arg)).reverse();
  }

  /** A call by name would be read with the signature of its callee, so one that has another computes the address. */
  private callOperands({ signature }: Call, args: readonly Instruction[]): Phrase[] {
    const [callee, ...rest] = this.operands(args);
    const own = this.module.get(calleeName(args) ?? '');
    const spelled = ({ parameters, results, convention }: Signature) => `${convention} ${parameters} ${results}`;
    const differs = own && !own.generator && spelled(own.signature) !== spelled(signature);
    return [differs ? { text: `${callee.text} + 0`, precedence: 0 } : callee, ...rest];
  }

  private flush(): void {
    for (const { instruction, phrase } of this.pending) {
      this.lines.push(`  ${this.declare(instruction.type, `v${instruction.id}`)} = ${phrase.text};`);
    }
    this.pending = [];
  }

  private statement(text: string): void {
    this.flush();
    this.lines.push(`  ${text}`);
  }

  private block(block: Block, next: Block | undefined): void {
    if (block !== this.fn.blocks[0]) this.lines.push(`${block.cold ? 'cold ' : ''}L${block.id}:`);
    for (const phi of block.phis) this.declare(phi.type, `v${phi.id}`);
    this.lines.push(...this.notes?.startBlock(block.body.filter((each) => !literal(each))) ?? []);
    block.body.forEach((instruction, index) => {
      if (!literal(instruction)) this.noteOrigin(instruction);
      if (instruction.op === 'call') this.call(instruction, index);
      else if (instruction.op !== 'parameter' && instruction.op !== 'result') this.instruction(instruction);
    });
    this.exit(block, next);
  }

  private noteOrigin({ origin }: Instruction): void {
    for (const note of this.notes?.before(origin) ?? []) {
      this.flush();
      this.lines.push(note);
    }
  }

  private instruction(instruction: Instruction): void {
    if (literal(instruction)) return;
    const args = this.operands(instruction.args);
    if (instruction.op === 'set') {
      this.statement(`${variableName(instruction.detail)} = ${args[0].text};`);
    } else if (instruction.op === 'store') {
      this.statement(`${cell(instruction.args[1].type, args[0].text, instruction.detail)} = ${args[1].text};`);
    } else {
      const phrase = expression(instruction, args);
      this.pending.push({ instruction, phrase });
      if (this.uses[instruction.id] !== 1 || phrase.text.length > LONGEST_NESTED) this.flush();
    }
  }

  private call({ id, args, block: { body }, detail }: InstructionOf<'call'>, index: number): void {
    const { signature, roots } = detail;
    const names = signature.results.map((_, result) => `v${id}$r${result}`);
    for (let at = index + 1, each = body[at]; each?.op === 'result'; each = body[++at]) {
      names[each.detail] = `v${each.id}`;
    }
    names.forEach((name, result) => this.declare(signature.results[result], name));
    const targets = names.length === 0 ? '' : `${names.join(', ')} = `;
    const text = invocation(detail, this.callOperands(detail, args));
    this.statement(`${targets}${foreign(signature)}${text};${rootsComment(roots)}`);
  }

  /** The statements that take each edge out of a block. Parallel edges match their predecessors in order. */
  private edges(block: Block, next?: Block): string[] {
    const searchFrom = new Map<Block, number>();
    return block.successors.map((successor) => {
      const { phis, predecessors, id } = successor;
      const jump = successor === next ? [] : [`goto L${id};`];
      if (phis.length === 0) return jump.join('');
      const edge = predecessors.indexOf(block, searchFrom.get(successor));
      searchFrom.set(successor, edge + 1);
      const values = phis.map(({ args }) => (args[edge] ? named(args[edge]).text : '?'));
      return [`${phis.map((phi) => `v${phi.id}`).join(', ')} = ${values.join(', ')};`, ...jump].join(' ');
    });
  }

  private exit(block: Block, next: Block | undefined): void {
    const { exit } = block;
    const args = exit.op === 'jump' ? this.callOperands(exit.call, exit.args) : this.operands(exit.args);
    const operands = args.map(({ text }) => text).join(', ');
    const edges = this.edges(block, exit.op === 'goto' ? next : undefined);
    switch (exit.op) {
      case 'goto':
        return edges[0] ? this.statement(edges[0]) : this.flush();
      case 'branch':
        return this.statement(`if ${operands} { ${edges[0]} } else { ${edges[1]} }`);
      case 'switch':
        this.statement(`switch ${operands} {`);
        exit.cases.forEach((key, index) => this.statement(`  case ${integer(key)}: { ${edges[index]} }`));
        this.statement(`  default: { ${edges.at(-1)} }`);
        return this.statement('}');
      case 'return':
        return this.statement(args.length === 0 ? 'return;' : `return (${operands});`);
      case 'jump':
        return this.statement(`${foreign(exit.call.signature)}jump ${invocation(exit.call, args)};`);
      case 'yield':
        return this.statement(`yield ${operands}; ${edges[0]}`);
      case 'unreachable':
        return this.statement('unreachable;');
    }
  }
}

export function printFunction(fn: LowFunction): string {
  return new FunctionPrinter(fn, new Map()).print();
}

function printItem(item: DataItem): string {
  switch (item.kind) {
    case 'bytes':
      return `bits8[] ${quote(Array.from(item.bytes, (byte) => String.fromCharCode(byte)).join(''), '"')};`;
    case 'word':
      return `bits64{${integer(item.value)}};`;
    case 'address':
      return `bits64{${address(item.symbol)}};`;
    case 'zeros':
      return `bits8[${item.count}];`;
  }
}

export function printData({ name, section, items, alignment }: Data): string {
  const label = `${alignment ? `align ${alignment}; ` : ''}${globalName(name)}:`;
  return `section "${section}" { ${[label, ...items.map(printItem)].join(' ')} }\n`;
}

function importsOf({ functions, data }: Module): string[] {
  const names = new Set<string>();
  for (const { body } of functions.flatMap(({ blocks }) => blocks)) {
    for (const instruction of body) if (instruction.op === 'symbol') names.add(instruction.detail.name);
  }
  for (const item of data.flatMap(({ items }) => items)) if (item.kind === 'address') names.add(item.symbol.name);
  for (const { name } of [...functions, ...data]) names.delete(name);
  return [...names].sort().map(globalName);
}

export function printModule(module: Module, { withOrigins = false } = {}): string {
  const notes = withOrigins ? new OriginNotes('  //') : undefined;
  const imports = inLines(importsOf(module), (names) => `import ${names};\n`).join('');
  const own = new Map(module.functions.map((fn) => [fn.name, fn]));
  const functions = module.functions.map((fn) => new FunctionPrinter(fn, own, notes).print());
  const parts = [imports, module.data.map(printData).join(''), ...functions];
  return parts.filter((part) => part !== '').join('\n');
}
