/**
 * What the whole program can do, so that it pays only for that: which names can change their meaning, which variables
 * can have associations or traces, which labels can be reached by name, and what is kept for each statement.
 *
 * A program is *open* if it can call a function that its text does not name, as through EVAL, CODE or APPLY. Then any
 * name may be redefined or associated, and all are guarded. What costs something at every statement (counts, traces
 * and going on after errors) needs more evidence: the keyword or function must be spelled out, if only in a string.
 */
import type { Call, Expression, Goto } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Program } from '../program.ts';
import {
  calleeOf, formOf, gotosOf, literalArgument, literalText, lowerCase, namedVariable, type NameForm, nodesOf, partsOf,
  upperCase,
} from './syntax.ts';

/** A DEFINE whose arguments are literals. Its number is what the guard word of its name holds after it. */
export interface Definition {
  readonly number: number;
  readonly name: string;
  readonly parameters: readonly string[];
  readonly locals: readonly string[];
  readonly label: string;
}

/** A DATA whose argument is a literal. */
export interface Declaration {
  readonly number: number;
  readonly name: string;
  readonly fields: readonly string[];
}

/** Names, or all of them. */
export class NameSet {
  all = false;
  private readonly names = new Set<string>();

  /** Null stands for a name that is not known. */
  add(name: string | null): void {
    if (name === null) this.all = true;
    else this.names.add(name);
  }

  has(name: string): boolean {
    return this.all || this.names.has(name);
  }

  /** Whether it was added by name. */
  lists(name: string): boolean {
    return this.names.has(name);
  }

  [Symbol.iterator](): Iterator<string> {
    return this.names.values();
  }
}

/** The functions whose calls the survey must see. */
const REFLECTIVE = new Set([
  'APPLY', 'CODE', 'CONVERT', 'DATA', 'DEFINE', 'EVAL', 'FUNCTION', 'INPUT', 'LABEL', 'LABELCODE', 'LOAD', 'OPSYN',
  'OUTPUT', 'SETEXIT', 'TRACE', 'UNLOAD',
]);

/** Those of SPITBOL's own functions that programs call often. */
const SYSTEM_FUNCTIONS = new Set(`ANY APPLY ARBNO ARRAY BREAK BREAKX CHAR CONVERT COPY DATA DATATYPE DEFINE DIFFER DUPL
  EQ EVAL FENCE GE GT IDENT INTEGER ITEM LE LEN LEQ LGE LGT LLE LLT LNE LPAD LT NE NOTANY POS REMDR REPLACE REVERSE
  RPAD RPOS RTAB SIZE SPAN SUBSTR TAB TABLE TRIM`.split(/\s+/));

const NAME = String.raw`[A-Za-z][\w.]*`;
const NAMES = String.raw`(?:${NAME}(?:,${NAME})*)?`;
const PROTOTYPE = new RegExp(String.raw`^(${NAME})\((${NAMES})\),?(${NAMES})$`);

export class Survey {
  open = false;
  readonly definitions = new Map<Call, Definition>();
  readonly declarations = new Map<Call, Declaration>();
  /** The functions and operators that may come to mean what no literal DEFINE or DATA says. */
  readonly unforeseen = new NameSet();
  readonly inputs = new NameSet();
  readonly outputs = new NameSet();
  /** The calls in the text, by the name of the function or operator. */
  readonly calls = new Map<string, Expression[]>();
  /** The functions that may be looked up by their names. */
  readonly lookedUp = new NameSet();
  /** The functions that APPLY or a synonym may call. */
  readonly applied = new NameSet();
  /** The right sides of the assignments whose left side is a plain variable. */
  readonly assignments = new Map<string, Expression[]>();

  readonly traces: boolean;
  readonly catchesErrors: boolean;
  readonly countsStatements: boolean;
  readonly notesStatements: boolean;
  /** Whether a goto may have to do more than jump, since its label was traced or defined again. */
  readonly labelsChange: boolean;

