/** Parses the files of the subset, and knows what can be learnt about them without the checker. */
import { readdirSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { FIRST_FREE_TAG, SUSPENSION_TAG } from '../../src/low/layout.ts';
import { OMITTED_FOLDERS } from '../omitted.ts';
import { reject } from './problems.ts';

export interface SourceSet {
  /** The folder whose files are all compiled. */
  readonly runtimeFolder: string;
  /** More files, whose exported names have the symbols `program.NAME`. */
  readonly programFiles?: readonly string[];
}

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ['lib.es2015.d.ts'],
  types: [],
  strict: true,
  allowImportingTsExtensions: true,
  noEmit: true,
};

export type FunctionNode = ts.FunctionDeclaration | ts.MethodDeclaration | ts.AccessorDeclaration;

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isAccessor(node);
}

export function hasModifier(node: ts.Declaration, flag: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node) & flag) !== 0;
}

/** The tags of a documentation comment. The texts of a repeated tag are joined, a line each. */
export function annotationsOf(node: ts.Node): Record<string, string> {
  const annotations: Record<string, string> = {};
  for (const { tagName: { text: name }, comment } of ts.getJSDocTags(node)) {
    const text = ts.getTextOfJSDocComment(comment)?.trim() ?? '';
    annotations[name] = name in annotations ? `${annotations[name]}\n${text}` : text;
  }
  return annotations;
}

function importedPath(specifier: string, importer: string): string {
  return path.resolve(path.dirname(importer), specifier);
}

function createProgram(roots: readonly string[]): ts.Program {
  const host = ts.createCompilerHost(OPTIONS, true);
  host.resolveModuleNameLiterals = (literals, importer) => literals.map(({ text }) => (
    { resolvedModule: { resolvedFileName: importedPath(text, importer), extension: ts.Extension.Ts } }
  ));
  return ts.createProgram(roots, OPTIONS, host);
}

export class Sources {
  readonly program: ts.Program;
  /** The files to compile: the runtime's, the program's, and whatever they import. */
  readonly files: readonly ts.SourceFile[];
  readonly classTags = new Map<string, number>();
  private readonly runtimeFolder: string;
  /** Exported classes that leave their short symbol to a namesake nearer the top folder. */
  private readonly hidden = new Set<ts.Node>();

  constructor({ runtimeFolder, programFiles = [] }: SourceSet) {
    this.runtimeFolder = path.resolve(runtimeFolder);
    const names = readdirSync(runtimeFolder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts') && !OMITTED_FOLDERS.includes(name.split(path.sep)[0]));
    const roots = [...names.sort().map((name) => path.join(runtimeFolder, name)), ...programFiles];
    this.program = createProgram(roots.map((root) => path.resolve(root)));
    this.files = this.program.getSourceFiles().filter((file) => !file.isDeclarationFile);
    this.hideNamesakes();
    this.assignTags();
  }

  private hideNamesakes(): void {
    const depthOf = (node: ts.Node): number => this.prefixOf(node.getSourceFile()).length;
    const classes = this.files.flatMap((file) => file.statements.filter(ts.isClassDeclaration));
    const least = new Map<string, number>();
    for (const node of classes.sort((left, right) => depthOf(left) - depthOf(right))) {
      const symbol = this.symbolOf(node);
      if ((least.get(symbol) ?? Infinity) < depthOf(node)) this.hidden.add(node);
      else least.set(symbol, depthOf(node));
    }
  }

  /** The program's classes come last, so that they leave the tags of the runtime's as they are. */
  private assignTags(): void {
    for (const inRuntime of [true, false]) {
      const files = this.files.filter((file) => this.isInRuntime(file) === inRuntime);
      const classes = files.flatMap((file) => file.statements.filter(ts.isClassDeclaration));
      const names = classes.map((node) => this.symbolOf(node));
      for (const name of new Set(names.sort())) this.classTags.set(name, SUSPENSION_TAG - 1 - this.classTags.size);
    }
    if (SUSPENSION_TAG - this.classTags.size <= FIRST_FREE_TAG) throw new Error('there are more classes than tags');
  }

  isInRuntime(file: ts.SourceFile): boolean {
    return file.fileName.startsWith(this.runtimeFolder + path.sep);
  }

  /** The words that the symbols of a file start with: its top folder first. */
  prefixOf(file: ts.SourceFile): string[] {
    const name = this.isInRuntime(file)
      ? path.relative(this.runtimeFolder, file.fileName)
      : path.join('program', path.basename(file.fileName));
    return name.replace(/\.ts$/, '').split(path.sep).map((part) => part.replace(/\W/g, '_'));
  }

  /** The symbol of a top-level declaration, or of a member of a class. */
  symbolOf(node: ts.NamedDeclaration): string {
    const name = node.name?.getText().replace('#', '') ?? 'default';
    if (ts.isClassDeclaration(node.parent)) {
      return `${this.symbolOf(node.parent)}.${name}${ts.isSetAccessor(node) ? '.set' : ''}`;
    }
    if (hasModifier(node, ts.ModifierFlags.Ambient) && !ts.isClassDeclaration(node)) return externalSymbol(node, name);
    const prefix = this.prefixOf(node.getSourceFile());
    const short = hasModifier(node, ts.ModifierFlags.Export) && !this.hidden.has(node);
    return [...short ? prefix.slice(0, 1) : prefix, name].join('.');
  }

  isMachine(file: ts.SourceFile): boolean {
    return file.fileName.endsWith(`${path.sep}runtime${path.sep}machine.ts`);
  }

  /** The specifier of each import and re-export, with the file that it names if there is one. */
  importsOf(file: ts.SourceFile): [ts.StringLiteral, ts.SourceFile | undefined][] {
    return file.statements.flatMap((node) => {
      const specifier = ts.isImportDeclaration(node) || ts.isExportDeclaration(node) ? node.moduleSpecifier : undefined;
      if (!specifier || !ts.isStringLiteral(specifier)) return [];
      return [[specifier, this.program.getSourceFile(importedPath(specifier.text, file.fileName))]];
    });
  }
}

function externalSymbol(node: ts.NamedDeclaration, name: string): string {
  const annotations = annotationsOf(node);
  const firstWord = (text: string): string => /^[\w.$@]+/.exec(text)?.[0] ?? name;
  if ('symbol' in annotations) return firstWord(annotations.symbol);
  if ('c' in annotations) return `c.${firstWord(annotations.c)}`;
  return reject(node.name ?? node, `'${name}' is only declared, so it needs @c or @symbol`);
}

/** The text of a file without the bodies that the translation of another file cannot depend on. */
export function interfaceText(file: ts.SourceFile): string {
  let text = '';
  let from = 0;
  const membersOf = (node: ts.Node): readonly ts.Node[] => ts.isClassDeclaration(node) ? node.members : [node];
  for (const node of file.statements.flatMap(membersOf)) {
    if (!isFunctionNode(node) || !node.body) continue;
    if ('inline' in annotationsOf(node) && (node.asteriskToken || node.type?.getText().startsWith('Results'))) continue;
    text += file.text.slice(from, node.body.pos);
    from = node.body.end;
  }
  return text + file.text.slice(from);
}
