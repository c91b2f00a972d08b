/** A description together with the tables that were generated from it. */
import type { Code, Machine } from '../link/object.ts';
import type { Data } from '../low/ir.ts';
import type { Abilities } from '../low/pipeline.ts';
import type { Machinery } from './combine/combiner.ts';
import { Forms } from './combine/forms.ts';
import { unpackMerges } from './combine/merges.ts';
import { Recognizer } from './combine/recognize.ts';
import { address, type Description, type Expression, flags, type Form } from './description.ts';
import { ParserTables } from './quick/tables.ts';
import { emitRoutine } from './routines.ts';
import { Repertoire } from './select/recipes.ts';
import { SelectorTables } from './select/tables.ts';

function fills(expression: Expression, field: 'base' | 'index' | 'displacement'): boolean {
  if (expression.kind === 'operation') return expression.operands.some((operand) => fills(operand, field));
  return 'field' in expression && expression.field === field;
}

function abilitiesOf({ forms }: Description): Abilities {
  const operandsOf = ({ effects: [{ source }] }: Form) => (source.kind === 'operation' ? source.operands : []);
  const modes = forms.flatMap(({ effects: [{ destination, source }] }) => (destination === address ? source : []));
  const indexed = modes.filter((mode) => fills(mode, 'base') && fills(mode, 'index'));
  return {
    indexes: indexed.length > 0,
    displaces: indexed.some((mode) => fills(mode, 'displacement')),
    // A choice that makes its own test is a branch over a move.
    chooses: forms.some((form) => operandsOf(form).length > 1 && operandsOf(form)[0] === flags),
  };
}

export class Target {
  /** It has forms for wide constants, if the machine's own description has none. */
  readonly description: Description;
  readonly machine: Machine;
  readonly repertoire: Repertoire;
  readonly tables: SelectorTables;
  readonly parser: ParserTables;
  readonly abilities: Abilities;
  private derived: Machinery | undefined;

  /** `words` starts with where its second and third parts do. Without recorded merges, the Combiner searches. */
  constructor(description: Description, words: Int32Array, private readonly merges?: Int32Array) {
    this.repertoire = new Repertoire(description, words.subarray(words[1]));
    this.description = this.repertoire.description;
    this.machine = description.machine;
    this.abilities = abilitiesOf(description);
    this.tables = new SelectorTables(words.subarray(2), description.forms);
    this.parser = new ParserTables(words.subarray(words[0]), this.repertoire, this.tables.classCount);
  }

  get machinery(): Machinery {
    if (this.derived) return this.derived;
    const forms = new Forms(this.description);
    const merges = this.merges ? unpackMerges(this.merges, forms) : null;
    return (this.derived = { forms, recognizer: new Recognizer(forms), merges });
  }

  /** The code that every program may need and that the low IR cannot express. */
  routines(): Code[] {
    return this.description.routines().map((routine) => emitRoutine(routine, this.description));
  }

  /** The data that the routines and the calling conventions use. */
  data(): Data[] {
    return this.description.data();
  }
}
