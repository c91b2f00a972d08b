/**
 * Finds the virtuals that are live into each trace, by following each back from its reads to its writes.
 *
 * A variable that a gate guards seems to be live along paths on which it is never set. The search gives up where
 * no write can have come before, and a root is cleared there so that the collector finds no rubbish in it.
 *
 * Inside a loop such variables still seem to be live all the way round, which in a huge function would make both
 * this search and the stack maps quadratic. So only a few virtuals may have long lives. Any others are *resident*:
 * they keep their slots throughout, and one entry of a stack map lists them all.
 */
import { NONE } from '../code.ts';
import { extend, type Survey } from './survey.ts';
import type { Virtual } from './virtual.ts';

/** In traces. */
const LONG_LIFE = 64;
/** In statements. A single trace may be as long as the whole function. */
const LONG_SPAN = 2000;
const MOST_LONG_LIVES = 48;

export class Lives {
  readonly residents: Virtual[] = [];
  /** By trace. Those that are live into the first have no value yet. */
  readonly liveIn: (Virtual[] | undefined)[];
  /** By the id of a block, the roots to clear at its end. */
  readonly cleared: (Virtual[] | undefined)[];
  /** These are by trace. The marks hold the number of the virtual that is being followed. */
  private readonly floors: Int32Array;
  private readonly reached: Int32Array;
  private readonly written: Int32Array;
  private readonly writtenAt: Int32Array;
  private readonly work: number[] = [];
  private longLives = 0;

  constructor(private readonly survey: Survey) {
    const count = survey.heads.length;
    this.liveIn = new Array<undefined>(count);
    this.cleared = new Array<undefined>(survey.ends.length);
    this.floors = findFloors(survey);
    this.reached = new Int32Array(count);
    this.written = new Int32Array(count);
    this.writtenAt = new Int32Array(count);
    const { accessed } = survey;
    for (let at = 0; at < accessed.length; at++) this.follow(accessed[at], at + 1);
  }

  private follow(virtual: Virtual, mark: number): void {
    const { reached, written, writtenAt, work } = this;
    const { heads, traces, ends, traceAt } = this.survey;
    const accesses = virtual.accesses ?? [];
    for (let at = 0; at < accesses.length; at++) {
      const entry = accesses[at];
      if (entry >= 0) {
        reached[traceAt[entry]] = mark;
        work.push(traceAt[entry]);
      } else {
        written[traceAt[~entry]] = mark;
        writtenAt[traceAt[~entry]] = ~entry;
      }
    }
    const first = accesses[accesses.length - 1];
    const start = first < 0 ? ~first : first;
    const resides = virtual.isRoot && virtual.last - start > LONG_SPAN && ++this.longLives > MOST_LONG_LIVES;
    if (work.length === 0 && !resides) return;
    virtual.shared = true;
    if (virtual.tag) virtual.tag.shared = true;
    if (resides) return this.settle(virtual);
    const floor = this.floors[traceAt[start]];
    let { last } = virtual;
    const live: number[] = [];
    const cleared: number[] = [];
    for (let trace = work.pop(); trace !== undefined; trace = work.pop()) {
      if (live.push(trace) === LONG_LIFE && ++this.longLives > MOST_LONG_LIVES) return this.settle(virtual);
      const { predecessors } = heads[trace];
      for (let edge = 0; edge < predecessors.length; edge++) {
        const { id } = predecessors[edge];
        const from = traces[id];
        if (from === NONE) continue;
        if (last < ends[id]) last = ends[id];
        if (reached[from] === mark || (written[from] === mark && writtenAt[from] < ends[id])) continue;
        if (from >= floor) {
          reached[from] = mark;
          work.push(from);
        } else if (virtual.isRoot) {
          cleared.push(id);
        }
      }
    }
    extend(virtual, last);
    for (let at = 0; at < live.length; at++) (this.liveIn[live[at]] ??= []).push(virtual);
    for (let at = 0; at < cleared.length; at++) (this.cleared[cleared[at]] ??= []).push(virtual);
  }

  private settle(virtual: Virtual): void {
    this.work.length = 0;
    this.residents.push(virtual);
    extend(virtual, this.survey.traceAt.length);
  }
}

/** By trace, one before which control never goes once it has come as far. */
function findFloors({ heads, blocks, traces }: Survey): Int32Array {
  const floors = new Int32Array(heads.length);
  let lowest = heads.length;
  for (let at = blocks.length - 1; at >= 0; at--) {
    const { id, successors } = blocks[at];
    lowest = Math.min(lowest, traces[id]);
    for (let edge = 0; edge < successors.length; edge++) lowest = Math.min(lowest, traces[successors[edge].id]);
    floors[traces[id]] = lowest;
  }
  for (let trace = 0; trace < floors.length; trace++) floors[trace] = floors[floors[trace]];
  return floors;
}
