/**
 * Splits each pair into a word and a ref, in values, signatures and memory.
 *
 * The ref half of a pair may hold an integer or a string's address, so it is a root only together
 * with its tag. Each such ref has one tag for all its life, defined no later than the ref itself.
 * Any other ref is the start of an object. A payload that is known to be a number stays a word or a
 * float, and is cast to a ref only just before a use that needs one.
 */
import { newCall, newInstruction } from '../builder.ts';
import { splitEdge, successorIndex } from '../graph/edges.ts';
import type { Call, Instruction, InstructionOf, LowFunction, Signature, Type, ValueType } from '../ir.ts';
import { FIRST_OBJECT_TAG, NULL_TAG } from '../layout.ts';
import { finishFolding } from './fold.ts';
import { Folder } from './folder.ts';

/** By instruction id, the tag that says what a ref holds, or null for a plain ref. */
export type Tags = readonly (Instruction | null)[];

interface Halves {
  readonly tag: Instruction;
  readonly payload: Instruction;
}

const PAYLOAD_OFFSET = 8n;

export function isScalarTag(tag: Instruction): boolean {
  return tag.op === 'constant' && tag.detail < 0n && tag.detail > FIRST_OBJECT_TAG;
}

function flattenTypes(types: readonly ValueType[]): ValueType[] {
  return types.flatMap((type): ValueType[] => (type === 'pair' ? ['word', 'ref'] : [type]));
}

const flattened = new WeakMap<Signature, Signature>();

export function flattenSignature(signature: Signature): Signature {
  const { parameters, results } = signature;
  const flat = flattened.get(signature)
    ?? { ...signature, parameters: flattenTypes(parameters), results: flattenTypes(results) };
  flattened.set(signature, flat);
  return flat;
}

function flattenCall({ signature, traits, site, catches }: Call): Call {
  return newCall(flattenSignature(signature), traits, site, catches);
}

/** Where a parameter or a result stands once those before it are split. */
function flatIndex(types: readonly ValueType[], index: number): number {
  let flat = index;
  for (let before = 0; before < index; before++) if (types[before] === 'pair') flat++;
  return flat;
}

/** It leaves dead halves behind. */
export function splitPairs(owner: LowFunction): Tags {
  return new Splitter(owner).split();
}

class Splitter {
  private readonly folder: Folder;
  private readonly halves: (Halves | null)[];
  private readonly described: Halves[] = [];
  /** The string that each derived address came out of. */
  private readonly wholes = new Map<Instruction, Halves>();
  /** The results of the last call, before they were split. */
  private results: readonly ValueType[] = [];

  constructor(private readonly owner: LowFunction) {
    this.folder = new Folder(owner);
    this.halves = new Array<Halves | null>(owner.instructionCount).fill(null);
  }

  split(): Tags {
    const { owner, folder } = this;
    const pairPhis: Instruction[] = [];
    for (const block of owner.blocks) {
      const body = folder.reopen(block);
      if (block.phis.length > 0) block.phis = block.phis.flatMap((phi) => this.splitPhi(phi, pairPhis));
      for (const instruction of body) this.splitInstruction(instruction);
      const { exit } = block;
      exit.args = this.flatten(exit.args);
      if (exit.op === 'jump') exit.call = flattenCall(exit.call);
    }
    for (const phi of pairPhis) this.fillPhis(phi);
    owner.signature = flattenSignature(owner.signature);
    finishFolding(folder);

    const [entry] = owner.blocks;
    entry.body = entry.body.filter(({ type }) => type !== 'pair');
    const tags = new Array<Instruction | null>(owner.instructionCount).fill(null);
    for (const { tag, payload } of this.described) tags[payload.id] = folder.replacements.resolve(tag);
    return tags;
  }

  /** Places an instruction without folding it. */
  private append(instruction: Instruction): Instruction {
    instruction.block.body.push(instruction);
    return instruction;
  }

  private cast(value: Instruction, type: Type): Instruction {
    return this.append(newInstruction(this.owner, this.folder.block, 'cast', type, [value], null));
  }

  private describe(tag: Instruction, payload: Instruction): Halves {
    const halves = { tag, payload };
    this.described.push(halves);
    return halves;
  }

  private halvesOf(original: Instruction): Halves {
    const { replacements, constants } = this.folder;
    const pair = replacements.resolve(original);
    const known = this.halves[pair.id];
    if (known) return known;
    // Only the pooled constants have not been met in a block. Any other tag could make a root of rubbish.
    if (pair.op === 'undefined') return { tag: constants.word(BigInt(NULL_TAG)), payload: constants.zeroRef() };
    return { tag: replacements.resolve(pair.args[0]), payload: replacements.resolve(pair.args[1]) };
  }

  /** The payload of a pair as another type, at the end of the folder's block. */
  private convert(payload: Instruction, type: Type): Instruction {
    const { folder } = this;
    if (payload.type === type) return payload;
    if (payload.op === 'undefined') return folder.constants.undefined(type);
    if (payload.type === 'float') return this.convert(folder.emit('floatBits', 'word', payload), type);
    if (type === 'float') return folder.emit('floatFromBits', 'float', this.convert(payload, 'word'));
    if (payload.op === 'constant' && payload.detail === 0n && type !== 'derived') {
      return type === 'ref' ? folder.constants.zeroRef() : folder.constants.word(0n);
    }
    const cast = this.cast(payload, type);
    // What was held as a word is a number or a static address, so this ref is never a root.
    return type === 'ref' ? this.describe(folder.constants.word(BigInt(NULL_TAG)), cast).payload : cast;
  }

