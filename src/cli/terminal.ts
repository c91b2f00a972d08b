/** What only a person at a terminal is shown: colour, and the progress of a long compilation. */
import { isatty } from 'node:tty';
import { STANDARD_ERROR, write } from './streams.ts';

const QUIET_MILLISECONDS = 2000;
const REFRESH_MILLISECONDS = 100;
const CLEAR_LINE = '\r\x1b[K';

export class Terminal {
  private readonly present = isatty(STANDARD_ERROR) && process.env.TERM !== 'dumb';
  private readonly start = performance.now();
  private due = this.start + QUIET_MILLISECONDS;
  private showing = false;

  hasColour(): boolean {
    return this.present && !process.env.NO_COLOR;
  }

  showProgress(step: string): void {
    if (!this.present || performance.now() < this.due) return;
    const now = performance.now();
    write(STANDARD_ERROR, `${CLEAR_LINE}compiling, ${((now - this.start) / 1000).toFixed(1)} s: ${step}`);
    this.due = now + REFRESH_MILLISECONDS;
    this.showing = true;
  }

  clearProgress(): void {
    if (this.showing) write(STANDARD_ERROR, CLEAR_LINE);
    this.showing = false;
  }
}
