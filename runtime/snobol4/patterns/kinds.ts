/** The kinds of pattern, and of the nodes that they are linked into. This file means the same on Node. */

export enum Kind {
  // These take a set of characters.
  Any,
  NotAny,
  Span,
  Break,
  BreakX,
  // These take a count.
  Len,
  Pos,
  RPos,
  Tab,
  RTab,
  // These take nothing.
  Abort,
  Arb,
  Bal,
  Fail,
  Fence,
  Succeed,
  // These assign.
  Conditional,
  Immediate,
  Cursor,
  // These are never nodes.
  Sequence,
  Arbno,
  /** As a node: `next`, and then `other`. */
  Choice,
  /** FENCE(P). As a node, P is `other`. */
  Atomic,
  // The rest are only nodes.
  Character,
  Literal,
  /** Many alternatives: a chain of them for each bit of a filter. */
  Switch,
  /** A primitive whose argument is an expression. */
  Late,
  /** An expression that gives a pattern. */
  Call,
  /** A pattern that is linked on its own. */
  Invoke,
  /** A compiled segment. */
  Compiled,
  Return,
  Stop,
  /** Notes the cursor, until the next node that notes one. */
  Mark,
  /** Notes the cursor in a frame of its own, which `Pop` turns into a mark. */
  Push,
  Pop,
  /** Ends a round of ARBNO: on to `other`, which may go round again, or to `next` if the round matched nothing. */
  Round,
}
