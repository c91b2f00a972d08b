/** A line about each built-in function and keyword, for editors, from the comments that tag them in the runtime. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Glossaries } from '../src/driver/outliners.ts';

const DOCUMENTED = /\/\*\*((?:(?!\*\/)[^])*)\*\/\s*export function\*? \w+\(([^)]*)\)/g;

/** Each tag, with the key that the language's outliner gives to the name. */
const KEYS: Readonly<Record<string, (name: string) => string>> = {
  builtin: (name) => name,
  keyword: (name) => `&${name}`,
  function: (name) => `${name}()`,
};

export function glossariesOf(runtimeFolder: string): Glossaries {
  const glossaries: Record<string, Record<string, string>> = {};
  const paths = readdirSync(runtimeFolder, { recursive: true, encoding: 'utf8' });
  for (const path of paths.filter((each) => each.endsWith('.ts')).sort()) {
    const text = readFileSync(join(runtimeFolder, path), 'utf8');
    for (const [, comment, parameters] of text.matchAll(DOCUMENTED)) {
      const [prose, ...tags] = comment.replace(/\s*\n\s*\*?\s*/g, ' ').split(/(?:^|\s)@(?=[a-z])/);
      for (const [tag, ...names] of tags.map((each) => each.trim().split(/\s+/))) {
        if (!Object.hasOwn(KEYS, tag)) continue;
        const glossary = (glossaries[path.split(/[\\/]/)[0]] ??= {});
        // Operators have signs for names, and the shorter forms of a function a count after theirs.
        for (const name of names.filter((each) => /^[a-z]\w*$/i.test(each))) {
          glossary[KEYS[tag](name)] = tag === 'keyword' ? prose.trim() : lineAbout(name, parameters, prose.trim());
        }
      }
    }
  }
  return glossaries;
}

/** A comment that does not start with a call is about the code rather than the language. */
function lineAbout(name: string, parameters: string, prose: string): string {
  if (prose.startsWith(`${name}(`)) return prose;
  const names = /: Values$/.test(parameters) ? ['...'] : [...parameters.matchAll(/(\w+):/g)].map(([, each]) => each);
  return `${name}(${names.join(', ')})`;
}