  private flatten(args: Instruction[]): Instruction[] {
    const flat: Instruction[] = [];
    for (const argument of args) {
      if (argument.type !== 'pair') flat.push(this.folder.replacements.resolve(argument));
      else {
        const { tag, payload } = this.halvesOf(argument);
        flat.push(tag, this.convert(payload, 'ref'));
      }
    }
    return flat;
  }

  private splitPhi(phi: Instruction, pairPhis: Instruction[]): Instruction[] {
    if (phi.type !== 'pair') return [phi];
    const half = (type: Type): Instruction => newInstruction(this.owner, phi.block, 'phi', type, [], null);
    const { tag, payload } = (this.halves[phi.id] = this.describe(half('word'), half('ref')));
    pairPhis.push(phi);
    return [tag, payload];
  }

  private fillPhis(phi: Instruction): void {
    const target = this.halvesOf(phi);
    phi.args.forEach((argument, edge) => {
      const { tag, payload } = this.halvesOf(argument);
      const source = phi.block.predecessors[edge];
      const needsCode = payload.type !== 'ref' && !(payload.op === 'constant' && payload.detail === 0n);
      this.folder.block = needsCode && source.successors.length > 1
        ? splitEdge(this.owner, source, successorIndex(phi.block, edge))
        : source;
      target.tag.args.push(tag);
      target.payload.args.push(this.convert(payload, 'ref'));
    });
  }

  private splitInstruction(instruction: Instruction): void {
    const { replacements } = this.folder;
    const { args } = instruction;
    replacements.resolveAll(args);
    switch (instruction.op) {
      case 'tag':
        return replacements.replace(instruction, this.halvesOf(args[0]).tag);
      case 'payload': {
        const halves = this.halvesOf(args[0]);
        const payload = this.convert(halves.payload, instruction.type);
        if (payload.type === 'derived') this.wholes.set(payload, halves);
        return replacements.replace(instruction, payload);
      }
      case 'parameter':
      case 'result': {
        const types = instruction.op === 'result' ? this.results : this.owner.signature.parameters;
        instruction.detail = flatIndex(types, instruction.detail);
        break;
      }
      case 'call':
        this.results = instruction.detail.signature.results;
        instruction.args = this.flatten(args);
        instruction.detail = flattenCall(instruction.detail);
        break;
      case 'store':
        if (args[1].type === 'pair') return this.splitStore(instruction);
        break;
    }
    if (instruction.type === 'pair') this.halves[instruction.id] = this.splitValue(instruction);
    else this.append(instruction);
  }

  private splitValue(pair: Instruction): Halves {
    const { owner, folder } = this;
    const { args, block } = pair;
    switch (pair.op) {
      case 'parameter':
      case 'result':
        return this.describe(
          this.append(newInstruction(owner, block, pair.op, 'word', args.slice(), pair.detail)),
          this.append(newInstruction(owner, block, pair.op, 'ref', args.slice(), pair.detail + 1)),
        );
      case 'load':
        return this.describe(
          this.append(newInstruction(owner, block, 'load', 'word', [args[0]], pair.detail)),
          this.append(newInstruction(owner, block, 'load', 'ref', [this.payloadAddress(args[0])], pair.detail)),
        );
      case 'select': {
        const [left, right] = [this.halvesOf(args[1]), this.halvesOf(args[2])];
        const payloads = [this.convert(left.payload, 'ref'), this.convert(right.payload, 'ref')];
        return this.describe(
          folder.emit('select', 'word', args[0], left.tag, right.tag),
          this.append(newInstruction(owner, block, 'select', 'ref', [args[0], ...payloads], null)),
        );
      }
      case 'pair':
      case 'slice':
        return this.join(args[0], args[1]);
      default:
        return this.halvesOf(pair);
    }
  }

  private join(tag: Instruction, payload: Instruction): Halves {
    const isStatic = payload.op === 'symbol' || payload.op === 'constant' || payload.op === 'undefined';
    // On a path that cannot be taken, a slice may have a scalar's tag. Its address must still not stay derived.
    const isNumber = payload.type === 'float' || (payload.type === 'word' && isScalarTag(tag));
    if (payload.type === 'ref' || isStatic || isNumber) return { tag, payload };
    // A whole string that was only taken apart to show that it is one needs no second root.
    const whole = this.wholes.get(payload);
    return whole?.tag === tag ? whole : this.describe(tag, this.cast(payload, 'ref'));
  }

  private payloadAddress(address: Instruction): Instruction {
    const type = address.type === 'word' ? 'word' : 'derived';
    return this.folder.emit('add', type, address, this.folder.constants.word(PAYLOAD_OFFSET));
  }

  private splitStore({ args: [address, pair], block, detail }: InstructionOf<'store'>): void {
    const { tag, payload } = this.halvesOf(pair);
    this.append(newInstruction(this.owner, block, 'store', 'none', [address, tag], detail));
    this.append(newInstruction(this.owner, block, 'store', 'none', [this.payloadAddress(address), payload], detail));
  }
}
