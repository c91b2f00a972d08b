/** An editor for tests: a real protocol client, connected to `thaw lsp` in a folder of its own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import * as lsp from 'vscode-languageserver-protocol/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { ROOT } from '../../scripts/folders.ts';
import { Workspace } from '../cli/workspace.ts';

export class Editor {
  readonly connection: lsp.ProtocolConnection;
  readonly log: string[] = [];
  private legend: lsp.SemanticTokensLegend = { tokenTypes: [], tokenModifiers: [] };
  private readonly server;
  private readonly documents = new Map<string, TextDocument>();
  private readonly published = new Map<string, lsp.PublishDiagnosticsParams>();

  private constructor(readonly workspace: Workspace) {
    this.server = spawn(process.execPath, [join(ROOT, 'bin', 'thaw'), 'lsp', '--stdio'], {
      cwd: workspace.folder, env: workspace.environment, stdio: ['pipe', 'pipe', 'inherit'],
    });
    onTestFinished(() => void this.server.kill());
    this.connection = lsp.createProtocolConnection(this.server.stdout, this.server.stdin);
    this.connection.onNotification(lsp.LogMessageNotification.type, ({ message }) => void this.log.push(message));
    this.connection.onNotification(lsp.PublishDiagnosticsNotification.type, (each) => {
      this.published.set(this.nameOf(each.uri), each);
    });
    this.connection.listen();
  }

  static async start(files: Record<string, string> = {}, initializationOptions?: object): Promise<Editor> {
    const editor = new Editor(new Workspace(files));
    const { capabilities } = await editor.connection.sendRequest(lsp.InitializeRequest.type, {
      processId: null, rootUri: editor.uri(''), capabilities: {}, initializationOptions,
    });
    editor.legend = capabilities.semanticTokensProvider?.legend ?? editor.legend;
    await editor.connection.sendNotification(lsp.InitializedNotification.type, {});
    return editor;
  }

  /** Ends the server as an editor does. It must have logged no fault of its own. */
  async stop(): Promise<void> {
    await this.connection.sendRequest(lsp.ShutdownRequest.type);
    const exit = once(this.server, 'exit');
    await this.connection.sendNotification(lsp.ExitNotification.type);
    expect([(await exit)[0], this.log]).toEqual([0, []]);
  }

  uri(name: string): string {
    return name.startsWith('untitled:') ? name : pathToFileURL(this.workspace.path(name)).href;
  }

  private nameOf(uri: string): string {
    return uri.startsWith('file:') ? relative(this.workspace.folder, fileURLToPath(uri)) : uri;
  }

  private document(name: string): TextDocument {
    return this.documents.get(name) ?? TextDocument.create('', '', 0, readFileSync(this.workspace.path(name), 'utf8'));
  }

  open(name: string, text = this.document(name).getText(), languageId = ''): Promise<void> {
    const textDocument = { uri: this.uri(name), languageId, version: 1, text };
    this.documents.set(name, TextDocument.create(textDocument.uri, languageId, 1, text));
    return this.connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, { textDocument });
  }

  close(name: string): Promise<void> {
    this.documents.delete(name);
    const textDocument = { uri: this.uri(name) };
    return this.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, { textDocument });
  }

  /** Types over the first place that has the old text. */
  replace(name: string, old: string, text: string): Promise<void> {
    const document = this.document(name);
    const start = document.getText().indexOf(old);
    const range = { start: document.positionAt(start), end: document.positionAt(start + old.length) };
    const contentChanges = [{ range, text }];
    TextDocument.update(document, contentChanges, document.version + 1);
    const textDocument = { uri: document.uri, version: document.version };
    const change = { textDocument, contentChanges };
    return this.connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, change);
  }

  /** The first place that has some text, in which `‸` stands for the cursor. */
  at(name: string, marked: string): lsp.TextDocumentPositionParams {
    const document = this.document(name);
    const start = document.getText().indexOf(marked.replace('‸', ''));
    expect(start, marked).toBeGreaterThanOrEqual(0);
    const position = document.positionAt(start + Math.max(0, marked.indexOf('‸')));
    return { textDocument: { uri: this.uri(name) }, position };
  }

  /** As `file:line text`. The text comes from the protocol's own reading of the range. */
  show({ uri, range }: lsp.Location): string {
    const name = this.nameOf(uri);
    return `${name}:${range.start.line + 1} ${this.document(name).getText(range)}`.trimEnd();
  }

  /** The last that were published, or undefined while they are of an older version. */
  problems(name: string): string[] | undefined {
    const { uri, version, diagnostics } = this.published.get(name) ?? {};
    if (uri === undefined || version !== this.documents.get(name)?.version) return undefined;
    return diagnostics?.map(({ range, message }) => `${this.show({ uri, range })}: ${String(message).split('\n')[0]}`);
  }

  expectProblems(name: string) {
    return expect.poll(() => this.problems(name), { timeout: 20_000 });
  }

  async definition(name: string, marked: string): Promise<string[]> {
    const found = await this.connection.sendRequest(lsp.DefinitionRequest.type, this.at(name, marked));
    return (found as lsp.Location[]).map((each) => this.show(each));
  }

  async references(name: string, marked: string, includeDeclaration = true): Promise<string[] | undefined> {
    const parameters = { ...this.at(name, marked), context: { includeDeclaration } };
    return (await this.connection.sendRequest(lsp.ReferencesRequest.type, parameters))?.map((each) => this.show(each));
  }

  /** Its paragraphs, without their fences. */
  async hover(name: string, marked: string): Promise<string[] | undefined> {
    const found = await this.connection.sendRequest(lsp.HoverRequest.type, this.at(name, marked));
    return (found?.contents as lsp.MarkupContent | undefined)?.value.replace(/^```.*\n|\n```$/gm, '').split('\n\n');
  }

  async completions(name: string, marked: string): Promise<string[]> {
    const found = await this.connection.sendRequest(lsp.CompletionRequest.type, this.at(name, marked));
    return (found as lsp.CompletionItem[]).map(({ label }) => label);
  }

  /** The new text of each file that it changes. */
  async rename(name: string, marked: string, newName: string): Promise<Record<string, string>> {
    const edit = await this.connection.sendRequest(lsp.RenameRequest.type, { ...this.at(name, marked), newName });
    return Object.fromEntries(Object.entries(edit?.changes ?? {}).map(([uri, edits]) =>
      [this.nameOf(uri), TextDocument.applyEdits(this.document(this.nameOf(uri)), edits)]));
  }

  /** Each as `name(children)`. */
  async symbols(name: string): Promise<string> {
    const textDocument = { uri: this.uri(name) };
    const list = (symbols: lsp.DocumentSymbol[]): string =>
      symbols.map((each) => each.name + (each.children?.length ? `(${list(each.children)})` : '')).join(' ');
    const found = await this.connection.sendRequest(lsp.DocumentSymbolRequest.type, { textDocument });
    return list(found as lsp.DocumentSymbol[]);
  }

  /** Each as `type text`. */
  async tokens(name: string): Promise<string[]> {
    const textDocument = { uri: this.uri(name) };
    const { data = [] } = (await this.connection.sendRequest(lsp.SemanticTokensRequest.type, { textDocument })) ?? {};
    const tokens: string[] = [];
    for (let at = 0, line = 0, character = 0; at < data.length; at += 5) {
      line += data[at];
      character = data[at + 1] + (data[at] === 0 ? character : 0);
      const range = { start: { line, character }, end: { line, character: character + data[at + 2] } };
      tokens.push(`${this.legend.tokenTypes[data[at + 3]]} ${this.document(name).getText(range)}`);
    }
    return tokens;
  }
}
