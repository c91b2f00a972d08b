/**
 * When a profile takes its samples. The program polls as it leaves each line, so a sample charges the time since the
 * last one to the line that has just run and to the calls under way.
 *
 * With the timer, a signal counts ticks of processor time and a poll only tests for one. WebAssembly has no signals.
 * There each poll takes from a budget what the code after it is expected to cost, and the poll that exhausts the budget
 * has that code timed. So code is sampled in proportion to its cost, and each sample corrects the expectation.
 */
import { isCollecting } from '../heap/collector.ts';
import { statistics } from '../heap/statistics.ts';
import { clockNanoseconds, processorNanoseconds } from '../io/system.ts';
import { addressOfCode, callerFrame, load64, stackBytes, store64, symbolAddress, unlikely } from '../machine.ts';
import type { Address, i32, i64 } from '../machine.ts';
import { runAtExit } from '../start/exit.ts';
import { chargeStack, reportProfile } from './profile.ts';

/** @c signal */
declare function signal(number: i64, handler: Address): Address;
/** @c setitimer */
declare function setitimer(which: i64, times: Address, old: Address): i32;

/** It counts only while the program runs, so it interrupts no wait. */
const PROFILING_TIMER = 2;
const PROFILING_SIGNAL = 27;

const TIMER_NANOSECONDS = 1000000;
const COUNTER_NANOSECONDS = 200000;
/** A sample walks the whole stack, so a deep one is sampled less often. */
const NANOSECONDS_FOR_FRAME = 200;

let usesTimer = false;
/** When the last sample ended. */
let sampledAt = 0;

let ticks = 0;
let collectorTicks = 0;
let interval = 0;

export function startTimer(): void {
  usesTimer = true;
  runAtExit(endProfile);
  signal(PROFILING_SIGNAL, addressOfCode(tick));
  setTimer(TIMER_NANOSECONDS);
  sampledAt = processorNanoseconds();
}

/** @entry */
function tick(): void {
  ticks++;
  if (isCollecting) collectorTicks++;
}

function setTimer(nanoseconds: i64): void {
  if (nanoseconds === interval) return;
  interval = nanoseconds;
  const times = stackBytes(32);
  for (let at = times; at < times + 32; at += 16) {
    store64(at, nanoseconds / 1000000000);
    store64(at + 8, (nanoseconds % 1000000000) / 1000);
  }
  setitimer(PROFILING_TIMER, times, 0);
}

/** @inline */
export function pollTimer(): void {
  if (unlikely(ticks !== 0)) sampleTicks();
}

/** @cold */
function sampleTicks(): void {
  setTimer(Math.max(TIMER_NANOSECONDS, NANOSECONDS_FOR_FRAME * chargeTicks(callerFrame())));
  ticks = 0;
  collectorTicks = 0;
  sampledAt = processorNanoseconds();
}

function chargeTicks(frame: Address): i64 {
  const elapsed = processorNanoseconds() - sampledAt;
  return chargeStack(frame, elapsed, (elapsed / Math.max(ticks, 1)) * collectorTicks);
}

/** Code that has never been timed is expected to cost this much, so that it is timed when it first runs. */
const MOST_COST = 4 * COUNTER_NANOSECONDS;
const LEAST_COST = 2;
const NO_POLL = -1;

let budget = 0;
/** The poll whose code is being timed, and since when. */
let timedPoll = NO_POLL;
let timedSince = 0;
/** The least that any code has taken, which is about what timing it costs. */
let overhead = MOST_COST;
let collectedBefore = 0;

export function startCounter(): void {
  runAtExit(endProfile);
  sampledAt = clockNanoseconds();
}

/** How far below the most the expected cost of a poll's code is. @inline */
function savingOf(poll: i64): Address {
  return symbolAddress('program.profile.savings') + 8 * poll;
}

/** @inline */
export function pollCounter(poll: i64): void {
  budget -= MOST_COST - load64(savingOf(poll));
  if (unlikely(budget < 0)) sampleCost(poll);
}

/** @cold */
function sampleCost(poll: i64): void {
  if (timedPoll !== NO_POLL) {
    const now = clockNanoseconds();
    expectCost(timedPoll, Math.max(now - timedSince, 0));
    const period = Math.max(COUNTER_NANOSECONDS, NANOSECONDS_FOR_FRAME * chargeElapsed(callerFrame(), now));
    // A period that varies cannot fall into step with a loop.
    budget = (period >> 1) + ((now * 7919 + sampledAt) >>> 1) % period - (MOST_COST - load64(savingOf(poll)));
    timedPoll = NO_POLL;
    sampledAt = clockNanoseconds();
    if (budget >= 0) return;
  }
  timedPoll = poll;
  timedSince = clockNanoseconds();
}

function expectCost(poll: i64, measured: i64): void {
  overhead = Math.min(overhead, measured);
  const cost = Math.min(Math.max(measured - overhead, LEAST_COST), MOST_COST);
  store64(savingOf(poll), (load64(savingOf(poll)) + MOST_COST - cost + 1) >> 1);
}

function chargeElapsed(frame: Address, now: i64): i64 {
  const elapsed = Math.max(now - sampledAt, 0);
  const collecting = Math.min(statistics.nanoseconds - collectedBefore, elapsed);
  collectedBefore = statistics.nanoseconds;
  return chargeStack(frame, elapsed, collecting);
}

/** The line that ends the program has had no poll. */
export function endProfile(): void {
  if (!usesTimer) chargeElapsed(callerFrame(), clockNanoseconds());
  else if (ticks !== 0) chargeTicks(callerFrame());
  reportProfile(usesTimer ? 'processor' : 'elapsed');
}
