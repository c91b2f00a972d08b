/** Colours as the protocol's semantic tokens. */
import { type SemanticTokens, SemanticTokensBuilder, type SemanticTokensLegend } from 'vscode-languageserver';
import { type ColouredSpan, colourFile } from '../editing/colours.ts';
import type { Colour } from '../editing/outline.ts';
import { positionsIn } from './positions.ts';
import type { View } from './programs.ts';

/** Null leaves a token in the colour of plain text. */
const TYPES: Readonly<Record<Colour, string | null>> = {
  comment: 'comment', string: 'string', number: 'number', keyword: 'keyword', operator: 'operator', punctuation: null,
  directive: 'macro', invalid: null, function: 'function', builtin: 'function', variable: 'variable',
  parameter: 'parameter', constant: 'variable', field: 'property', type: 'type', label: 'label', macro: 'macro',
  module: 'namespace',
};

export const LEGEND: SemanticTokensLegend = {
  tokenTypes: [...new Set(Object.values(TYPES).filter((type) => type !== null))],
  tokenModifiers: ['declaration', 'defaultLibrary', 'readonly'],
};

function typeOf({ colour, mention }: ColouredSpan): string | null {
  if (colour !== 'builtin' || !mention || mention.kind === 'procedure') return TYPES[colour];
  return mention.key.startsWith(':') ? 'label' : mention.key.startsWith('&') ? 'keyword' : 'variable';
}

/** A bit for each of the legend's modifiers. */
function modifiersOf({ colour, mention }: ColouredSpan): number {
  const flags = [mention?.home !== undefined, colour === 'builtin', colour === 'constant'];
  return flags.reduce((bits, flag, place) => bits | (Number(flag) << place), 0);
}

export function semanticTokens({ index, file }: View): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  const positions = positionsIn(file.source);
  for (const span of colourFile(index, file)) {
    const type = typeOf(span);
    if (type === null) continue;
    for (const { start, end } of positions.lines(span)) {
      const length = end.character - start.character;
      builder.push(start.line, start.character, length, LEGEND.tokenTypes.indexOf(type), modifiersOf(span));
    }
  }
  return { data: builder.build().data };
}
