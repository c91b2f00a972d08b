/**
 * Assembles the routines, which are functions in the folded text format of WebAssembly. A constant may be `@symbol`,
 * `($x)` stands for `(local.get $x)`, and since each function stands alone, a call states its type.
 */
import type { Code } from '../../link/object.ts';
import { CodeWriter, functionType, type FunctionType } from '../../link/wasm/code.ts';
import { accessesMemory, type Mnemonic, OPCODES, type WasmType } from '../../link/wasm/instructions.ts';

/** A word, the words after it, and the lists after those. */
interface List {
  readonly head: string;
  readonly words: string[];
  readonly lists: List[];
}

function parse(text: string): List[] {
  const open: List[] = [{ head: '', words: [], lists: [] }];
  for (const [token] of text.replace(/;;.*/g, '').matchAll(/\(?[^\s()]+|\)/g)) {
    const innermost = open[open.length - 1];
    if (token === ')') open.pop();
    else if (token[0] !== '(') innermost.words.push(token);
    else {
      open.push({ head: token.slice(1), words: [], lists: [] });
      innermost.lists.push(open[open.length - 1]);
    }
  }
  return open[0].lists;
}

export function assemble(text: string): Code[] {
  return parse(text).map((routine) => new Assembler(routine).finish());
}

class Assembler {
  private readonly writer: CodeWriter;
  /** Locals and labels. */
  private readonly names = new Map<string, number>();

  constructor({ words: [name], lists }: List) {
    const having = (head: string): string[][] => lists.filter((each) => each.head === head).map(({ words }) => words);
    const typesOf = (head: string): WasmType[] => having(head).map((words) => words.at(-1) as WasmType);
    this.writer = new CodeWriter(name.slice(1), functionType(typesOf('param'), typesOf('result')));
    having('param').forEach(([local], index) => this.names.set(local, index));
    for (const [local, type] of having('local')) this.names.set(local, this.writer.newLocal(type as WasmType));
    this.writeAll(lists.filter(({ head }) => !['param', 'result', 'local'].includes(head)));
  }

  finish(): Code {
    return this.writer.finish();
  }

  private numberOf(name: string): number {
    const number = this.names.get(name);
    if (number === undefined) throw new Error(`${this.writer.name}: ${name} is not defined`);
    return number;
  }

  private writeAll(lists: readonly List[]): void {
    for (const list of lists) this.write(list);
  }

  private write({ head, words, lists }: List): CodeWriter {
    const { writer } = this;
    if (head[0] === '$') return writer.get(this.numberOf(head));
    if (head === 'block' || head === 'loop' || head === 'then') {
      this.names.set(words[0], writer.open(head === 'then' ? 'if' : head));
      this.writeAll(lists);
      return writer.close();
    }
    if (head === 'call' || head === 'call_indirect') {
      this.writeAll(lists.slice(1));
      return writer.call(head === 'call' ? words[0].slice(1) : null, lists[0].words.join(' ') as FunctionType);
    }
    this.writeAll(lists);
    if (head === 'if') return writer;
    if (!Object.hasOwn(OPCODES, head)) throw new Error(`${writer.name}: there is no instruction ${head}`);
    return this.writeInstruction(head as Mnemonic, words[0]);
  }

  private writeInstruction(mnemonic: Mnemonic, word: string | undefined): CodeWriter {
    const { writer } = this;
    if (accessesMemory(mnemonic)) return writer.access(mnemonic, Number(word?.replace('offset=', '') ?? 0));
    if (mnemonic === 'memory.copy') return writer.op(mnemonic).immediate(0).immediate(0);
    if (mnemonic === 'memory.fill' || mnemonic === 'throw') return writer.op(mnemonic).immediate(0);
    if (word === undefined) return writer.op(mnemonic);
    if (mnemonic === 'br' || mnemonic === 'br_if') return writer.branch(mnemonic, this.numberOf(word));
    if (word[0] === '@') return writer.address('i32', { name: word.slice(1), offset: 0 });
    if (mnemonic === 'i32.const') return writer.i32(Number(word));
    if (mnemonic === 'i64.const') return writer.i64(BigInt.asIntN(64, BigInt(word)));
    return writer.op(mnemonic).immediate(this.numberOf(word));
  }
}
