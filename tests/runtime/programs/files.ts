/** Files, pipes and directories, in the current directory, which starts empty. */
import { APPENDING, CREATING, PIPE, READABLE, WRITABLE } from '../../../runtime/io/file.ts';
import type { File } from '../../../runtime/io/file.ts';
import { FROM_END, FROM_START, readBytes, readLine, seekFile, tellFile } from '../../../runtime/io/input.ts';
import { closeFile, openFile } from '../../../runtime/io/open.ts';
import { writeLine, writeString } from '../../../runtime/io/output.ts';
import {
  changeDirectory, environmentVariable, exitCodeOf, removeFile, renameFile, runCommand,
} from '../../../runtime/io/system.ts';
import type { i64 } from '../../../runtime/machine.ts';
import { abandonProgram } from '../../../runtime/start/exit.ts';
import { check, isText, say } from './checks.ts';

function opened(name: string, mode: i64): File {
  const file = openFile(name, mode);
  if (file === undefined) abandonProgram(`cannot open ${name}`);
  return file;
}

function readingAndWriting(): void {
  const file = opened('data', READABLE | WRITABLE | CREATING);
  writeString(file, 'one\ntwo\nthree');
  check(tellFile(file) === 13 && seekFile(file, 0, FROM_START), 'tell and seek');
  check(isText(readLine(file), 'one') && tellFile(file) === 4, 'the position after a line');
  writeString(file, 'TWO');
  check(isText(readLine(file), '') && isText(readBytes(file, 2), 'th'), 'reading after writing');
  check(isText(readBytes(file, 1000000000), 'ree') && readBytes(file, 1) === undefined, 'the last bytes');
  check(seekFile(file, -9, FROM_END) && isText(readLine(file), 'TWO'), 'from the end');
  check(closeFile(file) === 0 && closeFile(file) === 0, 'closing twice');
  check(!writeString(file, 'x') && readLine(file) === undefined, 'a closed file');
  const log = opened('data', WRITABLE | APPENDING);
  writeLine(log, '!');
  check(tellFile(log) === 15, 'the position when appending');
  runCommand('cat data');
}

function names(): void {
  check(openFile('missing', READABLE) === undefined && openFile('data\x00x', READABLE) === undefined, 'bad names');
  check(runCommand('mkdir folder') === 0 && renameFile('data', 'folder/moved') && changeDirectory('folder'), 'rename');
  const directory = opened('.', READABLE);
  let letters = 0;
  for (let name = readLine(directory); name !== undefined; name = readLine(directory)) letters += name.length;
  check(letters === '...moved'.length && closeFile(directory) === 0, 'the entries of a directory');
  check(removeFile('moved') && !removeFile('moved') && !changeDirectory('missing'), 'remove');
  check(environmentVariable('PATH') !== undefined && environmentVariable('NO SUCH') === undefined, 'the environment');
}

function pipes(): void {
  const source = opened('echo from a pipe; exit 3', READABLE | PIPE);
  check(isText(readLine(source), 'from a pipe') && tellFile(source) === -1, 'reading a pipe');
  say(`status ${exitCodeOf(closeFile(source))}`);
  // This one is left open: the program waits for it at exit.
  writeString(opened('sort', WRITABLE | PIPE), 'b\na\n');
  writeString(opened('unclosed', WRITABLE | CREATING), 'flushed at exit');
}

export function testFiles(): void {
  say('first');
  readingAndWriting();
  names();
  pipes();
}
