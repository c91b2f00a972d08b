/**
 * Whole-program type inference, after Walker, "The Implementation of an Optimizing Compiler for Icon". Locals are
 * followed along the flow of control; globals, parameters and the contents of structures are not. Each place that
 * makes a structure has a kind of its own, and so has each sort of record.
 */
import type { Runtime } from '../../low/representation.ts';
import { operandsOf, reachableLabels } from '../graph.ts';
import type { Constant, Global, Label, Node, Operand, Operate, Procedure, Program, StaticObject } from '../ir.ts';
import { Cell, ELEMENT, FIELD, integers, type Kind, Solver, type Type } from './lattice.ts';
import { widthOf } from './numbers.ts';
import { Rules } from './rules.ts';
import { Variables } from './variables.ts';

/** What holds whenever an operation runs, and whenever it succeeds. */
export interface Facts {
  readonly operands: readonly Cell[];
  readonly result: Cell;
  /** It is a sum or a product, so a result that is never large shows that it never overflows. */
  arithmetic?: boolean;
}

export interface Inferred {
  readonly solver: Solver;
  readonly facts: ReadonlyMap<Node, Facts>;
  /** For each procedure, the cells of its parameters. */
  readonly parameters: ReadonlyMap<Procedure, readonly Cell[]>;
}

interface Scope {
  readonly labels: readonly Label[];
  readonly variables: Variables;
  readonly result: Cell;
}

/** For a part of a program: what the rest may call and assign, with any values. */
export interface Exposed {
  readonly procedures: readonly Procedure[];
  readonly globals: readonly Global[];
}

export function inferTypes(program: Program, runtime: Runtime, exposed?: Exposed): Inferred {
  return new Inference(program, runtime).run(exposed);
}

class Inference {
  private readonly solver: Solver;
  private readonly rules: Rules;
  private readonly scopes = new Map<string, Scope>();
  private readonly globals = new Map<string, Cell>();
  private readonly objects = new Map<string, Type>();
  private readonly records = new Map<Operand, Kind>();
  private readonly facts = new Map<Node, Facts>();

  constructor(
    private readonly program: Program,
    private readonly runtime: Runtime,
  ) {
    this.solver = new Solver(runtime);
    this.rules = new Rules(this.solver);
  }

  run(exposed?: Exposed): Inferred {
    const { program, solver } = this;
    for (const procedure of program.procedures) {
      const labels = reachableLabels(procedure);
      const variables = new Variables(procedure, labels, solver);
      this.scopes.set(procedure.name, { labels, variables, result: new Cell() });
      procedure.parameters.forEach(({ representation }, index) => {
        if (representation.kind !== 'union') solver.add(variables.parameters[index], solver.unknown);
      });
    }
    for (const { name } of program.globals) this.globals.set(name, new Cell());
    for (const { name, initial } of program.globals) solver.add(this.globalNamed(name), this.typeOf(initial));
    const outside = new Cell();
    outside.type = solver.unknown;
    for (const { name } of [...(exposed?.procedures ?? []), ...(exposed?.globals ?? [])]) {
      this.expose(name, outside, new Cell());
    }
    for (const object of program.exports) this.typeOf(object);
    for (const scope of this.scopes.values()) for (const label of scope.labels) this.constrain(label, scope);
    solver.solve();
    const parameters = new Map(program.procedures.map((each) => [each, this.scopeOf(each).variables.parameters]));
    return { solver, facts: this.facts, parameters };
  }

  private constrain(label: Label, scope: Scope): void {
    const { solver } = this;
    const { node } = label;
    const read = node.kind === 'operate' ? node.operands : operandsOf(node);
    const operands = read.map((operand) => this.cellOf(operand, label, scope));
    switch (node.kind) {
      case 'operate':
        return this.operate(node, operands, node.result ? scope.variables.assignedAt(label, node.result) : new Cell());
      case 'move': {
        const to =
          node.to.kind === 'global' ? this.globalNamed(node.to.name) : scope.variables.assignedAt(label, node.to);
        this.facts.set(node, { operands, result: operands[0] });
        return solver.link(operands[0], to);
      }
      case 'construct':
        return this.construct(node, operands, scope.variables.assignedAt(label, node.result));
      case 'return':
      case 'suspend':
        return solver.link(operands[0], scope.result);
      case 'jump':
        return this.call(node.callee, operands, scope.result);
      default:
    }
  }

