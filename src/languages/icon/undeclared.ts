/** The warnings of `icont -u`: each name that is local only because nothing declares it. */
import type { Runtime } from '../../low/representation.ts';
import type { Diagnostic } from '../../source/diagnostic.ts';
import type { Name, Procedure, Unit } from './ast.ts';
import { Library } from './translate/library.ts';
import { codeOf, declaredNames } from './translate/survey.ts';
import { walk } from './translate/tree.ts';

/** `program` has the globals of every file; only the given procedures are reported on. */
export function undeclaredNames(procedures: readonly Procedure[], program: Unit, runtime: Runtime): Diagnostic[] {
  const declarations = [...program.procedures, ...program.records].map(({ name }) => name);
  const globals = new Set([...declarations, ...program.globals].map(({ name }) => name));
  const library = new Library(runtime);
  return procedures.flatMap((procedure) => {
    const declared = declaredNames(procedure);
    const uses: Name[] = [];
    walk(codeOf(procedure), (node) => node.kind === 'name' && uses.push(node));
    return uses
      .sort((left, right) => left.at.offset - right.at.offset)
      .flatMap(({ name, at }): Diagnostic[] => {
        if (declared.has(name) || globals.has(name) || library.find('builtin', name)) return [];
        declared.add(name);
        return [
          { severity: 'warning', message: `undeclared identifier '${name}' in procedure ${procedure.name.name}`, at },
        ];
      });
  });
}
