/** The static data of a program: its strings, objects, globals and table of sites. */
import type { Data } from '../low/ir.ts';
import { LIBRARY_SITE } from '../low/layout.ts';
import { staticItems, staticObject, type StaticValue } from '../low/objects.ts';
import { type ClassLayout, type Runtime, typeOf } from '../low/representation.ts';
import { type Constant, type Global, integer, type Site, type StaticObject } from './ir.ts';

function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export class Statics {
  readonly data: Data[] = [];
  private readonly strings = new Map<string, string>();
  private readonly objects = new Set<string>();
  readonly sites = new Map<Site, number>();

  /** `prefix` keeps the names of this program's strings apart from those of any other. */
  constructor(
    private readonly runtime: Runtime,
    private readonly prefix: string,
    private readonly isLibrary = false,
  ) {}

  layout(className: string): ClassLayout {
    const layout = this.runtime.classLayout(className);
    if (!layout) throw new Error(`the runtime does not define ${className}`);
    return layout;
  }

  value(constant: Constant): StaticValue {
    switch (constant.kind) {
      case 'null':
      case 'integer':
      case 'real':
        return constant;
      case 'address':
        return { kind: 'address', symbol: { name: constant.name, offset: 0 } };
      case 'string':
        return {
          kind: 'string',
          symbol: { name: this.string(constant.value), offset: 0 },
          length: constant.value.length,
        };
      case 'object':
        this.define(constant);
        return { kind: 'object', symbol: { name: constant.name, offset: 0 }, tag: this.layout(constant.className).tag };
    }
  }

  private string(text: string): string {
    const known = this.strings.get(text);
    if (known) return known;
    const name = `${this.prefix}.string.${this.strings.size}`;
    this.strings.set(text, name);
    this.data.push({ name, section: 'constant', items: [{ kind: 'bytes', bytes: bytesOf(text) }] });
    return name;
  }

  private define({ name, className, contents }: StaticObject): void {
    if (!contents || this.objects.has(name)) return;
    this.objects.add(name);
    const named = Object.entries({ length: integer(contents.elements.length), ...contents.fields });
    const fields = Object.fromEntries(named.map(([field, constant]) => [field, this.value(constant)]));
    const elements = contents.elements.map((element) => this.value(element));
    this.data.push(staticObject(name, this.layout(className), fields, elements));
  }

  global({ name, initial, representation }: Global): void {
    const type = typeOf(representation);
    const section = type === 'pair' ? 'pairs' : type === 'ref' ? 'refs' : 'mutable';
    this.data.push({ name, section, items: staticItems(this.value(initial), representation) });
  }

  /** The number that stack maps record for a site. Zero stands for none. */
  site(site: Site | null): number {
    if (!site) return 0;
    if (this.isLibrary) return LIBRARY_SITE;
    const number = this.sites.get(site) ?? LIBRARY_SITE + this.sites.size + 1;
    this.sites.set(site, number);
    return number;
  }

  /** Writes the tables that `runtime/program/sites.ts` reads. */
  defineSites(): void {
    const offsets = new Map<string, number>();
    let texts = '';
    const textOffset = (text: string): number => {
      if (!offsets.has(text)) {
        offsets.set(text, texts.length);
        texts += String.fromCharCode(...new Uint8Array(Uint32Array.of(text.length).buffer)) + text;
        texts += '\0'.repeat(-texts.length & 3);
      }
      return offsets.get(text) ?? 0;
    };
    const encoder = new TextEncoder();
    const nowhere = [0, 0, textOffset(''), 0, 0];
    const rows = [...nowhere, ...nowhere];
    const files = new Map<string, number>();
    for (const { at, statement, procedure, detail } of this.sites.keys()) {
      const file = files.get(at.file) ?? textOffset(String.fromCharCode(...encoder.encode(at.file)));
      files.set(at.file, file);
      rows.push(at.line, statement, file, textOffset(procedure), textOffset(detail));
    }
    this.table('program.sites', new Uint8Array(Uint32Array.from(rows).buffer));
    this.table('program.siteText', bytesOf(texts));
  }

  private table(name: string, bytes: Uint8Array): void {
    this.data.push({ name, section: 'constant', items: [{ kind: 'bytes', bytes }] });
  }
}