  private operate(node: Operate, operands: readonly Cell[], assigned: Cell): void {
    const result = new Cell();
    this.solver.link(result, assigned);
    const facts: Facts = { operands, result };
    this.facts.set(node, facts);
    if (typeof node.callee !== 'string') return this.call(node.callee, operands, result);
    const operation = this.runtime.operation(node.callee);
    if (!operation) throw new Error(`the runtime does not define ${node.callee}`);
    const constants = node.operands.map((operand) => (operand.kind === 'integer' ? operand.value : null));
    this.rules.apply(operation, { operands, constants, result, field: node.field });
    facts.arithmetic = this.rules.isArithmetic(operation);
  }

  private call(callee: Procedure, operands: readonly Cell[], result: Cell): void {
    const scope = this.scopeOf(callee);
    scope.variables.parameters.forEach((parameter, index) => this.solver.link(operands[index], parameter));
    this.solver.link(scope.result, result);
  }

  /** Records that name their elements are of one kind if they have the same first field, which is their shape. */
  private construct(node: Extract<Node, { kind: 'construct' }>, operands: readonly Cell[], result: Cell): void {
    const { solver } = this;
    const { className, fields, record } = node;
    const known = record && this.records.get(node.operands[0]);
    const kind = known ?? (record ? solver.limitedKind(className, record.name) : solver.newKind(className));
    if (record) this.records.set(node.operands[0], kind);
    solver.add(result, kind.type);
    operands.slice(fields.length).forEach((element, index) => {
      solver.constrain(() =>
        solver.store(kind.type, record ? FIELD + record.fields[index] : ELEMENT, solver.read(element)),
      );
    });
  }

  private cellOf(operand: Operand, label: Label, { variables }: Scope): Cell {
    if (operand.kind === 'variable') return variables.readAt(label, operand);
    if (operand.kind === 'global') return this.globalNamed(operand.name);
    const cell = new Cell();
    cell.type = this.typeOf(operand);
    return cell;
  }

  private typeOf(constant: Constant): Type {
    switch (constant.kind) {
      case 'integer':
        return integers(widthOf(constant.value));
      case 'object':
        return this.objects.get(constant.name) ?? this.objectType(constant);
      case 'address':
        this.expose(constant.name, this.solver.anywhere, new Cell());
        return this.solver.every('integer');
      default:
        return this.solver.every(constant.kind);
    }
  }

  /**
   * A static object that holds the address of a global or of a procedure stands for it. Its `element` is what reading
   * or calling that gives, and what is stored as its `argument` is assigned or passed to it.
   */
  private objectType({ name, className, contents }: StaticObject): Type {
    const { solver } = this;
    const parts = contents ? [...Object.values(contents.fields), ...contents.elements] : [];
    const addresses = parts.flatMap((part) => (part.kind === 'address' && this.isOwn(part.name) ? [part.name] : []));
    const kind = addresses.length > 0 ? solver.limitedKind(className) : null;
    const type = kind?.type ?? solver.every(className);
    this.objects.set(name, type);
    for (const address of addresses) {
      if (kind?.slots) this.expose(address, solver.slot(kind.slots, 'argument'), solver.slot(kind.slots, ELEMENT));
    }
    for (const part of parts) if (part.kind === 'object') this.typeOf(part);
    return type;
  }

  private isOwn(symbol: string): boolean {
    return this.globals.has(symbol) || this.scopes.has(symbol);
  }

  private expose(symbol: string, inward: Cell, outward: Cell): void {
    const global = this.globals.get(symbol);
    const scope = this.scopes.get(symbol);
    for (const cell of global ? [global] : (scope?.variables.parameters ?? [])) this.solver.link(inward, cell);
    const source = global ?? scope?.result;
    if (source) this.solver.link(source, outward);
  }

  private globalNamed(name: string): Cell {
    const cell = this.globals.get(name);
    if (!cell) throw new Error(`the program does not declare ${name}`);
    return cell;
  }

  private scopeOf({ name }: Procedure): Scope {
    const scope = this.scopes.get(name);
    if (!scope) throw new Error(`the program does not define ${name}`);
    return scope;
  }
}
