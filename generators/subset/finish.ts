/**
 * Takes translated functions to finished code, callees first, a group of mutually recursive ones at a time.
 * A group's results depend only on its own code and on what it sees of its callees: their traits, and the
 * bodies of those that are inline. So most edits change one group, and the rest come from the cache.
 */
import type { Merge } from '../../src/backend/combine/merges.ts';
import { encode, type Entries, type Image, openImage } from '../../src/driver/image.ts';
import { writeCode } from '../../src/link/binary.ts';
import type { Code } from '../../src/link/object.ts';
import { ByteReader } from '../../src/low/binary/bytes.ts';
import { writeDeclaration } from '../../src/low/binary/declarations.ts';
import { readFunction, writeFunction } from '../../src/low/binary/functions.ts';
import type { Data, Declaration, Library, LowFunction } from '../../src/low/ir.ts';
import { optimize } from '../../src/low/pipeline.ts';
import { verify, VerifyError } from '../../src/low/verify.ts';
import { mergeEntry } from '../selector/training.ts';
import { Cache, hashOf } from './cache.ts';
import { components } from './components.ts';
import { type Place, Problems } from './problems.ts';
import type { PackedFunction } from './translate.ts';

const OPTIONS = { level: 2 } as const;
const COMPILER = ['generators/subset', 'generators/selector', 'src/low', 'src/backend', 'src/link'];

/** What a target brings to the image. */
export interface CodeGenerator {
  readonly data: readonly Data[];
  readonly routines: readonly Code[];
  /** Takes an optimized function, and gives its code and that of any function that resumes it. */
  compile(fn: LowFunction, library: Library, record: (merge: Merge) => void): Code[];
}

/** Entries of the image. */
type Finished = [key: string, bytes: Uint8Array][];

/** Callers of a function that never returns need no other trait of it, which cuts most cycles of calls. */
function isKnownInAdvance({ traits, inline }: Declaration): boolean {
  return traits.noReturn === true && !inline;
}

/** A generator allocates its suspension once it is prepared. */
function referencesOf({ declaration, references }: PackedFunction): readonly string[] {
  return declaration.generator ? [...references, 'heap.allocate'] : references;
}

export class Finisher {
  private readonly cache: Cache<Finished>;
  private readonly image: Image;
  /** For each finished function, a hash of all that its callers can see of it. */
  private readonly fingerprints = new Map<string, string>();

  constructor(
    private readonly target: CodeGenerator, targetName: string, private readonly entries: Entries,
    private readonly places: ReadonlyMap<string, Place>,
  ) {
    this.cache = new Cache(targetName, [...COMPILER, `src/targets/${targetName}`]);
    this.image = openImage(entries);
  }

  /** Adds the functions to the image. They may call each other, and any that it has already. */
  finish(functions: readonly PackedFunction[]): void {
    const problems = new Problems();
    const awaited = new Map<string, PackedFunction>();
    for (const each of functions) {
      const { declaration } = each;
      if (isKnownInAdvance(declaration)) this.publish(declaration.name, encode(writeDeclaration, declaration), '');
      else awaited.set(declaration.name, each);
    }
    const callees = (caller: PackedFunction): PackedFunction[] =>
      referencesOf(caller).flatMap((name) => awaited.get(name) ?? []);
    for (const group of components(functions, callees)) {
      this.finishGroup(group.sort((left, right) => left.declaration.name < right.declaration.name ? -1 : 1), problems);
    }
    problems.throwIfAny();
  }

  private publish(name: string, declaration: Uint8Array, bodyKey: string): void {
    this.entries.set(`declaration ${name}`, declaration);
    this.fingerprints.set(name, hashOf([declaration, bodyKey]));
  }

  private finishGroup(group: readonly PackedFunction[], problems: Problems): void {
    const seen = group.flatMap(referencesOf).map((name) => this.fingerprints.get(name) ?? '');
    const key = hashOf([...group.map(({ bytes }) => bytes), ...seen]);
    let finished = this.cache.get(key);
    if (!finished) {
      const before = problems.count;
      finished = this.compile(group.map(({ bytes }) => readFunction(new ByteReader(bytes))), problems);
      if (problems.count === before) this.cache.set(key, finished);
    }
    const made = new Map(finished);
    for (const { declaration } of group) {
      const { name, inline } = declaration;
      const inferred = made.get(`declaration ${name}`);
      if (inferred && !isKnownInAdvance(declaration)) this.publish(name, inferred, inline ? key : '');
      made.delete(`declaration ${name}`);
    }
    for (const [name, bytes] of made) this.entries.set(name, bytes);
  }

  private compile(functions: LowFunction[], problems: Problems): Finished {
    const finished: Finished = [];
    const attempt = ({ name }: LowFunction, action: () => void): boolean => {
      try {
        action();
        return true;
      } catch (error) {
        const place = this.places.get(name) ?? { path: 'a generated module', line: 1, column: 1 };
        problems.add({ ...place, message: describeFailure(name, error) });
        return false;
      }
    };
    if (!attempt(functions[0], () => optimize({ functions: [...functions], data: [] }, this.image, OPTIONS))) return [];
    const sound = functions.filter((fn) => attempt(fn, () => verify(fn, 'ssa')));
    for (const fn of sound) {
      finished.push([`declaration ${fn.name}`, encode(writeDeclaration, fn)]);
      if (fn.inline) finished.push([`body ${fn.name}`, encode(writeFunction, fn)]);
    }
    const own = openImage(new Map(finished));
    const library: Library = {
      declaration: (name) => own.declaration(name) ?? this.image.declaration(name),
      body: (name) => own.body(name) ?? this.image.body(name),
    };
    const record = (merge: Merge): void => void finished.push(mergeEntry(merge));
    for (const fn of sound) {
      attempt(fn, () => {
        for (const code of this.target.compile(fn, library, record)) {
          finished.push([`code ${code.name}`, encode(writeCode, code)]);
        }
      });
    }
    return finished;
  }
}

/** The verifier is what finds a stale address in the source. Any other failure is the compiler's own. */
function describeFailure(name: string, error: unknown): string {
  if (error instanceof VerifyError) return error.message;
  return `the compiler failed on ${name}: ${error instanceof Error ? error.stack : String(error)}`;
}
