/** Finds Icon's functions, operators and keywords in the runtime, by the tags on their definitions. */
import type { StaticObject } from '../../../goal/ir.ts';
import type { Operation, Runtime } from '../../../low/representation.ts';

type Role = 'builtin' | 'operator' | 'keyword' | 'assigns';

export class Library {
  private readonly roles = new Map<Role, Map<string, Operation>>();

  constructor(private readonly runtime: Runtime) {}

  /** The keys are as the tags give them: `write`, `write/2`, `+/2`, `pos`. */
  all(role: Role): ReadonlyMap<string, Operation> {
    let operations = this.roles.get(role);
    if (!operations) {
      // In a comment, the key of `*` needs a space after it, and that of `@` needs parentheses.
      const keyOf = ({ annotations }: Operation): string => annotations[role].replace(/[ ()]/g, '');
      operations = new Map(this.runtime.annotated(role).map((operation) => [keyOf(operation), operation]));
      this.roles.set(role, operations);
    }
    return operations;
  }

  find(role: Role, key: string): Operation | undefined {
    return this.all(role).get(key);
  }

  operator(symbol: string, arity: number): Operation {
    const operation = this.find('operator', `${symbol}/${arity}`);
    if (!operation) throw new Error(`the runtime has no operator ${symbol} of ${arity} operands`);
    return operation;
  }
}

/** It takes all its arguments as one array. */
export function isVariadic({ parameters }: Operation): boolean {
  return parameters.length === 1 && parameters[0].kind === 'object';
}

/** The value of a built-in function's name, which the runtime image holds. */
export function builtinObject(name: string): StaticObject {
  return { kind: 'object', name: `icon.function.${name}`, className: 'icon.Procedure', contents: null };
}
