/**
 * Each line that should have a warning names it in a last word, as in `?unset-variable`, which is cut off before the
 * program is checked. After a colon may follow a word that the message must hold. No other line may have a warning.
 */
import { expect, it } from 'vitest';
import type { WarningLevels } from '../../src/source/warnings.ts';
import { findingsIn } from './diagnosis.ts';

const MARK = /\s+\?([a-z-]+)(?::(\S+))?$/;

async function expectMarked(extension: string, marked: string, levels?: WarningLevels): Promise<void> {
  const lines = marked.split('\n');
  const expected = lines.flatMap((line, index) => {
    const [, code, word = ''] = MARK.exec(line) ?? [];
    return code ? [[index + 1, code, expect.stringContaining(word)]] : [];
  });
  const text = lines.map((line) => line.replace(MARK, '')).join('\n');
  const found = await findingsIn(`program.${extension}`, text, levels);
  expect(found.map(({ line, code, message }) => [line, code, message])).toEqual(expected);
}

it('finds the names that nothing sets in Icon', () => expectMarked('icn', String.raw`
global limit, debug, shared, lost
procedure main(args)
  local declared, helper
  total := 0
  write(totl)                       ?unset-variable:'total'
  write(totl)
  wirte(total)                      ?undefined-function:'write'
  write(declared)                   ?unset-variable
  helper()                          ?unset-variable:hides
  write(lost)                       ?unset-variable
  if \debug then write(shared)
  /cache := table()
  (if *args > 0 then left else right) := 1
  write(*cache, left, right, limit)
  slot() := 2
end
procedure slot(); shared := 1; return limit; end
procedure helper(); end`));

it('finds code that never runs in Icon', () => expectMarked('icn', `
procedure main(args)
  every word := !args do {
    if word == "-" then next else break
    write(word)                     ?unreachable-code
  }
  repeat { every !args do break; if *args = 0 then break }
  stop(args[1])
  write("stop fails if its argument does")
  repeat every !args do break
  write(1)                          ?unreachable-code
  write(2)
end
procedure half(n)
  return
    n / 2                           ?unreachable-code:same
end
procedure safe()
  stop("no")
  fail
end`));

it('finds failures that drop an effect in Icon', () => expectMarked('icn', String.raw`
procedure main(args)
  name := args[1]                   ?dropped-assignment:missing
  file := open(name)                ?dropped-assignment:opened
  line := read(file) | stop("empty")
  at := find(":", line)             ?dropped-assignment:found
  count := integer(line[1:at])
  width := 80
  width := integer(getenv("COLUMNS"))
  home := getenv("HOME")
  write(\home, count, width)
  write("at ", upto(' ', line))     ?dropped-write
  write("sign ", sign(at))          ?dropped-write:sign()
  write(read(file))
  line ? (word := tab(many(&letters)))
  if next_ := read(file) then write(word, next_)
end
procedure sign(n); if n = 0 then fail; return n / abs(n); end`));

it('finds every untested failure on request', () => expectMarked('icn', String.raw`
procedure f(items, most)
  write(items[2])                   ?untested-failure
  most := most < *items
  first := \items[1]
  write(most, first)
end`, { 'untested-failure': 'warning' }));

it('finds generators that are never resumed', () => expectMarked('icn', `
procedure main(args)
  write(1 to 3)                     ?unresumed-generator
  write(!args)                      ?unresumed-generator
  write(evens())                    ?unresumed-generator
  while word := !args do write(word)  ?unresumed-generator:afresh
  name := word | "none"             ?unresumed-generator:\\word
  every write(1 to 3, !args, evens())
  write(!args \\ 1)
  if (1 to 9) = *args then write(name)
  if word == ("a" | "b") then write(!args == "x")
  case word of { "a" | "b": write() }
  work := set(args)
  while word := !work do delete(work, word)
  return !args
end
procedure evens(); suspend seq(0, 2); end`));

it('finds what types and constants doom in Icon', () => expectMarked('icn', String.raw`
record point(x, y)
record circle(radius)
procedure main(args)
  count +:= 1                       ?always-error:&null
  items := [1, 2]
  write(items + 1)                  ?always-error:list
  put(name(), 1)                    ?always-error:string
  here := point(1, 2)
  write(here.radius)                ?always-error:point
  write(here.raduis)                ?always-error:'radius'
  word := "abc"
  write(word * 2)                   ?always-error:number
  write(*args / 0)                  ?always-error:zero
  1 + 2 := 3                        ?always-error:value
  if word[7] then write()           ?always-fails
  if type(args) == "piont" then write()  ?always-fails:'point'
  every write(9 to 1)               ?always-fails:by
  if *args === "0" then write()     ?always-fails
  if integer(table()) then write()  ?always-fails
  if 1 > 2 then write()             ?always-fails
  every !items := *!args
  show("text")
  optional()
end
procedure name(); return "x"; end
procedure show(x); if type(x) == "list" then put(x, 1); end
procedure optional(n); if \n then write(n + 1); end
procedure uncalled(x); y := 1; if x then y := x; put(y, 1); end`));

