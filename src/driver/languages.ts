/** The table of languages. A front end is loaded only when a program needs it. */
import type { Program } from '../goal/ir.ts';
import type { Program as Snobol4Program } from '../languages/snobol4/program.ts';
import type { Module, Part } from '../low/ir.ts';
import { type Diagnostic, reject } from '../source/diagnostic.ts';
import { Faults } from '../source/faults.ts';
import type { Files, Source } from '../source/source.ts';
import { EXTENSIONS, LANGUAGE_NAMES, type LanguageName, languageNameOf } from './extensions.ts';
import type { Image } from './image.ts';
import type { Dialect, Options } from './options.ts';

export interface ParsedProgram {
  readonly tree: unknown;
  readonly warnings?: readonly Diagnostic[];
  /** A language without failure or a heap has no use for the goal IR, and gives the low IR. */
  translate(runtime: Image): Program | Module;
  /** For a language in which a part of a program can be checked by itself. */
  check?(runtime: Image): void;
  /** The warnings about a program that has no errors. Its analyses load only now, so a run never pays for them. */
  inspect?(runtime: Image): Promise<Diagnostic[]>;
  /** For a language that can be compiled to an object file. */
  translatePart?(runtime: Image): Part;
}

export interface FrontEnd {
  parse(sources: readonly Source[], files: Files, options: Options): ParsedProgram;
  /** Tells the last line of a program, so that one can be read from standard input with its data left there. */
  isLastLine?(line: string): boolean;
  /** Such a line, to complete a file that has none. */
  readonly lastLine?: string;
  /** Finds the procedure at which a program starts. It only tells programs from libraries among many files. */
  readonly entryPattern?: RegExp;
  /** Whether standard input has the rest of a program that is run from files without that line. */
  readonly continuesOnInput?: boolean;
}

export interface Language {
  readonly name: string;
  readonly extensions: readonly string[];
  load(): Promise<FrontEnd>;
}

const LOADERS: Readonly<Record<LanguageName, Language['load']>> = {
  icon: loadIcon,
  sno: loadSno,
  snobol4: () => loadSnobol4('snobol4'),
  spitbol: () => loadSnobol4('spitbol'),
  snocone: loadSnocone,
  summer: loadSummer,
  y: loadY,
  cmm: loadCmm,
};

export const LANGUAGES: readonly Language[] = LANGUAGE_NAMES.map((name) => (
  { name, extensions: EXTENSIONS[name], load: LOADERS[name] }
));

async function loadIcon(): Promise<FrontEnd> {
  const { loadProgram } = await import('../languages/icon/load.ts');
  const { translate } = await import('../languages/icon/translate/program.ts');
  const checker = () => import('../languages/icon/check/inspect.ts');
  return {
    entryPattern: /^[ \t]*procedure\s+main\b/m,
    parse(sources, files, options) {
      const tree = loadProgram(sources, files, options.folders);
      return {
        tree,
        translate: (runtime) => translate(tree, runtime, options),
        inspect: async (runtime) => (await checker()).inspect(tree, sources, runtime),
      };
    },
  };
}

async function loadSno(): Promise<FrontEnd> {
  const { isLastLine, parse } = await import('../languages/sno/parser.ts');
  const { translate } = await import('../languages/sno/translate.ts');
  return {
    isLastLine,
    lastLine: 'end ""',
    continuesOnInput: true,
    parse(sources) {
      const tree = parse(sources);
      const inspect = async () => (await import('../languages/sno/check.ts')).inspect(tree);
      return { tree, translate: (runtime) => translate(tree, runtime), inspect };
    },
  };
}

async function inspectSnobol4(program: Snobol4Program, sources: readonly Source[], runtime: Image) {
  return (await import('../languages/snobol4/check/inspect.ts')).inspect(program, sources, runtime);
}

async function loadSnobol4(usual: Dialect): Promise<FrontEnd> {
  const { isLastLine, loadProgram } = await import('../languages/snobol4/load.ts');
  const { translate } = await import('../languages/snobol4/translate/program.ts');
  return {
    isLastLine,
    lastLine: 'END',
    parse(sources, files, { folders, snobol4 }) {
      const program = loadProgram(sources, files, { ...snobol4, folders, dialect: snobol4?.dialect ?? usual });
      const { statements: tree, warnings } = program;
      const inspect = (runtime: Image) => inspectSnobol4(program, sources, runtime);
      return { tree, warnings, translate: (runtime) => translate(program, runtime), inspect };
    },
  };
}

