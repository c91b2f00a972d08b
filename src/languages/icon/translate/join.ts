/** Where several paths give the result of one expression, as the arms of `|`, `if` and `case` do. */
import type { Gate } from '../../../goal/builder.ts';
import { type Label, NULL, type Variable } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import { merged } from './merging.ts';
import { type Place, plain, read } from './places.ts';
import type { Result, Translator, Want } from './translator.ts';

export class Join {
  private readonly endExtent: (isKept: boolean) => void;
  private readonly gate: Gate;
  private readonly done: Label;
  private readonly value: Variable;
  private readonly valuePlace: Place;
  private readonly places: Place[] = [];

  constructor(private readonly g: Translator, readonly want: Want, private readonly at: Position) {
    this.endExtent = g.beginExtent();
    this.gate = g.gate();
    this.done = g.label();
    this.value = g.variable();
    this.valuePlace = plain(this.value);
  }

  /** Ends the current path with one of the results. */
  add({ place, resume }: Result): void {
    const { g, want } = this;
    const kept = want === 'variable' && place.kind !== 'value';
    if (!kept && want !== 'nothing') g.move(this.value, read(g, place, { at: this.at, fail: resume }));
    this.places.push(kept ? place : this.valuePlace);
    this.gate.remember(resume);
    g.goto(this.done);
  }

  /** Goes on where the paths meet. One selector says both which path to resume and which place it gave. */
  finish(): Result {
    const { places, gate } = this;
    const resume = gate.jump();
    const isChoice = places.some((place) => place !== places[0]);
    this.endExtent(isChoice || gate.branches);
    this.g.enter(this.done);
    if (this.want === 'nothing' || places.length === 0) return { place: plain(NULL), resume };
    if (!isChoice) return { place: places[0], resume };
    return { place: merged(this.g, { kind: 'choice', selector: gate.selector, places }, 'keepParts'), resume };
  }
}