it('takes an Icon library to be used in any way', () => expectMarked('icn', `
global settings
procedure get_(key_); return settings[key_].value; end
procedure byName(); variable("x") := 1; return x; end
procedure broken(); return [] || "x"; end  ?always-error`));

it.each(['sno', 'sbl'])('finds the faults of SNOBOL4 in .%s', (extension) => expectMarked(extension, `
        define('twice(n)')
        define('thrice(n)')         :(start)
twice   twice = 2 * n               :(return)
start   count = 1
        output = cuont              ?unset-variable:'count'
        output = twise(count)       ?undefined-function:'twice'
        output = thrice(null)
        line = input                ?dropped-assignment
        output = 'got ' input       ?dropped-write
        line = input                :f(error)
        line arb . head ' ' rem $ tail @at
        $('k' head) = tail at k1
        count = gt(count, 1) count
        count = count / 0           ?always-error:zero
        count = eq(line, 'yes')     ?always-error:IDENT
        count = &anchr              ?always-error:'anchor'
        &alphabet = 'x'             ?always-error:protected
        line span('')               ?always-error
        ident('a', 'b')             ?always-fails
        lt(count, 9)                :s(agian)f(done)  ?undefined-label:'again'
        output = 'lost'             ?unreachable-code
again   output = 'again'
done    count = 0
thrice  thrice = 3 * n              :(return)  ?always-error:function
end`));

it('trusts the strings of a SNOBOL4 program that builds code', () => expectMarked('sno', `
        CODE('MADE X = 1 :(BACK)')
        EVAL("DEFINE('F()')")       :(MADE)
BACK    OUTPUT = X F()              :F(NEVER)  ?undefined-label
END`));

it('finds the faults of Snocone', () => expectMarked('sc', `
procedure double(n) {
  return 2 * n
  output = "late"                   ?unreachable-code
}
total = 0
while (line = input) total = total + duble(line)  ?undefined-function:'double'
if (total > 9) { output = "many"; goto finish } else goto finsh  ?undefined-label:'finish'
finish: output = totl               ?unset-variable:'total'`));

it('finds the faults of sno', () => expectMarked('sno3', `
define twice(n)
        twice = n n                 /(return)
start   line = syspit               ?dropped-assignment
        line = syspit               /f(end)
        syspot = lien               ?unset-variable:'line'
        syspot = line + 1           ?unset-variable:"1"
        syspot = twise(line)        ?undefined-function:'twice'
        syspot = twice(line, line)  ?always-error
        syspot = line * "x"         ?always-error
        "abc" "b"                   ?always-fails
        line *head* " "             /(strat)  ?undefined-label:'start'
        syspot = head               ?unreachable-code
end     syspot = ""`));

it('finds the faults of Summer', () => expectMarked('sm', `
class pair(left) begin fetch left; end pair;
proc half(n) (
  return(n / 2);
  put(n)                            ?unreachable-code
);
program p() (
  var total, count, a, b, cell := pair(1);
  [a, b] := [1, 2];
  for count in [a, b] do put(half(count)) od;
  put(total);                       ?unset-variable
  put(cell.lfet);                   ?always-error:'left'
  cell.left := 2;                   ?always-error:store
  put('abc'.revrse());              ?undefined-function:'reverse'
  put(a / 0);                       ?always-error
  if 1 > 2 then put(a) fi           ?always-fails
)`));

it('finds the faults of Y', () => expectMarked('y', `
module m
  int total, given[4]
  fill(array)
    int array[]
    array[9] = 1
  end
  int main()
    int n, never
    fill(given)
    n = given[1] + never            ?unset-variable
    n = total                       ?unset-variable
    n = given[0]                    ?always-error
    n = n % 0                       ?always-error
    repeat if (n > 0) break
    if (n) return(1) else return(2)
    n = 3                           ?unreachable-code
  end
end`));

it('finds the faults of C--', () => expectMarked('cmm', `
f(bits64 n) {
  bits64 sum, never;
  sum = n + never;                  ?unset-variable
  sum = sum / 0;                    ?always-error
  goto done;
  sum = 1;                          ?unreachable-code
done:
  return (sum);
}`));
