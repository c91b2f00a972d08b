/** The goal IR as text, for `--emit goal`. */
import type { Origin } from '../low/ir.ts';
import { OriginNotes } from '../low/origins.ts';
import { predecessorsOf } from './graph.ts';
import type { Callee, Label, Node, Operand, Operate, Procedure, Program } from './ir.ts';
import { simplify } from './simplify.ts';

export function printProgram({ globals, procedures }: Program): string {
  const declarations = globals.map(({ name, initial }) => `global ${name} := ${operand(initial)}\n`).join('');
  return [declarations, ...procedures.map(printProcedure)].filter(Boolean).join('\n');
}

function printProcedure(procedure: Procedure): string {
  const labels = simplify(procedure);
  const predecessors = predecessorsOf(procedure, labels);
  const lines = [`${procedure.generator ? 'generator' : 'procedure'} ${call(procedure, procedure.parameters)}`];
  const notes = new OriginNotes('  #');
  labels.forEach((label, index) => {
    const sources = predecessors[label.id];
    const follows = sources.length === 1 && sources[0] === labels[index - 1] && nextOf(sources[0].node) === label;
    const resumed = label.node.kind === 'resume';
    if (resumed || (sources.length > 0 && !follows)) lines.push(`${name(label)}:`, ...notes.startBlock([]));
    lines.push(...notes.before(originOf(label.node)));
    const next = nextOf(label.node);
    lines.push(`  ${describe(label.node)}`);
    if (next && next !== labels[index + 1]) lines.push(`  goto ${name(next)}`);
  });
  return `${lines.join('\n')}\nend\n`;
}

function originOf(node: Node): Origin | null {
  const operation = node.kind === 'resume' ? node.generator : node;
  return operation.kind === 'operate' ? (operation.site?.at ?? null) : null;
}

function nextOf(node: Node): Label | null {
  if (node.kind === 'resume') return node.generator.next;
  return 'next' in node ? node.next : null;
}

function name(label: Label): string {
  return `L${label.id}`;
}

function call(callee: Callee, operands: readonly Operand[]): string {
  return `${typeof callee === 'string' ? callee : callee.name}(${operands.map(operand).join(', ')})`;
}

function outcome({ result, fail, caught }: Operate, action: string): string {
  const edges = (fail ? ` else ${name(fail)}` : '') + (caught ? ` on error ${name(caught)}` : '');
  return (result ? `${operand(result)} := ` : '') + action + edges;
}

function describe(node: Node): string {
  switch (node.kind) {
    case 'operate': {
      const resumption = node.resume ? ` resumed at ${name(node.resume)}` : '';
      return outcome(node, call(node.callee, node.operands)) + resumption;
    }
    case 'resume':
      return outcome(node.generator, 'resume');
    case 'move':
      return `${operand(node.to)} := ${operand(node.from)}`;
    case 'construct':
      return `${operand(node.result)} := new ${call(node.className, node.operands)}`;
    case 'goto':
      return 'skip';
    case 'dispatch':
      return `dispatch ${operand(node.selector)} to ${node.targets.map(name).join(', ')}`;
    case 'return':
    case 'suspend':
      return `${node.kind} ${operand(node.value)}`;
    case 'jump':
      return `jump ${call(node.callee, node.operands)}`;
    case 'fail':
    case 'unreachable':
      return node.kind;
  }
}

function operand(value: Operand): string {
  switch (value.kind) {
    case 'variable':
      return `${value.name || 't'}.${value.id}`;
    case 'global':
    case 'object':
      return value.name;
    case 'address':
      return `&${value.name}`;
    case 'null':
      return 'null';
    case 'integer':
      return String(value.value);
    case 'real':
      return Number.isInteger(value.value) ? value.value.toFixed(1) : String(value.value);
    case 'string':
      return JSON.stringify(value.value);
  }
}
