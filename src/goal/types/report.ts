/** The inferred types beside the source, for `--emit types`. */
import type { Runtime } from '../../low/representation.ts';
import { textToBytes } from '../../source/encoding.ts';
import type { Operate, Program, Site } from '../ir.ts';
import { type Facts, inferTypes } from './infer.ts';
import { ANY_INTEGER, NO_INTEGER, type Solver, type Type } from './lattice.ts';

function shortName(symbol: string): string {
  return symbol.slice(symbol.lastIndexOf('.') + 1);
}

/** `word` is an integer that is never large. */
function namesOf(solver: Solver, type: Type): string[] {
  const names = new Set(solver.kindsOf(type).map(({ name, title }) => title ?? shortName(name)));
  if (names.has('unknown')) return ['unknown'];
  if (type.width !== NO_INTEGER) names.add(type.width === ANY_INTEGER ? 'integer' : 'word');
  return [...names].sort();
}

function describe(solver: Solver, { callee, result }: Operate, facts: Facts): string {
  const show = (type: Type): string => namesOf(solver, type).join('|') || 'nothing';
  const name = shortName(typeof callee === 'string' ? callee : callee.name);
  const call = `${name}(${facts.operands.map(({ type }) => show(type)).join(', ')})`;
  return result ? `${call}: ${show(facts.result.type)}` : call;
}

function sourceLine({ source, offset = 0 }: Site['at']): string {
  const text = source?.text ?? '';
  const end = text.indexOf('\n', offset);
  return text.slice(text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? undefined : end).trim();
}

export function printTypes(program: Program, runtime: Runtime): string {
  const { solver, facts } = inferTypes(program, runtime);
  const lines = new Map<string, { at: Site['at']; operations: Set<string> }>();
  const counts: number[] = [];
  for (const [node, known] of facts) {
    if (node.kind !== 'operate' || !node.site) continue;
    const types = known.operands.map(({ type }) => namesOf(solver, type));
    if (types.some((names) => names.length === 0)) continue;
    const { at } = node.site;
    const line = lines.get(`${at.file}:${at.line}`) ?? { at, operations: new Set() };
    lines.set(`${at.file}:${at.line}`, line);
    line.operations.add(describe(solver, node, known));
    if (typeof node.callee === 'string')
      counts.push(...types.map((names) => (names[0] === 'unknown' ? Infinity : names.length)));
  }
  const listing = [...lines]
    .sort(([, { at: left }], [, { at: right }]) => left.file.localeCompare(right.file) || left.line - right.line)
    .flatMap(([place, { at, operations }]) => [
      `${textToBytes(place)}: ${sourceLine(at)}`,
      ...[...operations].map((each) => `    ${each}`),
    ]);
  const single = counts.filter((count) => count === 1).length;
  const share = Math.round((100 * single) / Math.max(counts.length, 1));
  return `${[...listing, `${single} of ${counts.length} operands have one type (${share}%)`].join('\n')}\n`;
}
