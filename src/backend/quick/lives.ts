/**
 * Finds the virtuals that are live into each trace, by following each back from its reads to its writes.
 *
 * A variable that a gate guards seems to be live along paths on which it is never set. The search gives up where
 * no write can have come before, and a root is cleared there so that the collector finds no rubbish in it.
 */
import { NONE } from '../code.ts';
import { extend, type Survey } from './survey.ts';
import type { Virtual } from './virtual.ts';

export class Lives {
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
    if (work.length === 0) return;
    virtual.shared = true;
    if (virtual.tag) virtual.tag.shared = true;
    const first = accesses[accesses.length - 1];
    const floor = this.floors[traceAt[first < 0 ? ~first : first]];
    let { last } = virtual;
    for (let trace = work.pop(); trace !== undefined; trace = work.pop()) {
      (this.liveIn[trace] ??= []).push(virtual);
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
          (this.cleared[id] ??= []).push(virtual);
        }
      }
    }
    extend(virtual, last);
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
