/** Translates expressions, from left to right. None has a second result, so each only succeeds or fails. */
import type { Builder } from '../../goal/builder.ts';
import { integer, type Label, type Operand, type Procedure, type Site, string } from '../../goal/ir.ts';
import { type Expression, INPUT, type Operator, OUTPUT, type Reference } from './ast.ts';
import type { Names } from './names.ts';

/** A variable that has been identified: by its name, or by the number that `$` gave. */
export type Place = string | Operand;

const OPERATIONS: Record<Operator, string> = {
  '+': 'sno.add',
  '-': 'sno.subtract',
  '*': 'sno.multiply',
  '/': 'sno.divide',
};

/** Numerals that fit a word and are printed back as they were written. */
const PLAIN_NUMERAL = /^(0|-?[1-9]\d{0,17})$/;

/** Writes the parts of one statement, which share its site and its failure. */
export class Evaluator {
  constructor(
    readonly builder: Builder,
    private readonly names: Names,
    readonly fail: Label,
    private readonly site?: Site,
  ) {}

  operate(callee: string | Procedure, ...operands: Operand[]): Operand {
    return this.builder.operate(callee, operands, { fail: this.fail, site: this.site });
  }

  /** Ends the program with a run-time error, and gives the value that is never used. */
  raise(message: string): Operand {
    return this.operate('sno.raise', string(message));
  }

  /** A string, or an integer that stands for its numeral. */
  value(expression: Expression): Operand {
    switch (expression.kind) {
      case 'literal':
        return string(expression.text);
      case 'name':
      case 'indirect':
        return this.fetch(this.place(expression));
      case 'call':
        return this.call(expression.callee, expression.operands);
      case 'concatenation':
        return this.concatenate(expression.parts.map((part) => this.text(part)));
      case 'arithmetic':
        return expression.steps.reduce(
          (left, { operator, operand }) => this.operate(OPERATIONS[operator], left, this.number(operand)),
          this.number(expression.first),
        );
    }
  }

  text(expression: Expression): Operand {
    const value = this.value(expression);
    return value.kind === 'string' || expression.kind === 'concatenation' ? value : this.operate('sno.text', value);
  }

  /** The value of an operand that is about to be converted to a number. */
  number(expression: Expression): Operand {
    const plain = expression.kind === 'literal' && PLAIN_NUMERAL.test(expression.text);
    return plain ? integer(BigInt(expression.text)) : this.value(expression);
  }

  concatenate(texts: readonly Operand[]): Operand {
    const parts = texts.filter((text) => text.kind !== 'string' || text.value !== '');
    if (parts.length === 0) return string('');
    return parts.reduce((left, right) => this.operate('values.concatenate', left, right));
  }

  place(reference: Reference): Place {
    if (reference.kind === 'name') return reference.name;
    if (reference.operand.kind === 'literal') return reference.operand.text;
    return this.operate('sno.numberOfName', this.text(reference.operand));
  }

  fetch(place: Place): Operand {
    if (typeof place !== 'string') return this.indirectly(this.names.fetch, place);
    if (place === INPUT) return this.operate('sno.input');
    if (place === OUTPUT) return this.raise(`${OUTPUT} has no value`);
    // A function that is called later in the statement may change the variable.
    return this.builder.copy(this.names.variable(place));
  }

  store(place: Place, value: Operand): void {
    if (typeof place !== 'string') this.indirectly(this.names.store, place, value);
    else if (place === INPUT) this.raise(`${INPUT} cannot be assigned to`);
    else if (place === OUTPUT) this.operate('sno.output', value);
    else this.builder.move(this.names.variable(place), value);
  }

  private indirectly(access: Procedure, ...operands: Operand[]): Operand {
    this.names.usesIndirection = true;
    return this.operate(access, ...operands);
  }

  private call(callee: Reference, expressions: readonly Expression[]): Operand {
    const { builder, names } = this;
    const place = this.place(callee);
    const operands = expressions.map((expression) => this.value(expression));
    if (typeof place === 'string') return this.callNamed(place, operands);

    const [result, done] = [builder.variable(), builder.label()];
    const callAndJoin = (name: string) => () => {
      builder.move(result, this.callNamed(name, operands));
      builder.goto(done);
    };
    const cases = Array.from(names.functions.keys(), (name) => [name, callAndJoin(name)] as const);
    names.dispatch(builder, place, cases, () => this.raiseAbout(place, 'function'));
    builder.enter(done);
    return result;
  }

  private callNamed(name: string, operands: readonly Operand[]): Operand {
    const callee = this.names.functions.get(name);
    if (!callee) return this.raiseAbout(name, 'function');
    const { length } = callee.parameters;
    const site = this.site && { ...this.site, procedure: name };
    if (length === operands.length) return this.builder.operate(callee, operands, { fail: this.fail, site });
    return this.raise(`'${name}' takes ${length} argument${length === 1 ? '' : 's'}, not ${operands.length}`);
  }

  raiseAbout(place: Place, expected: 'function' | 'label'): Operand {
    const name = typeof place === 'string' ? string(place) : this.operate('sno.nameOfNumber', place);
    return this.operate('sno.raiseMisnamed', name, string(expected));
  }
}
