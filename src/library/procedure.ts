/** A function of the library, written to the low IR in variable form as its statements arrive. */
import { Builder, newCall, newFunction } from '../low/builder.ts';
import { copyFunction } from '../low/graph/copy.ts';
import { reversePostorder } from '../low/graph/order.ts';
import type { Block, Instruction, LowFunction, Signature, Variable as LowVariable } from '../low/ir.ts';
import { variadicOf } from '../low/variadic.ts';
import type { Callee, Cell, Label, Result, Type, Value, Variable } from './index.ts';
import { accessOf, extend, refuse, Tree, typeOf } from './trees.ts';

const MOST_PARAMETERS = 1000;
const MOST_FRAME_BYTES = 2 ** 30;

function signatureOf({ takes, gives }: Pick<Callee, 'takes' | 'gives'>): Signature {
  if (takes.length > MOST_PARAMETERS) refuse('there are too many parameters');
  const halves = [...takes, gives].flatMap((cell, index) => (cell === 'u32' ? index : []));
  return { parameters: takes.map(typeOf), results: gives === 'void' ? [] : [typeOf(gives)], convention: 'c', halves };
}

export class ProcedureBuilder {
  readonly address: Value<'word'>;
  readonly parameters: readonly Variable[];
  /** The entry block stays open, for the locals and the frame memory that are asked for later. */
  private readonly entry: Builder;
  private readonly code: Builder;
  private readonly start: Block;
  private readonly variables = new Map<Value, LowVariable>();
  private readonly labels = new Map<Label, { readonly label: { placed: boolean }; readonly block: Block }>();
  private frameBytes = 0;

  constructor(
    readonly name: string, readonly takes: readonly Cell[], readonly gives: Result, private readonly module: object,
  ) {
    const fn = newFunction({ name, signature: signatureOf(this), traits: {}, generator: false, inline: false });
    const entry = (this.entry = new Builder(fn));
    this.code = new Builder(fn, (this.start = entry.block()));
    this.address = new Tree('word', (code) => code.symbol(name), [], module);
    this.parameters = takes.map((cell, index) =>
      this.variable(typeOf(cell), extend(entry, entry.parameters[index], cell)));
  }

  private variable<Of extends Type>(type: Of, initial: Instruction, builder = this.entry): Variable<Of> {
    const variable = builder.variable('local', type);
    builder.set(variable, initial);
    const tree = Object.assign(new Tree(type, (code) => code.get(variable), [], this), { assignable: true } as const);
    this.variables.set(tree, variable);
    return tree;
  }

  private evaluate(value: Value | undefined, type: Type, role: string): Instruction {
    return Tree.checked(value, type, role).evaluate(this.code, [this, this.module]);
  }

  private entryOf(label: Label) {
    return this.labels.get(label) ?? refuse(`this is not a label of ${this.name}`);
  }

  local<Of extends Type>(type: Of): Variable<Of> {
    if (type !== 'word' && type !== 'float') refuse(`there is no type '${type}'`);
    return this.variable(type, type === 'float' ? this.entry.float(0) : this.entry.word(0));
  }

  frame(bytes: number): Value<'word'> {
    if (!Number.isInteger(bytes) || bytes < 0 || this.frameBytes + bytes > MOST_FRAME_BYTES) {
      refuse(`a frame cannot hold ${bytes} bytes`);
    }
    this.frameBytes += bytes;
    const address = this.entry.emit('stackData', 'word', [], bytes);
    return new Tree('word', () => address, [], this);
  }

  assign(variable: Variable, value: Value): void {
    const own = this.variables.get(variable) ?? refuse(`this is not a variable of ${this.name}`);
    this.code.set(own, this.evaluate(value, variable.type, 'the value'));
  }

  store(cell: Cell, address: Value, value: Value): void {
    const place = this.evaluate(address, 'word', 'the address');
    this.code.store(place, this.evaluate(value, typeOf(cell), 'the value'), { ...accessOf(cell), signed: false });
  }

  call(callee: Callee, args: readonly Value[]): Value | undefined {
    const { code } = this;
    const { address, takes, gives } = callee;
    if (args.length !== takes.length) refuse(`the callee takes ${takes.length} arguments, not ${args.length}`);
    const target = this.evaluate(address, 'word', 'the callee');
    const values = takes.map((cell, index) =>
      extend(code, this.evaluate(args[index], typeOf(cell), `argument ${index + 1}`), cell));
    const variadic = variadicOf(target.op === 'symbol' ? target.detail.name : '', callee.variadic);
    const [result] = code.callAddress(target, values, newCall({ ...signatureOf(callee), ...variadic }, {}));
    return gives === 'void' ? undefined : this.variable(typeOf(gives), extend(code, result, gives), code);
  }

  label(): Label {
    const label = { placed: false };
    this.labels.set(label, { label, block: this.code.block() });
    return label;
  }

  place(wanted: Label): void {
    const { label, block } = this.entryOf(wanted);
    if (label.placed) refuse('this label is already placed');
    label.placed = true;
    this.code.goto(block);
    this.code.enter(block);
  }

  jump(label: Label): void {
    this.code.goto(this.entryOf(label).block);
  }

  jumpIf(condition: Value, label: Label): void {
    this.code.leaveIf(this.evaluate(condition, 'word', 'the condition'), this.entryOf(label).block);
  }

  return(value?: Value): void {
    const { code, gives } = this;
    if (gives !== 'void') code.return(extend(code, this.evaluate(value, typeOf(gives), 'the result'), gives));
    else if (value === undefined) code.return();
    else refuse(`${this.name} gives no result`);
  }

  /** A copy, so that the module can be compiled again, or added to. */
  finish(): LowFunction {
    const { code, name } = this;
    for (const { label, block } of this.labels.values()) {
      if (!label.placed && block.predecessors.length > 0) refuse(`${name} jumps to a label that is never placed`);
    }
    const fn = copyFunction(code.target);
    const copyOf = (original: Block) => fn.blocks[code.target.blocks.indexOf(original)];
    new Builder(fn, fn.blocks[0]).goto(copyOf(this.start));
    const last = code.reachable ? copyOf(code.current) : undefined;
    if (last && reversePostorder(fn).includes(last)) {
      if (this.gives !== 'void') refuse(`control can reach the end of ${name}, which must return a value`);
      new Builder(fn, last).return();
    }
    return fn;
  }
}
