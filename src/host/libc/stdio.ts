/** `<stdio.h>`. A `FILE *` is a small number, and the linker makes `stdin`, `stdout` and `stderr` hold 1, 2 and 3. */
import { stringOf } from '../bytes.ts';
import { fail, type OpenMode } from '../system.ts';
import { BufferedFile, type Buffering } from './buffered.ts';
import { errorMessage } from './errors.ts';
import { format, type Variadic } from './printf.ts';
import type { Imports, Process } from './process.ts';
import { scan } from './scanf.ts';

const [INPUT, OUTPUT, ERRORS] = [1, 2, 3];
const END_OF_FILE = -1;
const NEWLINE = 10;
/** In the order of `_IOFBF`, `_IOLBF` and `_IONBF`. */
const BUFFERINGS: readonly Buffering[] = ['full', 'lines', 'none'];

function modeOf(letters: string): OpenMode {
  const [first, both] = [letters[0], letters.includes('+')];
  if (!/^[rwa]/.test(letters)) fail('EINVAL');
  return {
    reads: first === 'r' || both,
    writes: first !== 'r' || both,
    appends: first === 'a',
    creates: first !== 'r',
    truncates: first === 'w',
    exclusive: letters.includes('x'),
  };
}

/** The handle of a file is one more than its descriptor. */
class OpenFiles {
  private readonly files = new Map<number, BufferedFile>();

  constructor(private readonly c: Process) {
    this.add(INPUT - 1, modeOf('r'));
    this.add(OUTPUT - 1, modeOf('w'));
    this.get(this.add(ERRORS - 1, modeOf('w'))).buffering = 'none';
  }

  get(handle: number): BufferedFile {
    return this.files.get(handle) ?? fail('EBADF');
  }

  add(descriptor: number, mode: OpenMode): number {
    const showPrompt = () => {
      const output = this.files.get(OUTPUT);
      if (output?.buffering === 'lines') output.flush();
    };
    this.files.set(descriptor + 1, new BufferedFile(this.c.descriptors, descriptor, mode, showPrompt));
    return descriptor + 1;
  }

  /** Gives the status of a command. */
  close(handle: number): number {
    const file = this.get(handle);
    const isFlushed = this.tryToFlush(file);
    this.files.delete(handle);
    const status = this.c.descriptors.close(file.descriptor);
    return isFlushed ? status : END_OF_FILE;
  }

  flushAll(): number {
    return [...this.files.values()].map((file) => this.tryToFlush(file)).includes(false) ? END_OF_FILE : 0;
  }

  private tryToFlush(file: BufferedFile): boolean {
    try {
      file.flush();
      return true;
    } catch (cause) {
      this.c.absorb(cause);
      return false;
    }
  }
}

export function stdioFunctions(c: Process): Imports {
  const files = new OpenFiles(c);
  c.exitHandlers.push(() => files.flushAll());
  return { ...opening(c, files), ...reading(c, files), ...writing(c, files), ...printing(c, files) };
}

function opening(c: Process, files: OpenFiles): Imports {
  const { descriptors, system } = c;
  const mode = (letters: number) => modeOf(c.memory.string(letters));
  return {
    ...c.plain(0, {
      fopen: (path, letters) => files.add(descriptors.open(c.memory.string(path), mode(letters)), mode(letters)),
      fdopen: (descriptor, letters) => descriptors.stream(descriptor) && files.add(descriptor, mode(letters)),
      tmpfile: () => files.add(descriptors.add(() => system.files.openTemporary()), modeOf('w+')),
      popen(command, letters) {
        const shell = system.shell ?? fail('EPERM');
        const direction = mode(letters).reads ? 'read' : 'write';
        const start = () => shell.start(c.memory.string(command), direction, c.environment);
        return files.add(descriptors.add(start), mode(letters));
      },
      feof: (file) => files.get(file).hasEnded,
      ferror: (file) => files.get(file).hasFailed,
      clearerr: (file) => void Object.assign(files.get(file), { hasEnded: false, hasFailed: false }),
    }),
    ...c.plain(END_OF_FILE, {
      fclose: (file) => Math.min(files.close(file), 0),
      pclose: (file) => files.close(file),
      fileno: (file) => files.get(file).descriptor,
      fflush: (file) => (file === 0 ? files.flushAll() : files.get(file).flush()),
      fseek: (file, offset, whence) => files.get(file).seek(offset, whence),
      ftell: (file) => files.get(file).tell(),
      rewind: (file) => Object.assign(files.get(file), { hasFailed: false }).seek(0, 0),
      setvbuf: (file, _buffer, kind) => void (files.get(file).buffering = BUFFERINGS[kind] ?? fail('EINVAL')),
      setbuf: (file, buffer) => void (files.get(file).buffering = buffer === 0 ? 'none' : 'full'),
    }),
  };
}

