/** Reads and writes the goal IR's operands in the low IR, converting between their representations. */
import type { Builder } from '../low/builder.ts';
import { convert } from '../low/convert.ts';
import type { Access, Extent as LowExtent, Instruction, Library, ValueType, Variable as Register } from '../low/ir.ts';
import { NULL_TAG } from '../low/layout.ts';
import { accessOf, emitNew } from '../low/objects.ts';
import { type Representation, typeOf } from '../low/representation.ts';
import {
  ANY, type Constant, type Extent, type Global, INTEGER, type Node, type Operand, STRING, type Variable,
} from './ir.ts';
import type { Statics } from './statics.ts';

type Held = readonly [Instruction, Representation];

function storageOf({ representation }: Variable | Global): ValueType {
  return typeOf(representation) ?? 'pair';
}

function accessTo({ name }: Global): Access {
  return { width: 8, signed: false, region: name, immutable: false };
}

export class Operands {
  constructor(
    private readonly builder: Builder,
    private readonly statics: Statics,
    private readonly library: Library,
    private readonly registers: (Register | undefined)[] = [],
    private readonly extents = new Map<Extent, LowExtent>(),
  ) {}

  readonly classTag = (className: string): number => this.statics.layout(className).tag;

  read(operand: Operand, wanted: Representation): Instruction {
    const fetched = this.fetch(operand);
    return this.convert(fetched[0], fetched[1], wanted);
  }

  /** The same variables, for code that another builder writes. */
  through(builder: Builder): Operands {
    if (builder === this.builder) return this;
    return new Operands(builder, this.statics, this.library, this.registers, this.extents);
  }

  extent(extent: Extent): LowExtent {
    let lowered = this.extents.get(extent);
    if (!lowered) this.extents.set(extent, (lowered = { start: null, outer: this.within(extent.outer) }));
    return lowered;
  }

  within(extent: Extent | null): LowExtent | undefined {
    return extent ? this.extent(extent) : undefined;
  }

  write(to: Variable | Global, value: Instruction, held: Representation): void {
    const { builder } = this;
    const converted = this.convert(value, held, to.representation);
    if (to.kind === 'variable') builder.set(this.register(to), converted);
    else builder.store(builder.symbol(to.name), converted, accessTo(to));
  }

  construct({ result, className, fields, near, operands }: Extract<Node, { kind: 'construct' }>): void {
    const { builder } = this;
    const layout = this.statics.layout(className);
    const elements = operands.slice(fields.length);
    const values = fields.map((field, index) => [
      field,
      this.read(operands[index], layout.fields[field].representation),
    ]);
    const object = emitNew(
      builder,
      layout,
      { length: builder.word(elements.length), ...Object.fromEntries(values) },
      this.library,
      this.statics.site(near),
    );
    const cell = layout.elements;
    if (cell) {
      elements.forEach((element, index) => {
        const value = this.read(element, cell.representation);
        builder.store(builder.offset(object, cell.offset + index * cell.width), value, accessOf(cell));
      });
    }
    this.write(result, object, { kind: 'object', className, absent: 'never' });
  }

  /** Two representations that disagree meet only on a path that a test of the type has ruled out. */
  private convert(value: Instruction, held: Representation, wanted: Representation): Instruction {
    if (held === wanted && held.kind !== 'string') return value;
    const direct =
      held.kind === 'union' || wanted.kind === 'union' || (held.kind === wanted.kind && held.kind !== 'object');
    if (direct) return convert(this.builder, value, held, wanted, this.classTag);
    return convert(this.builder, convert(this.builder, value, held, ANY, this.classTag), ANY, wanted, this.classTag);
  }

  private register(variable: Variable): Register {
    const { id, name, extent } = variable;
    return (this.registers[id] ??= this.builder.variable(name || 't', storageOf(variable), this.within(extent)));
  }

  private fetch(operand: Operand): Held {
    const { builder } = this;
    switch (operand.kind) {
      case 'variable':
        return [builder.get(this.register(operand)), operand.representation];
      case 'global':
        return [
          builder.load(storageOf(operand), builder.symbol(operand.name), accessTo(operand)),
          operand.representation,
        ];
      default:
        return this.constant(operand);
    }
  }

  private constant(constant: Constant): Held {
    const { builder } = this;
    const value = this.statics.value(constant);
    if (constant.kind === 'object') {
      return [builder.symbol(constant.name, 'ref'), { kind: 'object', className: constant.className, absent: 'never' }];
    }
    switch (value.kind) {
      case 'integer':
        return [builder.word(value.value), INTEGER];
      case 'real':
        return [builder.float(value.value), { kind: 'real' }];
      case 'address':
        return [builder.symbol(value.symbol.name), { kind: 'address' }];
      case 'string': {
        const address = value.length === 0 ? builder.word(0) : builder.symbol(value.symbol.name);
        return [builder.emit('slice', 'pair', [builder.word(value.length), address], null), STRING];
      }
      default:
        return [builder.pair(NULL_TAG), ANY];
    }
  }
}
