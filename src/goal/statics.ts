/** The static data of a program: its strings, objects, globals and table of sites. */
import type { Data } from '../low/ir.ts';
import { LIBRARY_SITE } from '../low/layout.ts';
import { staticItems, staticObject, type StaticValue } from '../low/objects.ts';
import { type ClassLayout, type Runtime, typeOf } from '../low/representation.ts';
import { constantText, SiteTable } from '../low/sites.ts';
import { type Constant, type Global, integer, type Site, type StaticObject } from './ir.ts';

export class Statics {
  readonly data: Data[] = [];
  private readonly strings = new Map<string, string>();
  private readonly objects = new Set<string>();
  readonly sites = new SiteTable<Site>();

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
    this.data.push(constantText(name, text));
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
    return this.isLibrary ? LIBRARY_SITE : this.sites.numberOf(site);
  }

  defineSites(): void {
    this.data.push(...this.sites.data());
  }
}
