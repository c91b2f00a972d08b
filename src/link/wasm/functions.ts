/**
 * The functions of a module: imports, code and adapters, with their types and tables.
 *
 * A native call may ignore results, or disagree with its callee in other ways, but a Wasm call must have the callee's
 * very type. So an import is made once for each type that it is called with, and any other mismatch goes through an
 * adapter. An indirect call that may need one has a table of its own, in which every function has the same place.
 */
import type { Code } from '../object.ts';
import { IMPORT_PREFIX } from '../reach.ts';
import { CALLEE, CodeWriter, type FunctionType, headerOf, INDIRECT, partsOf } from './code.ts';
import type { WasmType } from './instructions.ts';

export interface Callable {
  readonly name: string;
  readonly type: FunctionType;
  /** Null for an import. */
  readonly code: Code | null;
  /** Valid once all functions are known. */
  index: number;
}

/** What the host takes an import to be when it calls one back, as `qsort` may. */
const COMPARISON: FunctionType = 'i64 i64:i64';

export class Functions {
  readonly imports: Callable[] = [];
  readonly defined: Callable[] = [];
  readonly types = new Map<FunctionType, number>();
  /** Each starts at place 1, so that no function's address is zero. The first is exported. */
  readonly tables: Callable[][];
  private readonly byName = new Map<string, Callable>();
  private readonly variants = new Map<string, Callable>();
  private readonly tableByType = new Map<FunctionType, number>();

  /** `pointedAt` names the functions whose addresses are taken. */
  constructor(
    code: readonly Code[], pointedAt: readonly string[], exports: readonly { symbol: string; type: FunctionType }[],
  ) {
    for (const each of code) this.byName.set(each.name, this.add(each.name, headerOf(each).types[0], each));
    this.tables = [pointedAt.map((name) => this.byName.get(name) ?? this.callee(name, COMPARISON))];
    for (const each of code) {
      const { types } = headerOf(each);
      for (const { kind, symbol } of each.relocations) {
        if (kind === CALLEE) this.callee(symbol.name, types[symbol.offset]);
        else if (kind === INDIRECT) this.tableFor(types[symbol.offset]);
      }
    }
    for (const { symbol, type } of exports) this.callee(symbol, type);
    [...this.imports, ...this.defined].forEach((each, index) => (each.index = index));
  }

  typeIndex(type: FunctionType): number {
    if (!this.types.has(type)) this.types.set(type, this.types.size);
    return this.types.get(type) ?? 0;
  }

  callee(name: string, type: FunctionType): Callable {
    const own = this.byName.get(name);
    if (own?.type === type) return own;
    const key = `${name} as ${type}`;
    const variant = this.variants.get(key)
      ?? (own ? this.add(key, type, adapter(key, type, own)) : this.add(name.slice(IMPORT_PREFIX.length), type, null));
    this.variants.set(key, variant);
    return variant;
  }

  tableFor(type: FunctionType): number {
    const known = this.tableByType.get(type);
    if (known !== undefined) return known;
    this.typeIndex(type);
    const [first] = this.tables;
    const table = first.map((each) =>
      (mayBeCalledAs(each, type) ? this.callee(each.code ? each.name : IMPORT_PREFIX + each.name, type) : each));
    const index = table.every((each, at) => each === first[at]) ? 0 : this.tables.push(table) - 1;
    this.tableByType.set(type, index);
    return index;
  }

  private add(name: string, type: FunctionType, code: Code | null): Callable {
    const callable = { name, type, code, index: -1 };
    this.typeIndex(type);
    (code ? this.defined : this.imports).push(callable);
    return callable;
  }
}

/**
 * A caller may ignore all results, and a callee that never returns has none. A function of C-- that cannot tell its
 * results hands on one of each kind. Only a frame has the type i32.
 */
function mayBeCalledAs({ type, code }: Callable, wanted: FunctionType): boolean {
  if (!code) return !wanted.startsWith('i32');
  const [own, other] = [type, wanted].map((each) => each.split(':'));
  return own[0] === other[0] && [own[1], other[1]].some((results) => results === '' || results === 'i64 f64');
}

/** As in registers, the nth value of a type that is given is the nth of that type that is taken. The rest are zero. */
function handOver(writer: CodeWriter, given: readonly WasmType[], locals: readonly number[], taken: WasmType[]): void {
  const waiting: (WasmType | null)[] = [...given];
  for (const type of taken) {
    const at = waiting.indexOf(type);
    if (at < 0) writer.zero(type);
    else writer.get(locals[at]);
    if (at >= 0) waiting[at] = null;
  }
}

function adapter(name: string, type: FunctionType, callee: Callable): Code {
  const writer = new CodeWriter(name, type);
  const [outer, inner] = [partsOf(type), partsOf(callee.type)];
  handOver(writer, outer.parameters, outer.parameters.map((_, index) => index), inner.parameters);
  if (String(outer.results) === String(inner.results)) return writer.call(callee.name, callee.type, true).finish();
  writer.call(callee.name, callee.type);
  const results = inner.results.map((each) => writer.newLocal(each));
  for (const local of results.toReversed()) writer.set(local);
  handOver(writer, inner.results, results, outer.results);
  return writer.finish();
}
