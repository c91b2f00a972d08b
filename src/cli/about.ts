/** The texts of `--help` and `--version`. */
import { join } from 'node:path';
import { STAGES, TARGETS } from '../driver/options.ts';
import { ownTarget } from './machine.ts';

export const THAW_HELP = `Usage:
  thaw [run] [options] FILE [arguments]   compile, cache and run
  thaw build [options] FILE... [-o OUT]   write an executable
  thaw check [options] FILE...            report errors and warnings
  thaw icont [options] FILE...            translate and link with the options of icont
  thaw snobol4 [options] FILE [arguments] run with the options of CSNOBOL4
  thaw spitbol [options] FILE [arguments] run with the options of SPITBOL
  thaw lsp                                serve an editor, by the Language Server Protocol
  thaw playground [--port N | -o DIR]     serve the playground to a browser on this machine

When a program is run, every word after FILE is the program's own.

Options:
  -O0, -O2          compile quickly, or optimize; by default a build is optimized, and so is
                    a run of a program that is small or has run for long before
  -I DIR            look in DIR for linked and included files
  -o OUT            where to write the executable, or the text of --emit
  -c                with build: write an object file for a C compiler to link (C-- only)
  --lang NAME       icon (.icn), sno (.sno3), snobol4 (.sno), spitbol (.sbl, .spt), snocone (.sc),
                    summer (.sm), y (.y) or cmm (.cmm); by default the file's extension tells
  --dialect NAME    snobol4 or spitbol: which to follow where the two disagree
  --target NAME     ${TARGETS.join(', ')}; by default this machine, or wasm if it is none of those
  --profile         the program reports its time by procedure and line, on standard error
  --emit STAGE      print the program as ${STAGES.join(', ')}, and stop
  -h, --help        print this text
  --version         print the version, this machine's target, and where the cache and the manual are

Options of check:
  --json            print the errors and warnings as JSON on standard output
  -WNAME, -Wno-NAME turn a warning on or off; NAME may be 'all'
  -Werror[=NAME]    make every warning, or this one, an error

Options for work on the compiler:
  --registers N     allocate at most N registers of each class
  --without PASS    leave out one pass of -O2; may be repeated
  --time-passes     report the time of each pass on standard error
  --verify          check the intermediate code after every pass

Examples:
  thaw words.icn < book.txt               run an Icon program
  thaw build roman.sno                    write the executable ./roman
  thaw build --target wasm roman.sno      write one file that Node runs on any system

IPATH and LPATH (Icon) and SNOPATH (SNOBOL4) list more folders to search. See also: man thaw
`;

export const SNO_HELP = `Usage: sno [file]

Reads a Snobol III program from the file and then from standard input, through the statement
labelled 'end', and runs it. What follows that statement is data for syspit.
`;

/** Programs should read only the first line. */
export function versionText(version: string, packageFolder: string, cacheFolder: string | undefined): string {
  const own = ownTarget();
  return `thaw ${version}
targets:  ${TARGETS.map((target) => (target === own ? `${target} (this machine)` : target)).join(', ')}
node:     ${process.version} on ${process.platform} ${process.arch}
cache:    ${cacheFolder ?? 'none'}
manual:   ${join(packageFolder, 'docs')}
examples: ${join(packageFolder, 'examples')}
`;
}
