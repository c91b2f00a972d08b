/** Checks the open documents when typing pauses, and tells the editor what has changed. */
import { basename } from 'node:path';
import { type Connection, DiagnosticSeverity, type Diagnostic as EditorDiagnostic } from 'vscode-languageserver';
import { diagnose } from '../driver/diagnose.ts';
import type { Range } from '../editing/outline.ts';
import { type Diagnostic, withNotes } from '../source/diagnostic.ts';
import { nameAlike } from '../source/files.ts';
import { tokenLength } from '../source/findings.ts';
import type { Source } from '../source/source.ts';
import type { WarningLevels } from '../source/warnings.ts';
import { positionsIn } from './positions.ts';
import type { Programs, View } from './programs.ts';

const PAUSE_MILLISECONDS = 200;

type Problem = EditorDiagnostic & { readonly message: string };

interface Report {
  /** What each path that was read gave, the root's among them. */
  readonly consulted: ReadonlyMap<string, Source | undefined>;
  readonly problems: readonly (readonly [Source, Problem])[];
}

export class Diagnostics {
  levels: WarningLevels = {};
  private reports = new Map<Source, Report>();
  /** What the editor was last told, by URI. */
  private published = new Map<string, string>();
  private timer: NodeJS.Timeout | undefined;
  private running = Promise.resolve();

  constructor(
    private readonly programs: Programs,
    private readonly connection: Connection,
    private readonly complain: (cause: unknown) => void,
  ) {}

  schedule(): void {
    clearTimeout(this.timer);
    const start = () => (this.running = this.running.then(() => this.refresh()).catch(this.complain));
    this.timer = setTimeout(start, PAUSE_MILLISECONDS);
  }

  private async refresh(): Promise<void> {
    const { workspace } = this.programs;
    const reports = new Map<Source, Report>();
    for (const document of workspace.openDocuments()) {
      const view = await this.programs.view(document);
      const last = reports.get(view.root.source) ?? this.reports.get(view.root.source);
      const holds = last && [...last.consulted].every(([path, source]) => workspace.read(path) === source);
      reports.set(view.root.source, holds ? last : await this.check(view));
    }
    this.reports = reports;
    await this.publish();
  }

  private async check(view: View): Promise<Report> {
    const { programs } = this;
    const { source, language } = view.root;
    const consulted = new Map<string, Source | undefined>([[source.path, source]]);
    const read = (path: string) => consulted.set(path, programs.workspace.read(path)).get(path);
    const files = { read, alike: nameAlike };
    let diagnostics: Diagnostic[];
    try {
      const frontEnd = await language.load();
      diagnostics = await diagnose({ ...programs.setting(view.root), frontEnd, sources: [source], files }, this.levels);
    } catch (cause) {
      this.complain(cause);
      diagnostics = [{ severity: 'warning', message: `Thaw could not check this file: ${cause}` }];
    }
    const problems = withNotes(diagnostics).map((group) => this.problemOf(group, source));
    return { consulted, problems: [...problems, ...this.signposts(view, problems)] };
  }

  private problemOf([first, ...notes]: readonly Diagnostic[], root: Source): [Source, Problem] {
    const { workspace } = this.programs;
    const source = first.at?.source ?? root;
    return [source, {
      range: positionsIn(source).range(rangeOf(first)),
      severity: first.severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
      source: 'thaw',
      code: first.code,
      message: [first, ...notes.filter(({ at }) => !at)].map(({ message }) => message).join('\n'),
      relatedInformation: notes.flatMap((note) =>
        note.at ? [{ location: workspace.locate(note.at.source, rangeOf(note)), message: note.message }] : []),
    }];
  }

  /** An error in another file would go unseen while that is closed, so the link to it is marked too. */
  private signposts({ index: { files: [root] } }: View, problems: Report['problems']): Report['problems'] {
    const { workspace } = this.programs;
    const marked = new Set([workspace.keyOf(root.source)]);
    return problems.flatMap(([source, { severity, range, message }]) => {
      const key = workspace.keyOf(source);
      if (severity !== DiagnosticSeverity.Error || marked.has(key)) return [];
      marked.add(key);
      const [link] = [...root.targets].find(([, each]) => each.some((to) => workspace.keyOf(to) === key)) ?? [];
      return [[root.source, {
        range: positionsIn(root.source).range(link ?? { start: 0, end: 0 }),
        severity,
        source: 'thaw',
        message: `${basename(source.path)} has an error on line ${range.start.line + 1}`,
        relatedInformation: [{ location: { uri: workspace.identify(source).uri, range }, message }],
      }] as const];
    });
  }

  /** Two programs may find the same fault in a file that they share. */
  private async publish(): Promise<void> {
    const { workspace } = this.programs;
    const files = new Map<string, { version?: number; problems: Map<string, Problem> }>();
    const problemsOf = (source: Source): Map<string, Problem> => {
      const { uri, version } = workspace.identify(source);
      const file = files.get(uri) ?? { version, problems: new Map() };
      files.set(uri, file);
      return file.problems;
    };
    for (const { source } of workspace.openDocuments()) problemsOf(source);
    for (const { problems } of this.reports.values()) {
      for (const [source, problem] of problems) problemsOf(source).set(JSON.stringify(problem), problem);
    }
    const earlier = this.published;
    this.published = new Map();
    for (const uri of earlier.keys()) {
      if (!files.has(uri)) await this.connection.sendDiagnostics({ uri, diagnostics: [] });
    }
    for (const [uri, { version, problems }] of files) {
      const summary = [version, ...problems.keys()].join();
      this.published.set(uri, summary);
      if (earlier.get(uri) === summary) continue;
      await this.connection.sendDiagnostics({ uri, version, diagnostics: [...problems.values()] });
    }
  }
}

function rangeOf({ at, length }: Diagnostic): Range {
  if (!at) return { start: 0, end: 0 };
  return { start: at.offset, end: at.offset + (length ?? tokenLength(at.source, at.offset)) };
}