  private readonly definitionsByName = new Map<string, Definition[]>();
  private readonly declarationsByName = new Map<string, Declaration[]>();
  private readonly namedLabels = new NameSet();
  private readonly computedLabels = new Map<string, NameForm>();
  /** In upper case. */
  private readonly calledBuiltins = new Set<string>();
  private readonly keywordsRead = new Set<string>();
  private readonly keywordsSet = new Set<string>();
  private readonly quotedWords = new Set<string>();
  private readonly gotoLabels = new Set<string>();
  private hidesKeywords = false;

  constructor(private readonly program: Program) {
    const nodes = program.statements.flatMap(({ statement }) => nodesOf(statement));
    const settled = new Set<Expression>();
    for (const node of nodes) this.noteNode(node, settled);
    for (const node of nodes) if (node.kind === 'call') this.noteCall(node);
    for (const { statement } of program.statements) for (const to of gotosOf(statement)) this.noteGoto(to);
    for (const name of ['INPUT', 'input', 'TERMINAL', 'terminal']) this.inputs.add(name);
    for (const name of ['OUTPUT', 'output', 'TERMINAL', 'terminal', 'PUNCH', 'punch']) this.outputs.add(name);
    if (this.open) for (const set of [this.unforeseen, this.inputs, this.outputs, this.namedLabels]) set.add(null);

    this.traces = this.mayCall('TRACE') || this.maySet('FTRACE');
    this.catchesErrors = this.maySet('ERRLIMIT');
    this.notesStatements = this.traces || ['LASTNO', 'LASTLINE', 'LASTFILE', 'STFCOUNT'].some((k) => this.mayRead(k))
      || (program.dialect === 'spitbol' && this.mayCall('DUMP'));
    this.countsStatements = this.maySet('STLIMIT') || this.mayRead('STCOUNT') || this.mayRead('STEXEC')
      || (program.dialect === 'spitbol' && this.maySet('DUMP'));
    this.labelsChange = this.mayCall('CODE') || this.mayCall('TRACE');
    if (this.unforeseen.all || this.traces) this.lookedUp.add(null);
  }

  definitionsOf(name: string): readonly Definition[] {
    return this.definitionsByName.get(name) ?? [];
  }

  /** Those that make the name a constructor or a field. */
  declarationsOf(name: string): readonly Declaration[] {
    return this.declarationsByName.get(name) ?? [];
  }

  /** Whether the name of a function or an operator means throughout what it does at the start. */
  isOriginal(name: string): boolean {
    if (this.definitionsByName.has(name) || this.declarationsByName.has(name)) return false;
    if (this.unforeseen.lists(name)) return false;
    if (!this.unforeseen.all) return true;
    // These are sealed: to redefine one in a way that the text does not show is an error, as it is in SPITBOL.
    if (/^\d/.test(name)) return this.program.dialect === 'spitbol' || !this.mayCall('OPSYN');
    return this.program.dialect === 'spitbol' && SYSTEM_FUNCTIONS.has(upperCase(name));
  }

  /** Whether the runtime may be asked for this label, other than to call a function that a literal defines. */
  exposes(label: string): boolean {
    if (this.namedLabels.has(label)) return true;
    for (const form of this.computedLabels.values()) if (form.fits(label)) return true;
    return false;
  }

  /** For the labels of the system, in upper case. */
  mayGoTo(label: string): boolean {
    return this.gotoLabels.has(label) || this.exposes(this.ownCase(label));
  }

  mayCall(builtin: string): boolean {
    return this.calledBuiltins.has(builtin) || (this.open && this.quotedWords.has(builtin));
  }

  mayRead(keyword: string): boolean {
    return this.keywordsRead.has(keyword) || this.isQuotedKeyword(keyword);
  }

  maySet(keyword: string): boolean {
    return this.keywordsSet.has(keyword) || this.isQuotedKeyword(keyword);
  }

