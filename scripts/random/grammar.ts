/**
 * Programs grown at random from a grammar. A program is kept as the tree of its choices, so that it can be shrunk
 * and still be one that the grammar could have made.
 */
import { Random } from './numbers.ts';

/** Text with holes such as `<I>`. Each `@@` is a number that only this use of the form has, for labels. */
export type Form = string | readonly [own: string, twin: string];

export interface Kind {
  /** These end soon, so that they can fill any hole at the greatest depth. The first is the simplest. */
  readonly leaves: readonly Form[];
  readonly others?: readonly Form[];
}

export interface Grammar {
  readonly kinds: Readonly<Record<string, Kind>>;
  readonly program: Form;
  readonly depth: number;
}

export interface Tree {
  readonly kind: string;
  readonly form: Form;
  readonly children: readonly Tree[];
}

const HOLE = /<([A-Z]\w*)>/g;

function textOf(form: Form, twin = false): string {
  return typeof form === 'string' ? form : form[Number(twin)];
}

function fill(kind: string, form: Form, child: (kind: string) => Tree): Tree {
  return { kind, form, children: Array.from(textOf(form).matchAll(HOLE), ([, hole]) => child(hole)) };
}

export function grow({ kinds, program, depth: deepest }: Grammar, seed: number): Tree {
  const random = new Random(seed);
  const expand = (kind: string, depth: number): Tree => {
    const { leaves, others = [] } = kinds[kind];
    const form = random.pick(depth > 0 && random.below(6) > 0 ? [...leaves, ...others] : leaves);
    return fill(kind, form, (hole) => expand(hole, depth - 1));
  };
  return fill('', program, (hole) => expand(hole, deepest));
}

/** With `twin`, the same program in the peer's language. Both spellings of a form have their holes in one order. */
export function spell(tree: Tree, twin = false): string {
  let uses = 0;
  const visit = ({ form, children }: Tree): string => {
    let next = 0;
    return textOf(form, twin).replaceAll('@@', String(uses++)).replace(HOLE, () => visit(children[next++]));
  };
  return visit(tree);
}

function sizeOf({ form, children }: Tree): number {
  return children.reduce((sum, child) => sum + sizeOf(child), textOf(form).replace(HOLE, '').length);
}

function descendantsOf({ children }: Tree): Tree[] {
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** Puts the simplest form of its kind, or a part of itself, in the place of each subtree, while the fault stays. */
export async function shrink(
  { kinds }: Grammar, tree: Tree, isFaulty: (tree: Tree) => Promise<boolean>,
): Promise<Tree> {
  const simplest = (kind: string): Tree => fill(kind, kinds[kind].leaves[0], simplest);
  const visit = async (node: Tree, within: (replacement: Tree) => Tree): Promise<Tree> => {
    const parts = descendantsOf(node).filter(({ kind }) => kind === node.kind);
    const smaller = node.kind ? [simplest(node.kind), ...parts] : [];
    for (const candidate of smaller.filter((each) => sizeOf(each) < sizeOf(node))) {
      if (await isFaulty(within(candidate))) return visit(candidate, within);
    }
    let { children } = node;
    for (const at of children.keys()) {
      const others = children;
      const withChild = (child: Tree) => within({ ...node, children: others.with(at, child) });
      children = others.with(at, await visit(others[at], withChild));
    }
    return { ...node, children };
  };
  const shrunk = await visit(tree, (whole) => whole);
  return sizeOf(shrunk) < sizeOf(tree) ? visit(shrunk, (whole) => whole) : shrunk;
}
