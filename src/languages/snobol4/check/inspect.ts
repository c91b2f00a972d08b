/** The warnings about a program in SNOBOL4 or Snocone. */
import type { Runtime } from '../../../low/representation.ts';
import { withinStack } from '../../../source/depth.ts';
import type { Diagnostic } from '../../../source/diagnostic.ts';
import type { Source } from '../../../source/source.ts';
import type { Program } from '../program.ts';
import { deepestPlace } from '../translate/syntax.ts';
import { constantWarnings } from './constants.ts';
import { droppedEffects, runsIntoFunctions, unreachableCode } from './control.ts';
import { undefinedFunctions, undefinedLabels, unsetVariables } from './names.ts';
import { Study } from './study.ts';

export function inspect(program: Program, sources: readonly Source[], runtime: Runtime): Diagnostic[] {
  return withinStack(() => {
    const study = new Study(program, runtime);
    const certain = [undefinedLabels, undefinedFunctions, runsIntoFunctions, constantWarnings];
    const likely = [unsetVariables, unreachableCode, droppedEffects];
    // An included file is often a library, of which this program needs only a part.
    const isOwn = ({ at }: Diagnostic) => sources.some(({ path }) => path === at?.source.path);
    return [...certain.flatMap((find) => find(study)), ...likely.flatMap((find) => find(study)).filter(isOwn)];
  }, () => deepestPlace(program));
}