function reading(c: Process, files: OpenFiles): Imports {
  const fgetc = (file: number) => files.get(file).next();
  const fscanf = (file: number, template: number, ...addresses: number[]) =>
    scan(c.memory, files.get(file), c.memory.string(template), addresses);
  return {
    ...c.plain(END_OF_FILE, {
      fgetc,
      getc: fgetc,
      getchar: () => fgetc(INPUT),
      ungetc(byte, file) {
        if ((byte | 0) !== END_OF_FILE) files.get(file).unread(byte & 0xff);
        return byte;
      },
      getline(lineAt, sizeAt, file) {
        const line = stringOf(files.get(file).read(Infinity, NEWLINE));
        if (c.memory.word(lineAt) === 0 || c.memory.word(sizeAt) <= line.length) {
          const grown = c.blocks.reallocate(c.memory.word(lineAt), line.length + 1) || fail('ENOMEM');
          c.memory.putWord(lineAt, grown);
          c.memory.putWord(sizeAt, line.length + 1);
        }
        c.memory.putString(c.memory.word(lineAt), line);
        return line.length || END_OF_FILE;
      },
      fscanf,
      scanf: (...words) => fscanf(INPUT, ...(words as [number])),
      sscanf(text, template, ...addresses) {
        let at = text;
        const input = { peek: () => c.memory.view.getUint8(at) || END_OF_FILE, skip: () => at++ };
        return scan(c.memory, input, c.memory.string(template), addresses);
      },
    }),
    ...c.plain(0, {
      fgets(to, size, file) {
        const line = stringOf(files.get(file).read((size | 0) - 1, NEWLINE));
        return line === '' && size !== 1 ? 0 : c.memory.putString(to, line);
      },
      fread(to, size, count, file) {
        const bytes = files.get(file).read(size * count);
        c.memory.range(to, bytes.length).set(bytes);
        return size && Math.floor(bytes.length / size);
      },
    }),
  };
}

function writing(c: Process, files: OpenFiles): Imports {
  const fputc = (byte: number, file: number) => files.get(file).write(Uint8Array.of(byte)) && byte & 0xff;
  return {
    ...c.plain(END_OF_FILE, {
      fputc,
      putc: fputc,
      putchar: (byte) => fputc(byte, OUTPUT),
      fputs: (text, file) => files.get(file).write(c.memory.string(text)) >= 0,
      puts: (text) => files.get(OUTPUT).write(`${c.memory.string(text)}\n`),
      perror(text) {
        const subject = text === 0 ? '' : c.memory.string(text);
        files.get(ERRORS).write(`${subject && `${subject}: `}${errorMessage(c.memory.int(c.errnoAddress))}\n`);
      },
    }),
    ...c.plain(0, {
      fwrite: (from, size, count, file) => files.get(file).write(c.memory.range(from, size * count)) && count,
    }),
  };
}

function printing(c: Process, files: OpenFiles): Imports {
  function print(template: bigint, values: Variadic, deliver: (text: string) => void): bigint {
    try {
      const text = format(c.memory, c.memory.string(Number(template)), values);
      deliver(text);
      return BigInt(text.length);
    } catch (cause) {
      c.absorb(cause);
      return -1n;
    }
  }
  return {
    printf: (template: bigint, ...values: Variadic) => print(template, values, (text) => files.get(OUTPUT).write(text)),
    fprintf: (file: bigint, template: bigint, ...values: Variadic) =>
      print(template, values, (text) => files.get(Number(file)).write(text)),
    dprintf: (descriptor: bigint, template: bigint, ...values: Variadic) =>
      print(template, values, (text) => c.descriptors.write(Number(descriptor), text)),
    sprintf: (to: bigint, template: bigint, ...values: Variadic) =>
      print(template, values, (text) => c.memory.putString(Number(to), text)),
    snprintf: (to: bigint, size: bigint, template: bigint, ...values: Variadic) =>
      print(template, values, (text) => size && c.memory.putString(Number(to), text.slice(0, Number(size) - 1))),
  };
}
