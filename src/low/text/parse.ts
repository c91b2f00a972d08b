/** Reads a module from the low IR's text form, which is C-- (see docs/low-ir.md). The result is in variable form. */
import type { Source } from '../../source/source.ts';
import { newFunction } from '../builder.ts';
import type { Declaration, Module, ValueType } from '../ir.ts';
import { sectionData } from './data.ts';
import { readTree } from './grammar.ts';
import { Scope } from './scope.ts';
import { allStatements, Statements } from './statements.ts';
import type { Heading, Statement, TopLevel } from './syntax.ts';

/** Where a heading names no results, they are as many words as the first `return` has values. */
function resultsOf({ results, generator }: Heading, body: readonly Statement[]): ValueType[] {
  if (generator) return ['pair'];
  return results ?? allStatements(body).find((each) => each.kind === 'return')?.values.map(() => 'word') ?? [];
}

function declarationOf(heading: Heading, body: readonly Statement[]): Declaration {
  const { name, convention, traits, generator, inline } = heading;
  const parameters = heading.parameters.map(({ type }) => type);
  const signature = { parameters, results: resultsOf(heading, body), convention };
  return { name: name.name, signature, traits, generator, inline };
}

function define(item: TopLevel, scope: Scope): void {
  switch (item.kind) {
    case 'import':
      return scope.define(item.name, item.heading && declarationOf(item.heading, []));
    case 'function':
      return scope.define(item.heading.name, declarationOf(item.heading, item.body));
    case 'section':
      for (const datum of item.data) if (datum.kind === 'label') scope.define(datum.name, null);
  }
}

export function parseModule(source: Source): Module {
  const tree = readTree(source);
  const scope = new Scope(source);
  for (const item of tree) define(item, scope);
  const functions = tree.filter((item) => item.kind === 'function').map(({ heading, body }) => {
    const fn = newFunction(declarationOf(heading, body));
    new Statements(fn, scope).translate(heading, body);
    return fn;
  });
  const data = tree.flatMap((item) => (item.kind === 'section' ? sectionData(item.section, item.data, scope) : []));
  return { functions, data };
}
