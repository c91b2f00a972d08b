/** Between the editor's URIs and the paths of sources. */
import { posix, win32 } from 'node:path';
import { unescape } from 'node:querystring';

export class Paths {
  private readonly rules;

  constructor(private readonly windows: boolean) {
    this.rules = windows ? win32 : posix;
  }

  /** A document that is no file, such as one not yet saved, has its URI for a name. */
  pathOf(uri: string): string {
    if (!/^file:/i.test(uri)) return encodeURIComponent(uri);
    const { hostname, pathname } = new URL(uri);
    const path = unescape(pathname);
    if (!this.windows) return path;
    return win32.normalize(hostname ? `//${hostname}${path}` : path.replace(/^\/(?=[a-z]:)/i, ''));
  }

  uriOf(path: string): string {
    const escaped = this.rules.resolve(path).split(this.rules.sep).map(encodeURIComponent).join('/');
    if (!this.windows) return `file://${escaped}`;
    return escaped.startsWith('//') ? `file:${escaped}` : `file:///${escaped.replace('%3A', ':')}`;
  }

  /** The same for all spellings of a path. Editors differ even on the case of a drive's letter. */
  keyOf(path: string): string {
    const full = this.rules.resolve(path);
    return this.windows ? full.toLowerCase() : full;
  }

  isInside(path: string, folder: string): boolean {
    const { relative, isAbsolute, sep } = this.rules;
    const way = relative(this.keyOf(folder), this.keyOf(path));
    return way.split(sep)[0] !== '..' && !isAbsolute(way);
  }
}
