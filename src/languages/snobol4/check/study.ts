/** What the warnings share: the translation's own survey and graph of statements, and the names that strings spell. */
import type { Expression, Statement } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Runtime } from '../../../low/representation.ts';
import { type Diagnostic, warning } from '../../../source/diagnostic.ts';
import { bytesToText } from '../../../source/encoding.ts';
import { suggestion } from '../../../source/nearest.ts';
import type { WarningName } from '../../../source/warnings.ts';
import { builtinFunctions } from '../entries.ts';
import type { Program } from '../program.ts';
import { Flow } from '../translate/flow.ts';
import { Survey } from '../translate/survey.ts';
import { lowerCase, namedVariable, upperCase } from '../translate/syntax.ts';

/** A name where the text has it. */
export interface Mention {
  readonly at: number;
  readonly name: string;
}

export class Study {
  readonly survey: Survey;
  readonly flow: Flow;
  /** All but END. */
  readonly statements: readonly Statement[];
  /** In the order of their statements. */
  readonly nodes: readonly Expression[];
  /** In upper case. */
  readonly builtins: ReadonlySet<string>;
  private readonly quoted = new Set<string>();

  constructor(readonly program: Program, runtime: Runtime) {
    this.survey = new Survey(program);
    this.flow = new Flow(program, this.survey);
    this.statements = program.statements.slice(0, -1).map(({ statement }) => statement);
    this.nodes = this.flow.nodes.flat();
    this.builtins = new Set(builtinFunctions(runtime).keys());
    for (const node of this.nodes) {
      const text = node.kind === 'string' ? node.text : namedVariable(node);
      for (const word of text?.match(/[\w.\x80-\xff]+/g) ?? []) this.quoted.add(upperCase(word));
    }
  }

  /** Whether a string or a `.NAME` spells it, so that the running program may give it a meaning. */
  isQuoted(name: string): boolean {
    return this.quoted.has(upperCase(name));
  }

  /** The name, in upper case, of the built-in function that a node calls unless a program goes out of its way. */
  builtinOf(node: Expression): string | undefined {
    if (node.kind !== 'call') return undefined;
    return this.isRedefined(node.name) || !this.builtins.has(upperCase(node.name)) ? undefined : upperCase(node.name);
  }

  /** For a function, or for an operator as `calleeOf` names it. */
  isRedefined(name: string): boolean {
    const { survey } = this;
    return survey.definitionsOf(name).length + survey.declarationsOf(name).length > 0 || survey.unforeseen.lists(name);
  }

  warn(code: WarningName, message: string, { at }: { readonly at: number }): Diagnostic {
    return warning(code, message, this.program.position(at));
  }

  /** A name as the programmer wrote it, before it was folded. */
  spelling({ at, name }: Mention): string {
    const { source, offset } = this.program.position(at);
    const written = source.text.slice(offset, offset + name.length);
    return bytesToText(upperCase(written) === upperCase(name) ? written : name);
  }

  /** The nearest name, in the case that the programmer uses, or else other advice. */
  advice(mention: Mention, candidates: Iterable<string>, otherwise: string): string {
    const inOwnCase = /[a-z]/.test(this.spelling(mention)) ? lowerCase : upperCase;
    const names = this.program.foldsCase ? Array.from(candidates, inOwnCase) : candidates;
    return suggestion(mention.name, names) || `\n${otherwise}`;
  }
}
