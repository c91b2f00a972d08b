/** The work of `icont`: it preprocesses, translates to `.u1` and `.u2` files, or links an executable. */
import { basename, join } from 'node:path';
import { compile, type Request } from '../driver/pipeline.ts';
import type { FrontEnd } from '../driver/languages.ts';
import type { Procedure } from '../languages/icon/ast.ts';
import { listExpansion } from '../languages/icon/expansion.ts';
import { loadFile, loadProgram } from '../languages/icon/load.ts';
import { preprocess } from '../languages/icon/preprocessor.ts';
import { searchFolders, whereSought } from '../languages/icon/search.ts';
import { translate } from '../languages/icon/translate/program.ts';
import {
  chooseModule,
  foreignUcodeAdvice,
  ucodeOptions,
  type UcodeOptions,
  writeUcode,
} from '../languages/icon/ucode.ts';
import { undeclaredNames } from '../languages/icon/undeclared.ts';
import { namingCauses } from '../source/causes.ts';
import { formatDiagnostic, reject } from '../source/diagnostic.ts';
import { textToBytes } from '../source/encoding.ts';
import { type DiskFiles, readBounded } from '../source/files.ts';
import type { Source } from '../source/source.ts';
import { executableName, readSource, save, saveExecutable } from './destination.ts';
import type { Icont } from './icont.ts';
import { STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT, write } from './streams.ts';

interface Module extends UcodeOptions {
  /** The name of its file, without folder or extension. */
  readonly name: string;
  readonly source: Source;
  readonly translated: boolean;
}

export interface Linked {
  readonly executable: Uint8Array;
  /** Absent if it was not to be kept. */
  readonly path?: string;
}

type Setting = Pick<Request, 'buildFolder' | 'stopwatch'> & { readonly files: DiskFiles };

const UCODE = /\.u[12]?$/i;

/** Null if the command stops before linking. */
export function obeyIcont(command: Icont, setting: Setting): Linked | null {
  const { files } = setting;
  const modules = command.operands.map((operand) => findModule(operand, command, files));
  for (const { name, source, ...options } of modules.filter(({ translated }) => !translated)) {
    if (command.verbose) write(STANDARD_ERROR, `Translating ${source.path}\n`);
    if (command.stop === 'preprocessed') write(STANDARD_OUTPUT, bytes(listExpansion(preprocess(source, files, []))));
    if (command.stop !== 'translated') continue;
    namingCauses(() => loadFile(source, files, []));
    const { u1, u2 } = writeUcode(source, preprocess(source, files, []), options);
    save(`${name}.u1`, bytes(u1), 0o666, files);
    save(`${name}.u2`, bytes(u2), 0o666, files);
  }
  if (command.stop !== 'linked' || modules.length === 0) return null;

  const path = command.temporary ? undefined : (command.output ?? executableName(modules[0].name, command.options));
  if (command.verbose) write(STANDARD_ERROR, `Linking ${path}\n`);
  const options = { ...command.options, trace: modules.some(({ trace }) => trace) };
  const sources = modules.map(({ source }) => source);
  const executable = compile({ ...setting, frontEnd: frontEndFor(modules, command), sources, options });
  if (path !== undefined) saveExecutable(path, executable, { ...setting, options });
  return { executable, path };
}

function bytes(text: string): Buffer {
  return Buffer.from(text, 'latin1');
}

function findModule(operand: string, command: Icont, files: DiskFiles): Module {
  const given = { trace: command.options.trace ?? false, reportsUndeclared: command.reportsUndeclared };
  if (operand === '-') {
    const source = command.text === undefined
      ? files.readInput('stdin', () => readBounded(STANDARD_INPUT))
      : { path: 'stdin', text: textToBytes(`${command.text}\n`) };
    return { ...given, name: 'stdin', source, translated: false };
  }
  if (UCODE.test(operand)) return findTranslated(operand.replace(UCODE, ''), given, files);
  const path = /\.icn$/i.test(operand) ? operand : `${operand}.icn`;
  const inUpperCase = files.read(path) ? undefined : files.read(`${operand}.ICN`);
  const source = inUpperCase ?? readSource(files, path);
  return { ...given, name: basename(path).slice(0, -'.icn'.length), source, translated: false };
}

function findTranslated(stem: string, given: UcodeOptions, files: DiskFiles): Module {
  const folders = stem === basename(stem) ? searchFolders({ path: stem, text: '' }, [], 'IPATH') : [''];
  for (const folder of folders) {
    const path = join(folder, stem);
    const ucode = files.read(`${path}.u1`);
    const source = chooseModule(files.read(`${path}.icn`), ucode);
    if (!source && ucode) reject(foreignUcodeAdvice(ucode, `${basename(stem)}.icn`));
    if (!source) continue;
    const { trace, reportsUndeclared } = ucodeOptions(files, path);
    const options = { trace: trace || given.trace, reportsUndeclared };
    return { ...options, name: basename(stem), source, translated: true };
  }
  return reject(
    `cannot read ${stem}.u1: no such file${folders[0] === '' ? '' : `\n${whereSought(`${stem}.u1`, folders)}`}`,
  );
}

function frontEndFor(modules: readonly Module[], { keepsProcedures }: Icont): FrontEnd {
  return {
    parse(sources, files, options) {
      const loaded = loadProgram(sources, files, []);
      const all = keepsProcedures ? loaded.procedures.map(({ name }) => name) : [];
      const tree = { ...loaded, invocable: [...loaded.invocable, ...all] };
      const strict = modules.filter(({ reportsUndeclared }) => reportsUndeclared);
      const checked = strict.flatMap(({ source }): readonly Procedure[] => loadFile(source, files, []).procedures);
      return {
        tree,
        translate(runtime) {
          const warnings = undeclaredNames(checked, tree, runtime);
          write(STANDARD_ERROR, warnings.map((warning) => `${formatDiagnostic(warning)}\n`).join(''));
          return translate(tree, runtime, options);
        },
      };
    },
  };
}
