/** Runs the program in a worker, and shows what it writes. */
import { compile, type Diagnostic, type Outcome, type Program, run } from 'thaw-compiler';
import { byId, element, say } from './page.ts';
import { wordsOf, type Work } from './work.ts';

/** More output than this would make the page too slow to use. Time is the user's to limit, with the button. */
const LIMITS = { milliseconds: Infinity, outputBytes: 1 << 20 };

function describe({ ending, status, milliseconds }: Outcome): string {
  const time = milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
  switch (ending) {
    case 'exit':
      return status === 0 ? `Finished in ${time}.` : `Ended with status ${status} after ${time}.`;
    case 'output':
      return 'Stopped after a megabyte of output.';
    case 'fault':
      return 'The program has crashed.';
    case 'rejected':
    case 'time':
    case 'cancelled':
      return 'Stopped.';
  }
}

export class Runner {
  private readonly output = byId('output', 'pre');
  private readonly stopButton = byId('stop', 'button');
  private running: AbortController | null = null;

  constructor(private readonly report: (diagnostics: readonly Diagnostic[], work: Work) => void) {
    this.stopButton.addEventListener('click', () => this.stop());
  }

  stop(): void {
    this.running?.abort();
  }

  /** A new run takes the place of one that is under way. */
  async run(work: Work): Promise<void> {
    this.stop();
    const own = (this.running = new AbortController());
    this.stopButton.disabled = false;
    this.output.replaceChildren();
    say('Compiling…');
    const message = await this.compileAndRun(work, own.signal)
      .catch((cause: Error) => (own.signal.aborted ? 'Stopped.' : `The program could not start: ${cause.message}`));
    if (this.running !== own) return;
    this.running = null;
    if (document.activeElement === this.stopButton) byId('run', 'button').focus();
    this.stopButton.disabled = true;
    say(message);
  }

  private async compileAndRun(work: Work, signal: AbortSignal): Promise<string> {
    const { program, diagnostics } = await compile(work.source, { language: work.language, limits: LIMITS, signal });
    this.report(diagnostics, work);
    if (!program) return 'The program has errors.';
    say('Running…');
    return describe(await this.start(program, work, signal));
  }

  private start(program: Program, work: Work, signal: AbortSignal): Promise<Outcome> {
    const onOutput = (text: string, stream: string) => {
      if (!signal.aborted) this.append(text, stream);
    };
    return run(program, { input: work.input, arguments: wordsOf(work), limits: LIMITS, signal, onOutput });
  }

  private append(text: string, stream: string): void {
    const last = this.output.lastElementChild;
    if (last?.className === stream) last.append(text);
    else this.output.append(element('span', stream, text));
  }
}
