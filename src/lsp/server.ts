/** `thaw lsp`: the entry of the language server's bundle. It speaks on the standard streams. */
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  type Connection, createConnection, type InitializeParams, ResponseError, type ServerCapabilities,
  type TextDocumentPositionParams, TextDocuments, TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import type { Glossaries } from '../driver/outliners.ts';
import { type WarningLevels, WARNINGS } from '../source/warnings.ts';
import { Diagnostics } from './diagnostics.ts';
import { hover } from './hover.ts';
import { definition, highlights, references } from './navigation.ts';
import { type Cursor, Programs, type View } from './programs.ts';
import { prepareRename, rename } from './rename.ts';
import { completions, documentSymbols, workspaceSymbols } from './symbols.ts';
import { LEGEND, semanticTokens } from './tokens.ts';
import { Workspace } from './workspace.ts';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['.', '&'] },
  renameProvider: { prepareProvider: true },
  semanticTokensProvider: { legend: LEGEND, full: true },
};

export function serve(buildFolder: string, version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const complain = (cause: unknown): void => {
    connection.console.error(`internal error: ${cause instanceof Error ? cause.stack : cause}`);
  };
  process.on('unhandledRejection', complain);
  const glossaries = JSON.parse(readFileSync(join(buildFolder, 'glossaries.json'), 'utf8')) as Glossaries;
  const programs = new Programs(new Workspace(), buildFolder, glossaries);
  const diagnostics = new Diagnostics(programs, connection, complain);
  connection.onInitialize((parameters) => {
    configure(parameters, programs, diagnostics);
    return { capabilities: CAPABILITIES, serverInfo: { name: 'thaw', version } };
  });
  followDocuments(connection, programs.workspace, diagnostics);
  answerRequests(connection, programs, complain);
  connection.listen();
}

/** An option of the wrong form is passed over. */
function configure(parameters: InitializeParams, programs: Programs, diagnostics: Diagnostics): void {
  const { workspace } = programs;
  const roots = parameters.workspaceFolders?.map(({ uri }) => uri) ?? (parameters.rootUri ? [parameters.rootUri] : []);
  workspace.folders = roots.map((uri) => workspace.paths.pathOf(uri));
  const { folders, warnings } = (parameters.initializationOptions ?? {}) as { folders?: unknown; warnings?: unknown };
  const named = [folders].flat().filter((folder) => typeof folder === 'string');
  programs.searchFolders = named.map((folder) => resolve(workspace.folders[0] ?? '.', folder));
  const levels = Object.entries(warnings ?? {})
    .filter(([name, level]) => Object.hasOwn(WARNINGS, name) && ['off', 'warning', 'error'].includes(level));
  diagnostics.levels = Object.fromEntries(levels) as WarningLevels;
}

function followDocuments(connection: Connection, workspace: Workspace, diagnostics: Diagnostics): void {
  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(({ document }) => {
    workspace.keep(document);
    diagnostics.schedule();
  });
  documents.onDidClose(({ document }) => {
    workspace.drop(document.uri);
    diagnostics.schedule();
  });
  documents.onDidSave(() => diagnostics.schedule());
  connection.onDidChangeWatchedFiles(() => diagnostics.schedule());
  documents.listen(connection);
}

function answerRequests(connection: Connection, programs: Programs, complain: (cause: unknown) => void): void {
  /** A fault of the server goes to the editor's log, and the request gets no answer rather than an alert. */
  async function answer<Place, Result>(
    finding: Promise<Place | undefined>, work: (place: Place) => Result | Promise<Result>,
  ): Promise<Result | null> {
    try {
      const place = await finding;
      return place === undefined ? null : await work(place);
    } catch (cause) {
      if (cause instanceof ResponseError) throw cause;
      complain(cause);
      return null;
    }
  }
  const at = <Result>(where: TextDocumentPositionParams, work: (cursor: Cursor) => Result | Promise<Result>) =>
    answer(programs.cursor(where), work);
  const within = <Result>(uri: string, work: (view: View) => Result) => answer(programs.viewOf(uri), work);

  connection.onDefinition((where) => at(where, (cursor) => definition(programs, cursor)));
  connection.onReferences((where) =>
    at(where, (cursor) => references(programs, cursor, where.context.includeDeclaration)));
  connection.onDocumentHighlight((where) => at(where, highlights));
  connection.onHover((where) => at(where, (cursor) => hover(programs, cursor)));
  connection.onCompletion((where) => at(where, completions));
  connection.onPrepareRename((where) => at(where, prepareRename));
  connection.onRenameRequest((where) => at(where, (cursor) => rename(programs, cursor, where.newName)));
  connection.onDocumentSymbol(({ textDocument }) => within(textDocument.uri, documentSymbols));
  connection.onWorkspaceSymbol(({ query }) => answer(workspaceSymbols(programs, query), (found) => found));
  connection.languages.semanticTokens.on(
    async ({ textDocument }) => (await within(textDocument.uri, semanticTokens)) ?? { data: [] });
}
