/** Translates one file to the low IR in variable form, with the descriptions of what it exports. */
import ts from 'typescript';
import { Builder, newFunction } from '../../src/low/builder.ts';
import type { Data, LowFunction } from '../../src/low/ir.ts';
import { optimize } from '../../src/low/pipeline.ts';
import type { ClassLayout, Operation } from '../../src/low/representation.ts';
import { type Context, outsideSubset, received } from './context.ts';
import { type Declarations, isModuleVariable, type Routine } from './declarations.ts';
import { type Place, placeAt, placeOf, type Problems, reject } from './problems.ts';
import { hasModifier, isFunctionNode } from './sources.ts';
import { declare, functionBody } from './statements.ts';

export interface TranslatedFile {
  readonly functions: LowFunction[];
  readonly data: Data[];
  readonly operations: Operation[];
  readonly classes: ClassLayout[];
  /** Where each function, variable and class is defined, by symbol. */
  readonly places: [string, Place][];
}

/** Statements that define nothing that runs. */
const INERT: ReadonlySet<ts.SyntaxKind> = new Set([
  ts.SyntaxKind.ImportDeclaration, ts.SyntaxKind.ExportDeclaration, ts.SyntaxKind.TypeAliasDeclaration,
  ts.SyntaxKind.EnumDeclaration, ts.SyntaxKind.EmptyStatement, ts.SyntaxKind.Constructor,
  ts.SyntaxKind.IndexSignature, ts.SyntaxKind.PropertyDeclaration, ts.SyntaxKind.SemicolonClassElement,
]);

export function symbolsIn({ blocks }: LowFunction): string[] {
  const instructions = blocks.flatMap(({ body }) => body);
  return [...new Set(instructions.flatMap((each) => each.op === 'symbol' ? [each.detail.name] : []))];
}

export class Translator {
  private readonly inlineBodies = new Map<Routine, LowFunction | undefined>();

  constructor(private readonly declarations: Declarations, private readonly problems: Problems) {}

  file(source: ts.SourceFile): TranslatedFile {
    const { sources } = this.declarations;
    const file: TranslatedFile = { functions: [], data: [], operations: [], classes: [], places: [] };
    const mistakes = sources.program.getSyntacticDiagnostics(source);
    for (const { start, messageText } of mistakes) {
      this.problems.add({ ...placeAt(source, start), message: ts.flattenDiagnosticMessageText(messageText, ' ') });
    }
    for (const [specifier, imported] of sources.importsOf(source)) {
      if (!imported) this.problems.add({ ...placeOf(specifier), message: `cannot find the file '${specifier.text}'` });
    }
    if (mistakes.length === 0 && !sources.isMachine(source)) this.defineAll(source.statements, file);
    file.data.push(...this.stringsOf(file));
    return file;
  }

  private defineAll(nodes: readonly ts.Node[], file: TranslatedFile): void {
    for (const node of nodes) this.problems.attempt(() => this.define(node, file));
  }

  private define(node: ts.Node, file: TranslatedFile): void {
    const { declarations } = this;
    const note = (named: ts.NamedDeclaration): number =>
      file.places.push([declarations.sources.symbolOf(named), placeOf(named.name ?? named)]);
    if (ts.isVariableStatement(node)) {
      this.defineAll(node.declarationList.declarations, file);
    } else if (isModuleVariable(node)) {
      if (hasModifier(node, ts.ModifierFlags.Ambient)) return void declarations.variable(node);
      const { data } = declarations.constants.define(node);
      if (data.length > 0) note(node);
      file.data.push(...data);
    } else if (ts.isClassDeclaration(node)) {
      file.classes.push(declarations.classOf(declarations.checker.instanceOf(node)).layout);
      note(node);
      this.defineAll(node.members, file);
    } else if (isFunctionNode(node)) {
      const routine = declarations.routine(node);
      if (!node.body) return;
      note(node);
      file.functions.push(this.routine(routine));
      if (hasModifier(node, ts.ModifierFlags.Export)) file.operations.push(declarations.operation(routine));
    } else if (ts.isExpressionStatement(node)) {
      reject(node, 'a module cannot run code: nothing happens until a function is called');
    } else if (!INERT.has(node.kind)) {
      outsideSubset(node);
    }
  }

  private routine(routine: Routine): LowFunction {
    const { node, type, declaration } = routine;
    const builder = new Builder(newFunction(declaration));
    const context: Context = {
      builder, routine, declarations: this.declarations, problems: this.problems, locals: new Map(), targets: [],
      inlineBody: (callee) => this.inlineBody(callee),
    };
    const operands = builder.parameters.map((value, index) =>
      received(context, value, type.parameters[index], type.convention === 'c'));
    if (operands.length > node.parameters.length) context.locals.set(node, operands.shift() ?? null);
    node.parameters.forEach((parameter, index) => declare(context, parameter, operands[index]));
    if (node.body) functionBody(context, node.body);
    return builder.target;
  }

  private inlineBody(routine: Routine): LowFunction | undefined {
    if (!routine.declaration.inline || !routine.node.body) return undefined;
    if (!this.inlineBodies.has(routine)) {
      // A generator that reaches itself finds this entry, and is called rather than copied.
      this.inlineBodies.set(routine, undefined);
      const before = this.problems.count;
      const body = this.routine(routine);
      if (this.problems.count > before) return undefined;
      optimize({ functions: [body], data: [] }, { declaration: () => undefined, body: () => undefined }, { level: 0 });
      this.inlineBodies.set(routine, body);
    }
    return this.inlineBodies.get(routine);
  }

  /** The bytes of the strings that a file names. A zero follows each, for the C library's sake. */
  private stringsOf({ functions, data }: TranslatedFile): Data[] {
    const items = data.flatMap((each) => each.items);
    const inData = items.flatMap((item) => item.kind === 'address' ? [item.symbol.name] : []);
    return [...new Set([...functions.flatMap(symbolsIn), ...inData])].flatMap((name): Data[] => {
      const text = this.declarations.constants.strings.get(name);
      if (text === undefined) return [];
      return [{ name, section: 'constant', items: [{ kind: 'bytes', bytes: Buffer.from(`${text}\0`, 'latin1') }] }];
    });
  }
}
