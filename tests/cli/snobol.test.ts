import { describe, expect, it } from 'vitest';
import { success, Workspace } from './workspace.ts';

const FILES = {
  head: 'COPY OUTPUT = "<" INPUT ">" :S(COPY)\n',
  tail: 'END\n',
  data: 'one\n',
  'host.sbl': ' OUTPUT = HOST(0) "," HOST(2, HOST(3))\nEND\n',
  'type.sno': ' OUTPUT = DATATYPE(1)\nEND\n',
};

describe('finds the program and its data', () => {
  it.each([
    'cat head tail data | thaw snobol4 -b',
    'cat head tail data > all; echo other | thaw snobol4 -br all',
    'cat head tail head > all; thaw snobol4 -d 10m -P64k all < data',
    `cat head tail data | tr '\\n' '\\r' | thaw snobol4`,
    'cat head tail | iconv -t UTF-16 > ALL.SPT; thaw spitbol ALL unread < data',
    'thaw snobol4 -r -M head tail data',
    'thaw snobol4 -L head tail < data',
    'thaw spitbol -s4mb head tail unread < data',
    'cat tail data | thaw spitbol head -',
    'ln -s "$(command -v thaw)" spitbol; cat head tail data > all.sbl; ./spitbol -r all',
    `mkdir lib; mv head lib; printf "%s\\n" "-INCLUDE 'head'" END > p.sno; SNOPATH=lib thaw p.sno < data`,
  ])('%s', async (line) => expect(await new Workspace(FILES).shell(line)).toEqual(success('<one>\n')));
});

it.each([
  ['thaw snobol4 -u one host.sbl a; thaw snobol4 -u two host.sbl b', 'one,a\ntwo,b\n'],
  ['thaw snobol4 -buthree host.sbl c', 'three,c\n'],
  ['thaw snobol4 host.sbl a b; thaw spitbol -u one host a b', 'a b,a\none,a\n'],
  ['thaw type.sno; thaw --dialect spitbol type.sno; thaw spitbol type.sno', 'INTEGER\ninteger\ninteger\n'],
  ['thaw snobol4 -n type.sno', ''],
  ['echo END | thaw snobol4 -r -M head /dev/stdin', ''],
  ['printf " INPUT(.IN, 3); OUTPUT = IN\\nEND\\n" > p; thaw spitbol -3=data p', 'one\n'],
  ['SNOPATH=b:c thaw snobol4 -Ia -z', 'a:b:c\n'],
])('obeys %s', async (line, output) => expect(await new Workspace(FILES).shell(line)).toEqual(success(output)));

it.each([
  ['thaw snobol4 -s type.sno', 0, 'warning: -s is not supported and is ignored'],
  ['printf " &CODE = 3 :(END)\\n (\\nEND\\n" | thaw snobol4 -k', 3, '(standard input):2:3: warning: Erroneous'],
  ['thaw spitbol -y type.sno', 2, '-y is not supported'],
  ['thaw snobol4 -q type.sno', 2, "there is no option '-q'"],
  ['thaw snobol4 -I', 2, '-I needs a value'],
  ['thaw snobol4 head < tail', 1, 'Missing END statement'],
])('complains of %s', async (line, status, message) => {
  expect(await new Workspace(FILES).shell(line)).toMatchObject({ status, errors: expect.stringContaining(message) });
});
