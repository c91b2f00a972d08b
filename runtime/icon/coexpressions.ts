/**
 * Co-expressions, on the one machine stack.
 *
 * The expression of a `create` is a generator, so activating it is a call, and between its results it is only a
 * suspension in the heap. Control may also go to a co-expression that is waiting further down the stack. The
 * frames above that one then suspend in turn, by passing `SWITCH` outward as if it were a result, and are resumed
 * like any others. The translator tests for it after just those calls that can lie between a `create` and an `@`.
 */
import { stepGenerator } from '../machine.ts';
import type { i64, Results, Value } from '../machine.ts';
import { siteOfFrame } from '../program/sites.ts';
import { NO_VALUES } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { innermostCall, originOf } from './activations.ts';
import { runErrorOn } from './errors.ts';
import { COEXPRESSION_EXPECTED, REFRESHED_MAIN } from './messages.ts';

/** The serial is its first integer, since a co-expression may be a key. */
export class Coexpression {
  constructor(
    readonly serial: i64,
    readonly body: () => Results<Value>,
    /** The values that the locals which it uses had at its creation. */
    readonly locals: Values,
    /** The sites of its `create`, and of the call of the procedure that made it. */
    readonly site: i64,
    readonly origin: i64,
    /** Null before its first result and after its last. */
    public suspension: Values | null = null,
    public activators: Activator | null = null,
    /** How many results it has produced. */
    public size: i64 = 0,
    public exhausted: boolean = false,
    /** It is running, or waiting for a co-expression that it called. */
    public onStack: boolean = false,
  ) {}
}

/** A stack of the co-expressions to which results are owed, with repeats counted. */
export class Activator {
  constructor(readonly coexpression: Coexpression, public count: i64, readonly earlier: Activator | null) {}
}

class Switch {
  constructor(readonly unused: i64) {}
}

const SWITCH = new Switch(0);

/** Both are null until the program first needs them. */
let main: Coexpression | null = null;
let current: Coexpression | null = null;
let lastSerial = 1;

/** Where control is going, and with what; `undefined` is failure. */
let destination: Coexpression | null = null;
let transmitted: Value | undefined = null;

/** Stands for the body of `&main`, which is always on the stack and so is never started. */
function* mainBody(): Results<Value> {
  yield null;
}

/** The co-expression in which the program started. @keyword main */
export function mainKeyword(): Coexpression {
  if (main !== null) return main;
  const created = new Coexpression(1, mainBody, NO_VALUES, 0, 0);
  created.size = 1;
  created.onStack = true;
  created.activators = new Activator(created, 1, null);
  main = created;
  current = created;
  return created;
}

/** The co-expression that is running. @keyword current @inline */
export function currentKeyword(): Coexpression {
  return current ?? mainKeyword();
}

/** The co-expression that activated the current one. @keyword source */
export function sourceKeyword(): Coexpression {
  const activators = currentKeyword().activators;
  return activators === null ? mainKeyword() : activators.coexpression;
}

export function createCoexpression(body: () => Results<Value>, locals: Values): Coexpression {
  const frame = innermostCall();
  lastSerial++;
  return new Coexpression(lastSerial, body, locals, siteOfFrame(frame), originOf(frame));
}

/** The first thing that a body does. @inline */
export function createdLocal(index: i64): Value {
  return (current as Coexpression).locals[index];
}

/** @inline */
function toCoexpression(value: Value): Coexpression {
  if (!(value instanceof Coexpression)) runErrorOn(COEXPRESSION_EXPECTED, value);
  return value;
}

/** ^c: a copy that starts afresh. @operator ^/1 */
export function refresh(c: Value): Coexpression {
  const original = toCoexpression(c);
  if (original === main) runErrorOn(REFRESHED_MAIN, c);
  lastSerial++;
  return new Coexpression(lastSerial, original.body, original.locals, original.site, original.origin);
}

/** @inline */
export function isSwitch(result: Value): boolean {
  return result instanceof Switch;
}

/** The one result, which may be a reference, comes after any number of `SWITCH`. @operator (@)/2 */
export function* activate(x: Value, c: Value): Results<Value> {
  let target = toCoexpression(c);
  const self = currentKeyword();
  pushActivator(target, self);
  destination = target;
  transmitted = x;
  while (target !== self) {
    if (target.onStack) yield SWITCH;
    else run(target);
    target = destination as Coexpression;
  }
  current = self;
  const result = transmitted as Value | undefined;
  transmitted = null;
  if (result !== undefined) return result;
}

/** Runs a co-expression until control leaves it, and sets `destination`. @inline */
function run(coexpression: Coexpression): void {
  let result: Value | undefined = undefined;
  if (!coexpression.exhausted) {
    current = coexpression;
    coexpression.onStack = true;
    result = stepGenerator(coexpression.body, coexpression);
    coexpression.onStack = false;
    coexpression.exhausted = coexpression.suspension === null;
    if (result instanceof Switch) return;
    if (result !== undefined) coexpression.size++;
  }
  destination = popActivator(coexpression);
  transmitted = result;
}

/** @inline */
function pushActivator(coexpression: Coexpression, activator: Coexpression): void {
  const top = coexpression.activators;
  if (top !== null && top.coexpression === activator) top.count++;
  else coexpression.activators = new Activator(activator, 1, top !== null && top.count === 0 ? top.earlier : top);
}

/** The co-expression to which the next result is owed. */
export function nextReceiver(coexpression: Coexpression): Coexpression {
  const top = coexpression.activators;
  return top === null || top.count === 0 ? mainKeyword() : top.coexpression;
}

/** The last entry stays, with a count of zero, since the same activator usually comes again. @inline */
function popActivator(coexpression: Coexpression): Coexpression {
  const top = coexpression.activators as Activator;
  if (top.count === 0) return mainKeyword();
  top.count--;
  if (top.count === 0 && top.earlier !== null) coexpression.activators = top.earlier;
  return top.coexpression;
}
