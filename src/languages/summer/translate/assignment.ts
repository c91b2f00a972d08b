/** Assignment. The value is found first, so it can be carried into whichever branch of the target is taken. */
import { integer, NULL, type Operand } from '../../../goal/ir.ts';
import { type Expression, type ExpressionOf, outcomesOf } from '../ast.ts';
import { evaluate, evaluateAll, isInert, outcome } from './expressions.ts';
import type { Failure, Frame } from './frame.ts';
import { assignNamed } from './names.ts';
import { fetchField, storeField } from './selection.ts';

export function assign(frame: Frame, { target, value }: ExpressionOf<'assign'>, fail: Failure): Operand {
  const isDenotation = value.kind === 'array' && !value.dimensions;
  if (target.kind !== 'array' || !isDenotation || value.elements.length < target.elements.length) {
    return assignTo(frame, target, evaluate(frame, value, fail), fail);
  }
  // Nothing else could see the array, so none is made.
  const values = value.elements.map((element) => frame.hold(evaluate(frame, element, fail)));
  return target.elements.reduce<Operand>((_, element, index) => assignTo(frame, element, values[index], fail), NULL);
}

/** Gives the value of the assignment, which a class's own procedure may choose. */
export function assignTo(frame: Frame, target: Expression, source: Operand, fail: Failure): Operand {
  const heldAcross = (...parts: Expression[]) =>
    parts.every((part) => isInert(frame, part)) ? source : frame.hold(source);
  switch (target.kind) {
    case 'identifier': {
      const meaning = frame.meanings.get(target)!;
      if (meaning.kind === 'local') {
        frame.builder.move(frame.locals.get(meaning.declaration)!, source);
        return source;
      }
      const step = frame.step(target.at, fail, target.name);
      if (meaning.kind === 'subject') return storeField(step, target.name, frame.unit.subject, source);
      return assignNamed(step, meaning, frame.self, source);
    }
    case 'select': {
      const value = heldAcross(target.object);
      const object = evaluate(frame, target.object, fail);
      return storeField(frame.step(target.at, fail, target.name), target.name, object, value);
    }
    case 'subscript': {
      const value = heldAcross(target.object, target.index);
      const operands = evaluateAll(frame, [target.object, target.index], fail);
      return fetchField(frame.step(target.at, fail, 'update'), 'update', [...operands, value]);
    }
    case 'array': {
      const whole = frame.hold(source);
      const part = (index: number) =>
        fetchField(frame.step(target.at, fail, 'retrieve'), 'retrieve', [whole, integer(index)]);
      return target.elements.reduce<Operand>((_, element, index) => assignTo(frame, element, part(index), fail), NULL);
    }
    default: {
      // What is no control structure is a return.
      if (!outcomesOf(target)) return evaluate(frame, target, fail);
      const value = frame.hold(source);
      return outcome(frame, target, fail, (part, failure) => assignTo(frame, part, value, failure));
    }
  }
}