  get caseVaries(): boolean {
    return this.keywordsSet.has('CASE') || this.quotedWords.has('&CASE');
  }

  /** The name that a string stands for at run time, unless that depends on the moment. */
  fold(text: string): string | null {
    const folded = this.ownCase(text);
    if (folded !== text && this.caseVaries) return null;
    return this.program.foldsCase ? folded : text;
  }

  /** The name that a literal or `.NAME` gives. */
  nameIn(node: Expression): string | null {
    const named = namedVariable(node);
    // In CSNOBOL4 such a name is a string, and is folded again where it is used.
    if (named !== null && this.program.dialect === 'spitbol') return named;
    const text = named ?? literalText(node);
    return text === null ? null : this.fold(text);
  }

  private ownCase(text: string): string {
    return this.program.dialect === 'spitbol' ? lowerCase(text) : upperCase(text);
  }

  private isQuotedKeyword(keyword: string): boolean {
    return (this.open || this.hidesKeywords) && this.quotedWords.has(keyword);
  }

  /** `settled` has the keywords whose one use their parent has accounted for. */
  private noteNode(node: Expression, settled: Set<Expression>): void {
    const callee = calleeOf(node);
    if (callee !== null) append(this.calls, callee, node);
    this.noteWords(node.kind === 'string' ? node.text : namedVariable(node));
    if (callee === '1&') this.hidesKeywords = true;
    if (node.kind === 'keyword' && !settled.has(node)) this.keywordsRead.add(upperCase(node.name));
    if (node.kind === 'assignment' && node.target.kind === 'identifier') {
      append(this.assignments, node.target.name, node.value);
    }
    const target = targetOf(node);
    if (target?.kind !== 'keyword') return;
    const name = upperCase(target.name);
    if (node.kind === 'assignment') settled.add(target);
    if (node.kind !== 'assignment' || !leavesIdle(name, node.value)) this.keywordsSet.add(name);
  }

