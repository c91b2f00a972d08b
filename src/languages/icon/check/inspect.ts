/** The warnings about an Icon program. They concern the files that were named, not the libraries that those link. */
import type { Runtime } from '../../../low/representation.ts';
import { withinStack } from '../../../source/depth.ts';
import type { Diagnostic } from '../../../source/diagnostic.ts';
import type { Source } from '../../../source/source.ts';
import type { Unit } from '../ast.ts';
import { codeOf, deepestPlace } from '../translate/survey.ts';
import { walk } from '../translate/tree.ts';
import { constantWarnings } from './constants.ts';
import { droppedEffects } from './dropped.ts';
import { unresumedGenerators } from './generators.ts';
import { Names, unsetNames } from './names.ts';
import { Outcomes, unreachableCode } from './outcomes.ts';
import { typeWarnings } from './types.ts';

export function inspect(unit: Unit, sources: readonly Source[], runtime: Runtime): Diagnostic[] {
  return withinStack(() => warningsOf(unit, sources, runtime), () => deepestPlace(unit));
}

function warningsOf(unit: Unit, sources: readonly Source[], runtime: Runtime): Diagnostic[] {
  const names = new Names(unit, runtime);
  const outcomes = new Outcomes(names);
  const own = unit.procedures.filter(({ name }) => sources.some(({ path }) => path === name.at.source.path));
  const found = own.flatMap((procedure) => {
    const ofConstants: Diagnostic[] = [];
    walk(codeOf(procedure), (node) => ofConstants.push(...constantWarnings(node, procedure, names)));
    return [
      ...unsetNames(procedure, names),
      ...unreachableCode(procedure, outcomes),
      ...droppedEffects(procedure, outcomes),
      ...unresumedGenerators(procedure, outcomes),
      ...ofConstants,
    ];
  });
  return [...found, ...typeWarnings(own, names, runtime)];
}
