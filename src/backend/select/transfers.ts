/**
 * Selects calls, tail calls, returns and the entry. Each stays one instruction, whose operands may be
 * anywhere, until `expand.ts` moves them to the places that the convention gives.
 */
import type { Call, Instruction, LowFunction, Root, Signature, ValueType } from '../../low/ir.ts';
import { FIRST_OBJECT_TAG } from '../../low/layout.ts';
import { hasStackMap, observedBy } from '../../low/passes/effects.ts';
import {
  type Kind, MachineInstruction, NONE, type Observed, OVERFLOW_WORDS, type Place, type RootPlaces, type Transfer,
  WORD_BYTES,
} from '../code.ts';
import { bankOfRegister, BANKS, classOf, type Convention, type Description, WORDS } from '../description.ts';
import type { Reducer, Tree } from './reduce.ts';
import { isImport, type Trees } from './trees.ts';
import { bankOf, isConstant, type Values } from './values.ts';

/** The routine through which a call that catches goes, with its callee in the callee register. */
export const CATCH = 'thaw.catch';
const NO_SURVIVORS = [0, 0];
/** The bits that a stack map has for a constant. */
const MAPPED_BITS = 31;

export function fitsInMap(constant: bigint): boolean {
  return constant === BigInt.asIntN(MAPPED_BITS, constant);
}

function assignPlaces(types: readonly ValueType[], registers: readonly number[]): Place[] {
  const next = [0, 0];
  let overflowed = 0;
  return types.map((type) => {
    const bank = bankOf(type);
    while (next[bank] < registers.length && bankOfRegister(registers[next[bank]]) !== bank) next[bank]++;
    if (next[bank] < registers.length) return registers[next[bank]++];
    if (overflowed === OVERFLOW_WORDS) throw new Error('A function has too many parameters or results.');
    return ~overflowed++;
  });
}

/** The bytes at the stack pointer that a function's calls need for their arguments. */
export function outgoingBytes({ blocks }: LowFunction, { conventions }: Description): number {
  let words = 0;
  const visit = ({ signature }: Call): void => {
    const { overflow, parameters } = conventions[signature.convention];
    if (overflow === null) words = Math.max(words, ...assignPlaces(signature.parameters, parameters).map((at) => -at));
  };
  for (const { body, exit } of blocks) {
    for (const instruction of body) if (instruction.op === 'call') visit(instruction.detail);
    if (exit.op === 'jump') visit(exit.call);
  }
  return words * WORD_BYTES;
}

/** The values that one transfer passes out. */
interface Outgoing {
  readonly uses: number[];
  readonly outgoing: Place[];
  readonly constants: (MachineInstruction | null)[];
}

export class Transfers {
  constructor(
    private readonly description: Description,
    private readonly values: Values,
    private readonly trees: Trees,
    private readonly reducer: Reducer,
  ) {}

  entry({ parameters, convention }: Signature, body: readonly Instruction[]): void {
    const defs = parameters.map(() => NONE);
    for (const each of body) {
      if (each.op === 'parameter' && this.values.isNeeded(each)) defs[each.detail] = this.values.variable(each);
    }
    const own = this.description.conventions[convention];
    this.emit('entry', own, defs, this.gather([], []), { incoming: assignPlaces(parameters, own.parameters) });
  }

  return({ results, convention }: Signature, args: readonly Instruction[]): void {
    const own = this.description.conventions[convention];
    this.emit('return', own, [], this.gather(args, assignPlaces(results, own.results)), {});
  }

  /** Only a convention that keeps nothing in the caller's frame can give that frame up. */
  jump(own: Signature, call: Call, args: readonly Instruction[], results: () => number[]): void {
    const convention = this.description.conventions[own.convention];
    if (own.convention === 'thaw' && call.signature.convention === 'thaw' && !call.catches) {
      const { passed, symbol } = this.passArguments(call, args);
      this.emit('jump', convention, [], passed, {}).symbol = symbol;
      return;
    }
    const uses = results();
    this.call(call, args, uses.slice(), false);
    const outgoing = assignPlaces(call.signature.results, convention.results);
    this.emit('return', convention, [], { uses, outgoing, constants: uses.map(() => null) }, {});
  }