  private noteWords(text: string | null): void {
    // A word counts as a keyword or a function only where it looks like one, or stands alone.
    for (const word of text?.match(/&[A-Za-z]+|[A-Za-z]+(?=\()|^[A-Za-z]+$/g) ?? []) {
      this.quotedWords.add(word.toUpperCase()).add(word.replace('&', '').toUpperCase());
    }
  }

  private noteCall(call: Call): void {
    const builtin = upperCase(call.name);
    const nameAt = (index: number) => (index < call.operands.length ? this.nameIn(call.operands[index]) : '');
    this.calledBuiltins.add(builtin);
    switch (builtin) {
      case 'DEFINE':
        return this.noteDefinition(call, nameAt(1));
      case 'DATA':
        return this.noteDeclaration(call);
      case 'OPSYN':
        return this.noteSynonym(nameAt(0), nameAt(1));
      case 'APPLY':
        return this.noteLookUp(nameAt(0));
      case 'EVAL':
        this.open ||= call.operands.length > 0 && calleeOf(call.operands[0]) !== '1*';
        return;
      case 'CONVERT':
        return this.noteConversion(upperCase(literalArgument(call, 1) ?? 'CODE'));
      case 'CODE':
        this.open = true;
        return;
      case 'LOAD':
        return this.unforeseen.add(this.fold(literalArgument(call, 0)?.replace(/\(.*/s, '').trim() ?? '') || null);
      case 'UNLOAD':
        return this.unforeseen.add(nameAt(0));
      case 'FUNCTION':
        return this.lookedUp.add(nameAt(0));
      case 'INPUT':
        return this.inputs.add(nameAt(0));
      case 'OUTPUT':
        return this.outputs.add(nameAt(0));
      case 'TRACE':
        this.namedLabels.add(nameAt(0));
        this.inputs.add(nameAt(0));
        return this.outputs.add(nameAt(0));
      case 'SETEXIT':
      case 'LABEL':
      case 'LABELCODE':
        return this.namedLabels.add(nameAt(0));
    }
  }

  private noteConversion(type: string): void {
    this.open ||= type === 'CODE' || type === 'EXPRESSION';
    if (type === 'CODE') this.calledBuiltins.add('CODE');
  }

  private noteLookUp(name: string | null): void {
    this.lookedUp.add(name);
    this.applied.add(name);
    if (name === null) this.open = true;
    else this.calledBuiltins.add(upperCase(name));
    this.open ||= name !== null && REFLECTIVE.has(upperCase(name));
  }

  private noteSynonym(name: string | null, original: string | null): void {
    for (const spelling of spellingsOf(name)) this.unforeseen.add(spelling);
    for (const spelling of spellingsOf(original)) this.noteLookUp(spelling);
  }

  /** A prototype that is not in its plainest form is left to the runtime, but for the name that it starts with. */
  private prototypeOf(call: Call): [name: string, inside: string[], after: string[]] | null {
    const text = literalArgument(call, 0);
    const parts = PROTOTYPE.exec((text === null ? null : this.fold(text)) ?? '');
    const list = (names: string) => (names === '' ? [] : names.split(','));
    return parts && [parts[1], list(parts[2]), list(parts[3])];
  }

  private noteDefinition(call: Call, label: string | null): void {
    const prototype = this.prototypeOf(call);
    if (!prototype || label === null) {
      const name = this.fold(/^[\w.]+(?=\()/.exec(literalArgument(call, 0) ?? '')?.[0] ?? '') || null;
      this.unforeseen.add(name);
      this.namedLabels.add(label === '' ? name : label);
      return;
    }
    const [name, parameters, locals] = prototype;
    const definition = { number: this.nextNumber(), name, parameters, locals, label: label || name };
    this.definitions.set(call, definition);
    append(this.definitionsByName, name, definition);
    this.lookedUp.add(name);
  }

  private noteDeclaration(call: Call): void {
    const prototype = this.prototypeOf(call);
    if (!prototype || prototype[2].length > 0) return this.unforeseen.add(null);
    const [name, fields] = prototype;
    const declaration = { number: this.nextNumber(), name, fields };
    this.declarations.set(call, declaration);
    for (const each of new Set([name, ...fields])) {
      append(this.declarationsByName, each, declaration);
      this.lookedUp.add(each);
    }
  }

  private nextNumber(): number {
    return this.definitions.size + this.declarations.size + 1;
  }

  private noteGoto(to: Goto): void {
    if (to.kind === 'label') this.gotoLabels.add(upperCase(to.name));
    if (to.kind !== 'computed') return;
    const form = formOf(to.name);
    this.computedLabels.set(form.key, form);
  }
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The operand that a node evaluates for its place. */
export function targetOf(node: Expression): Expression | null {
  if (node.kind === 'assignment') return node.target;
  if (node.kind === 'replacement') return node.subject;
  if (node.kind === 'binary' && '.$'.includes(node.operator)) return node.right;
  return node.kind === 'unary' && '.@*'.includes(node.operator) ? node.operand : null;
}

/** Whether an assignment only turns off what the keyword controls. */
function leavesIdle(keyword: string, value: Expression): boolean {
  if (keyword === 'STLIMIT' && calleeOf(value) === '1-') return Number(literalText(partsOf(value)[0])) > 0;
  return ['DUMP', 'ERRLIMIT', 'FTRACE'].includes(keyword) && ['', '0'].includes(literalText(value) ?? 'unknown');
}

/** The functions that an argument of OPSYN may stand for. */
function spellingsOf(name: string | null): (string | null)[] {
  if (name === null || /^\w/.test(name)) return [name];
  const signs = { '^': ['!', '**'], '!': ['!', '|', '**'], '\\': ['~'] }[name] ?? [name];
  return [name, ...signs.flatMap((sign) => [`1${sign}`, `2${sign}`])];
}
