/** Prints the syntax tree of any language as an outline, one node to a line. */

type Field = [name: string, value: unknown];

export function printOutline(tree: unknown): string {
  const lines: string[] = [];
  const pending = [{ label: 'program', node: tree, depth: 0 }];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { label, node, depth } = item;
    const fields = fieldsOf(node);
    const words = isLeaf(node) ? [show(node)] : fields.filter(([, value]) => isLeaf(value)).map(showField);
    lines.push('  '.repeat(depth) + [label, ...words].join(' ').trim());
    for (const [name, value] of fields.filter(([, child]) => !isLeaf(child)).reverse()) {
      pending.push({ label: name === '' ? '-' : `${name}:`, node: value, depth: depth + 1 });
    }
  }
  return `${lines.join('\n')}\n`;
}

/** The members of a collection have no names. Positions and absent parts are left out. */
function fieldsOf(node: unknown): Field[] {
  if (isLeaf(node)) return [];
  if (Array.isArray(node) || node instanceof Set) return Array.from(node, (member) => ['', member]);
  const fields: Field[] = node instanceof Map ? [...node] : Object.entries(node as object);
  return fields.filter(([, value]) => !isAbsent(value) && !isPosition(value));
}

function isLeaf(value: unknown): boolean {
  return typeof value !== 'object' || value === null;
}

function isAbsent(value: unknown): boolean {
  return value === null || value === undefined || value === false || (Array.isArray(value) && value.length === 0);
}

function isPosition(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'source' in value && 'offset' in value;
}

function showField([name, value]: Field): string {
  if (name === 'kind') return String(value);
  return name === '' ? show(value) : `${name}=${show(value)}`;
}

function show(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}