  /** `defs` has a variable for each result that is used. */
  call(call: Call, args: readonly Instruction[], defs: number[], cold: boolean): void {
    const { signature, traits, catches, site } = call;
    const convention = this.description.conventions[signature.convention];
    const { passed, symbol } = this.passArguments(call, args);
    const kept: number[] = [];
    const roots = call.roots.flatMap((root) => this.keep(root, kept));
    const observed = observedBy(call, args).map((word) => this.observe(word, kept));
    const mapped = signature.convention === 'thaw' || catches;
    const returns = catches || !traits.noReturn;
    const usesStack = convention.overflow === null && passed.outgoing.some((place) => place < 0);
    const instruction = this.emit('call', convention, defs, passed, {
      incoming: assignPlaces(signature.results, convention.results),
      roots,
      site: hasStackMap(call) ? site : 0,
      observed,
      mapped,
      returns,
      preserving: (cold || traits.cold === true) && !usesStack,
      survivors: mapped ? NO_SURVIVORS : BANKS.map((bank) => classOf(convention.calleeSaved, bank)),
    });
    instruction.symbol = symbol;
    instruction.kept = kept;
  }

  private passArguments({ signature, catches }: Call, [given, ...args]: readonly Instruction[]) {
    const { parameters, floatCount } = this.description.conventions[signature.convention];
    const places = assignPlaces(signature.parameters, parameters);
    const passed = this.gather(args.slice(0, places.length), places);
    if (floatCount !== null) {
      const floats = passed.outgoing.filter((place) => bankOfRegister(place) !== WORDS).length;
      this.passConstant(passed, this.reducer.constant(BigInt(floats)), 'word', floatCount);
    }
    const callee = this.values.resolve(given);
    if (callee.op === 'symbol' && !catches && !(isImport(callee.detail.name) && callee.detail.offset !== 0)) {
      return { passed, symbol: callee.detail };
    }
    this.pass(passed, callee, this.description.calleeRegister);
    return { passed, symbol: catches ? { name: CATCH, offset: 0 } : null };
  }

  private gather(args: readonly Instruction[], places: readonly Place[]): Outgoing {
    const passed: Outgoing = { uses: [], outgoing: [], constants: [] };
    args.forEach((value, at) => this.pass(passed, value, places[at]));
    return passed;
  }

  private pass(passed: Outgoing, given: Instruction, place: Place): void {
    const value = this.values.resolve(given);
    const tree = this.trees.operand(value);
    // A constant for the overflow area passes through the scratch register, which holds words.
    const isDirect = isConstant(value) && tree.left === null && (place >= 0 || value.type !== 'float');
    const bank = bankOf(value.type);
    if (isDirect && this.reducer.isDirect(tree, bank)) return this.passConstant(passed, tree, value.type, place);
    passed.uses.push(this.reducer.value(tree, bank));
    passed.outgoing.push(place);
    passed.constants.push(null);
  }

  private passConstant(passed: Outgoing, tree: Tree, type: Instruction['type'], place: Place): void {
    passed.uses.push(NONE);
    passed.outgoing.push(place);
    passed.constants.push(this.reducer.detached(tree, bankOf(type)));
  }

  /** Leaves out a root that is static, or whose tag says that it is no pointer. */
  private keep(root: Root, kept: number[]): RootPlaces[] {
    const { values } = this;
    const pointer = values.resolve(root.pointer);
    const tag = root.tag && values.resolve(root.tag);
    if (isConstant(pointer) || pointer.op === 'stackData' || tag?.op === 'undefined') return [];
    const known = tag?.op === 'constant' ? Number(tag.detail) : null;
    if (known !== null && known < 0 && known > FIRST_OBJECT_TAG) return [];
    return [{
      pointer: kept.push(values.variable(pointer)) - 1,
      tag: tag && known === null ? kept.push(values.variable(tag)) - 1 : NONE,
      length: known !== null && known >= 0 ? known : null,
      home: NONE,
    }];
  }

  private observe(given: Instruction, kept: number[]): Observed {
    const word = this.values.resolve(given);
    if (word.op === 'undefined') return { kept: NONE, constant: 0 };
    if (word.op === 'constant' && fitsInMap(word.detail)) return { kept: NONE, constant: Number(word.detail) };
    const place = isConstant(word) ? this.reducer.value(this.trees.operand(word), WORDS) : this.values.variable(word);
    return { kept: kept.includes(place) ? kept.indexOf(place) : kept.push(place) - 1, constant: 0 };
  }

  private emit(
    kind: Kind, convention: Convention, defs: number[], passed: Outgoing, facts: Partial<Transfer>,
  ): MachineInstruction {
    const instruction = new MachineInstruction(kind, null, defs, passed.uses);
    instruction.transfer = {
      convention,
      outgoing: passed.outgoing,
      constants: passed.constants,
      incoming: facts.incoming ?? [],
      roots: facts.roots ?? [],
      site: facts.site ?? 0,
      observed: facts.observed ?? [],
      mapped: facts.mapped ?? false,
      returns: facts.returns ?? false,
      preserving: facts.preserving ?? false,
      saved: [],
      survivors: facts.survivors ?? NO_SURVIVORS,
    };
    this.reducer.code.push(instruction);
    return instruction;
  }
}