async function loadSnocone(): Promise<FrontEnd> {
  const { parseProgram } = await import('../languages/snocone/parser.ts');
  const { translate } = await import('../languages/snobol4/translate/program.ts');
  return {
    parse(sources, files, { folders, snobol4 }) {
      const program = parseProgram(sources, files, folders, snobol4?.dialect ?? 'spitbol');
      const inspect = (runtime: Image) => inspectSnobol4(program, sources, runtime);
      return { tree: program.statements, translate: (runtime) => translate(program, runtime), inspect };
    },
  };
}

async function loadSummer(): Promise<FrontEnd> {
  const { loadProgram } = await import('../languages/summer/load.ts');
  const { translate } = await import('../languages/summer/translate/program.ts');
  return {
    entryPattern: /^[ \t]*program\b/m,
    parse(sources) {
      const program = loadProgram(sources);
      const inspect = async () => (await import('../languages/summer/check.ts')).inspect(program);
      return { tree: program.declarations, translate: (runtime) => translate(program, runtime), inspect };
    },
  };
}

async function loadY(): Promise<FrontEnd> {
  const { loadProgram } = await import('../languages/y/load.ts');
  const { check, translate } = await import('../languages/y/translate.ts');
  return {
    entryPattern: /^[ \t]*(?:int(?:eger)?[ \t]+)?main[ \t]*\(/m,
    parse(sources, files, { folders }) {
      const program = loadProgram(sources, files, folders);
      const own = program.modules.filter(({ at }) => sources.includes(at.source));
      return {
        tree: program.modules,
        translate: (runtime) => translate(program, runtime),
        check: (runtime) => check(program, runtime),
        inspect: async () => own.flatMap((await import('../languages/y/check.ts')).inspect),
      };
    },
  };
}

async function loadCmm(): Promise<FrontEnd> {
  const { readUnit } = await import('../low/text/grammar.ts');
  const { translate, translatePart } = await import('../languages/cmm/translate.ts');
  const { isLinkable } = await import('../link/link.ts');
  const linkableWith = ({ find }: Image) => (symbol: string) => isLinkable(symbol, find);
  return {
    entryPattern: /^[ \t]*(?:foreign[ \t]+"C"[ \t]+)?main[ \t]*\(/m,
    parse(sources) {
      const faults = new Faults();
      const units = sources.flatMap((source) => faults.attempt(() => readUnit(source)) ?? []);
      faults.settle();
      return {
        tree: units.map(({ items }) => items),
        translate: (runtime) => translate(units, linkableWith(runtime)),
        translatePart: (runtime) => translatePart(units, linkableWith(runtime)),
        check: (runtime) => translatePart(units, linkableWith(runtime)),
        inspect: async () => units.flatMap((await import('../languages/cmm/check.ts')).inspect),
      };
    },
  };
}

export function languageOfFile(path: string): Language | undefined {
  return LANGUAGES.find(({ name }) => name === languageNameOf(path));
}

/** A script needs no extension: its first line may name a language, and it is otherwise in Icon. */
export function scriptLanguage([script]: readonly Source[]): string | undefined {
  if (!script?.text.startsWith('#!') || languageOfFile(script.path)) return undefined;
  const words = script.text.split('\n', 1)[0].split(/[\s/]+/);
  return LANGUAGES.find(({ name }) => words.includes(name))?.name ?? 'icon';
}

/** The language with this name, or without one, the language that all the files are in. */
export function chooseLanguage(paths: readonly string[], name: string | undefined): Language {
  const known = `The languages are ${LANGUAGES.map((each) => `${each.name} (${each.extensions})`).join(', ')}.`;
  if (name !== undefined) {
    return LANGUAGES.find((each) => each.name === name) ?? reject(`there is no language '${name}'\n${known}`);
  }
  const languages = paths.map(
    (path) => languageOfFile(path) ?? reject(`cannot tell the language of ${path}: name it with --lang\n${known}`),
  );
  const stranger = languages.findIndex((language) => language !== languages[0]);
  if (stranger >= 0) reject(`${paths[0]} and ${paths[stranger]} are in different languages`);
  return languages[0];
}
