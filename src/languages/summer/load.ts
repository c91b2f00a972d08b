/** From the sources of a program to its resolved tree. Names are looked at only once the syntax is right. */
import { deepestNode, withinStack } from '../../source/depth.ts';
import { reject } from '../../source/diagnostic.ts';
import { Faults } from '../../source/faults.ts';
import type { Position, Source } from '../../source/source.ts';
import { childrenOf } from './ast.ts';
import { tokenize } from './lexer.ts';
import type { Resolution, Routine } from './meanings.ts';
import { parse } from './parser.ts';
import { resolve, rootsOf } from './resolve.ts';

export interface LoadedProgram extends Resolution {
  readonly program: Routine;
}

export function loadProgram(sources: readonly Source[]): LoadedProgram {
  const faults = new Faults();
  const parsed = parse(sources);
  faults.add(parsed.errors);
  faults.settle();
  const resolution = withinStack(() => resolve(parsed.declarations), () => deepestPlace(parsed));
  faults.add(resolution.errors);
  faults.settle();
  return { ...resolution, program: resolution.program ?? lacksProgram(sources[sources.length - 1]) };
}

export function deepestPlace({ declarations }: Pick<Resolution, 'declarations'>): Position | undefined {
  return deepestNode(declarations.flatMap(rootsOf), childrenOf)?.at;
}

function lacksProgram(last: Source): never {
  return reject('there is no program\nIt is declared as: program name() ( ... )', tokenize(last).tokens.at(-1)?.at);
}
