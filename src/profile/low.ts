/**
 * Adds a profile's polls to a module in variable form, for the languages that have no goal IR. As there, a poll stands
 * wherever control leaves a line. Every call gets a site too, so the stack tells who called. A function that is to be
 * inlined will have no frame, so each call gets a copy of it whose sites name that call.
 */
import { Builder } from '../low/builder.ts';
import { copyFunction } from '../low/graph/copy.ts';
import { splitEdge } from '../low/graph/edges.ts';
import type {
  Block, Declaration, Instruction, InstructionOf, Library, LowFunction, Module, Origin,
} from '../low/ir.ts';
import { calleeName } from '../low/passes/effects.ts';
import { lineSite, SiteTable } from '../low/sites.ts';
import { reject } from '../source/diagnostic.ts';
import { type Clock, isSameLine, ProfileTable, RUNTIME } from './table.ts';

/** A program in C-- ends through the C library, and not through the runtime. */
const EXITS = ['c.exit', 'c._exit'];

export function profileModule({ functions, data, hasLineSites }: Module, runtime: Library, clock: Clock): Module {
  const main = functions.find(({ name }) => name === 'program.main');
  if (!main || !hasLineSites) {
    reject('the low IR of a whole program cannot be profiled\nProfile the source that it came from.');
  }
  const profiler = new Profiler(new ProfileTable(clock), runtime, functions);
  for (const owner of functions) profiler.instrument({ owner, path: [owner.name], caller: 0 });
  profiler.atEntry(main, (code) => code.call(profiler.declared(RUNTIME[clock].start), []));
  const tables = [...profiler.places.data(), ...profiler.table.data()];
  const kept = data.filter(({ name }) => !tables.some((table) => table.name === name));
  return { functions: [...functions, ...profiler.copies], data: [...kept, ...tables] };
}

/** A function, or a copy of one for the call at the site `caller`. */
interface Instance {
  readonly owner: LowFunction;
  /** The names of the functions that it will be inlined in, and last its own. */
  readonly path: readonly string[];
  readonly caller: number;
}

/** Constants and reads of variables cost nothing, and are often made ahead of their line. */
function lineOf({ op, origin }: Instruction): Origin | null {
  return ['parameter', 'result', 'constant', 'floatConstant', 'symbol', 'get'].includes(op) ? null : origin;
}

class Profiler {
  readonly copies: LowFunction[] = [];
  readonly places = new SiteTable();
  private readonly sites = new Map<string, number>();
  /** The inline functions as they were before any had polls. */
  private readonly originals: ReadonlyMap<string | null, LowFunction>;

  constructor(readonly table: ProfileTable, private readonly runtime: Library, functions: readonly LowFunction[]) {
    this.originals = new Map(functions.filter(({ inline }) => inline).map((each) => [each.name, copyFunction(each)]));
  }

  declared(name: string): Declaration {
    const declaration = this.runtime.declaration(name);
    if (!declaration) throw new Error(`the runtime does not define ${name}`);
    return declaration;
  }

  instrument(instance: Instance): void {
    const { owner } = instance;
    const blocks = [...owner.blocks];
    const firstLines = new Map(blocks.map((block) => [block, block.body.map(lineOf).find((line) => line !== null)]));
    const passed = new Set<Block>();
    for (const block of blocks) {
      passed.add(block);
      const line = this.withinBlock(instance, block);
      if (!line) continue;
      if (['return', 'jump', 'yield'].includes(block.exit.op)) {
        this.poll(new Builder(owner, block), this.site(instance, line));
        continue;
      }
      block.successors.forEach((next, index) => {
        if (isSameLine(line, firstLines.get(next)) && !(this.table.clock === 'counter' && passed.has(next))) return;
        const edge = block.exit.op === 'goto' ? block : splitEdge(owner, block, index);
        this.poll(new Builder(owner, edge), this.site(instance, line));
      });
    }
    // With no site of its own, this one charges the call.
    if ([...firstLines.values()].some((line) => line)) this.atEntry(owner, (code) => this.poll(code, 0));
  }

  atEntry(owner: LowFunction, write: (code: Builder) => void): void {
    const [entry] = owner.blocks;
    const rest = entry.body.splice(owner.signature.parameters.length);
    write(new Builder(owner, entry));
    entry.body = entry.body.concat(rest);
  }

  /** Gives the last line of the block. */
  private withinBlock(instance: Instance, block: Block): Origin | null {
    const code = new Builder(instance.owner, block);
    let line: Origin | null = null;
    for (const instruction of block.body.splice(0)) {
      const next = lineOf(instruction);
      if (line && next && !isSameLine(line, next)) this.poll(code, this.site(instance, line));
      line = next ?? line;
      if (instruction.op === 'call') this.beforeCall(code, instruction, instance, line ? this.site(instance, line) : 0);
      block.body.push(instruction);
    }
    return line;
  }

  private beforeCall(code: Builder, call: InstructionOf<'call'>, { path }: Instance, site: number): void {
    const callee = calleeName(call.args);
    if (site !== 0) call.detail = { ...call.detail, site };
    if (EXITS.includes(callee ?? '')) code.call(this.declared('program.endProfile'), [], site);
    const original = this.originals.get(callee);
    if (!original || path.includes(original.name)) return;
    const owner = { ...copyFunction(original), name: `program.copy.${this.copies.length}`, disposable: true };
    this.copies.push(owner);
    this.instrument({ owner, path: [...path, original.name], caller: site });
    call.args[0] = code.symbol(owner.name);
  }

  private poll(code: Builder, site: number): void {
    const operands = this.table.poll().map((number) => code.word(number));
    code.call(this.declared(RUNTIME[this.table.clock].poll), operands, site);
  }

  /** The symbol of a procedure in Y also has its module's name. */
  private site({ owner, path, caller }: Instance, at: Origin): number {
    const key = `${owner.name} ${at.line} ${at.file}`;
    const known = this.sites.get(key);
    if (known !== undefined) return known;
    const site = this.places.numberOf(lineSite(at));
    this.sites.set(key, site);
    this.table.describe(site, path[path.length - 1].replace(/^program\.\w+\./, ''), at, caller);
    return site;
  }
}
