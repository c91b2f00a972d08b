/** Copies into a subclass what it inherits, as the definition of the language does with their texts. */
import { type Diagnostic, error, note } from '../../source/diagnostic.ts';
import type { Association, Block, ClassDeclaration, MemberDeclaration } from './ast.ts';
import { operatorKey } from './library.ts';

export interface ClassParts {
  readonly fetches: readonly Association[];
  readonly stores: readonly Association[];
  readonly members: readonly MemberDeclaration[];
  readonly inits: readonly Block[];
}

/** The name under which a scope holds a declaration. */
export function keyOf(member: MemberDeclaration): string {
  return member.kind === 'operator' ? operatorKey(member.name, member.formals.length) : member.name;
}

export function ownParts({ fetches, stores, members, init }: ClassDeclaration): ClassParts {
  return { fetches, stores, members, inits: init ? [init] : [] };
}

export function inherit(
  heir: ClassDeclaration, superclass: ClassDeclaration, inherited: ClassParts, report: (...fault: Diagnostic[]) => void,
): ClassParts {
  const own = ownParts(heir);
  const odd = superclass.formals.findIndex(({ name }, index) => heir.formals[index]?.name !== name);
  if (odd >= 0) {
    const names = superclass.formals.map(({ name }) => name).join(', ');
    const message = `the parameters of '${heir.name}' must start with those of '${superclass.name}': ${names}`;
    report(error(message, (heir.formals[odd] ?? heir).at));
  }
  const redefinitions = new Map(own.members.map((member) => [keyOf(member), member]));
  for (const member of inherited.members) {
    const other = redefinitions.get(keyOf(member));
    if (!other || other.kind === member.kind) continue;
    const message = `the ${member.kind} '${member.name}' cannot be redefined as a ${other.kind}`;
    report(error(message, other.at), note('it is inherited from here', member.at));
  }
  const associated = new Set([...own.fetches, ...own.stores].map(({ name }) => name));
  const kept = (associations: readonly Association[]) => associations.filter(({ name }) => !associated.has(name));
  return {
    fetches: [...kept(inherited.fetches), ...own.fetches],
    stores: [...kept(inherited.stores), ...own.stores],
    members: [...inherited.members.filter((member) => !redefinitions.has(keyOf(member))), ...own.members],
    inits: [...inherited.inits, ...own.inits],
  };
}
