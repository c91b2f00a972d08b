/** `<time.h>`: clocks, sleeping and the calendar, in the engine's time zone. */
import type { Imports, Process } from './process.ts';

const CLOCKS = { real: 0, process: 2, thread: 3 };
/** Nine integers come first: second, minute, hour, day, month, year, weekday, day of the year and summer time. */
const TM = { bytes: 56, fields: 9, offsetOffset: 40, zoneOffset: 48 };
const DAY_MILLISECONDS = 86_400_000;

const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS = [
  'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November',
  'December',
];
const COMPOSITES: Readonly<Record<string, string>> = {
  c: '%a %b %e %T %Y', D: '%m/%d/%y', F: '%Y-%m-%d', R: '%H:%M', T: '%H:%M:%S', x: '%D', X: '%T',
};

export function timeFunctions(c: Process): Imports {
  return { ...clocks(c), ...calendar(c) };
}

function clocks(c: Process): Imports {
  const { system } = c;
  function putTime(address: number, milliseconds: number, partsInSecond: number): void {
    c.memory.putWord(address, Math.floor(milliseconds / 1000));
    c.memory.putWord(address + 8, Math.floor(((milliseconds % 1000) / 1000) * partsInSecond));
  }
  function read(clock: number): number {
    if (clock === CLOCKS.process || clock === CLOCKS.thread) return system.processorMilliseconds();
    return performance.now() + (clock === CLOCKS.real ? performance.timeOrigin : 0);
  }
  return c.plain(-1, {
    clock_gettime: (clock, time) => putTime(time, read(clock), 1e9),
    gettimeofday: (time) => putTime(time, read(CLOCKS.real), 1e6),
    clock: () => Math.floor(read(CLOCKS.process) * 1000),
    time(address) {
      const seconds = Math.floor(read(CLOCKS.real) / 1000);
      if (address !== 0) c.memory.putWord(address, seconds);
      return seconds;
    },
    nanosleep: (time) => system.sleep(c.memory.word(time) * 1000 + c.memory.word(time + 8) / 1e6),
    usleep: (microseconds) => system.sleep(microseconds / 1000),
    sleep: (seconds) => system.sleep(seconds * 1000),
  });
}

function calendar(c: Process): Imports {
  let shared = 0;
  const sharedFields = () => (shared ||= c.reserve(TM.bytes));
  const fieldsAt = (address: number) => Array.from({ length: TM.fields }, (_, at) => c.memory.int(address + 4 * at));

  function split(milliseconds: number, isLocal: boolean, address: number): number {
    const minutesWest = (date: Date) => (isLocal ? date.getTimezoneOffset() : 0);
    const west = minutesWest(new Date(milliseconds));
    const date = new Date(milliseconds - west * 60_000);
    const year = date.getUTCFullYear();
    const isSummer = west < Math.max(minutesWest(new Date(year, 0)), minutesWest(new Date(year, 6)));
    [
      date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours(), date.getUTCDate(), date.getUTCMonth(),
      year - 1900, date.getUTCDay(), (date.getTime() - Date.UTC(year, 0)) / DAY_MILLISECONDS, Number(isSummer),
    ].forEach((field, at) => c.memory.putInt(address + 4 * at, field));
    c.memory.putWord(address + TM.offsetOffset, -west * 60);
    c.memory.putWord(address + TM.zoneOffset, 0);
    return address;
  }
  const splitter = (isLocal: boolean) => (time: number, address = sharedFields()) =>
    split(c.memory.word(time) * 1000, isLocal, address);
  const [localtime, gmtime] = [splitter(true), splitter(false)];
  const spell = (template: string, address: number) =>
    spellTime(template, fieldsAt(address), c.memory.word(address + TM.offsetOffset));
  const asctime = (address: number) => c.constant(spell('%c\n', address));

  return {
    ...c.plain(0, {
      localtime, localtime_r: localtime, gmtime, gmtime_r: gmtime, asctime,
      ctime: (time) => asctime(localtime(time)),
      mktime(address) {
        const [second, minute, hour, day, month, year] = fieldsAt(address);
        const milliseconds = new Date(year + 1900, month, day, hour, minute, second).getTime();
        return Number.isNaN(milliseconds) ? -1 : split(milliseconds, true, address) && milliseconds / 1000;
      },
      strftime(to, size, template, address) {
        const text = spell(c.memory.string(template), address);
        return text.length < size && c.memory.putString(to, text) && text.length;
      },
    }),
    difftime: (later: bigint, earlier: bigint) => Number(later - earlier),
  };
}

function spellTime(template: string, fields: readonly number[], secondsEast: number): string {
  const [second, minute, hour, day, month, year, weekday, dayOfYear] = fields;
  const digits = (value: number, width = 2, filler = '0') => String(value).padStart(width, filler);
  const east = Math.trunc(Math.abs(secondsEast) / 60);
  const zone = (secondsEast < 0 ? '-' : '+') + digits(Math.floor(east / 60)) + digits(east % 60);
  const parts: Readonly<Record<string, string | number | undefined>> = {
    a: WEEKDAYS[weekday]?.slice(0, 3), A: WEEKDAYS[weekday], b: MONTHS[month]?.slice(0, 3), B: MONTHS[month],
    d: digits(day), e: digits(day, 2, ' '), H: digits(hour), I: digits(hour % 12 || 12), j: digits(dayOfYear + 1, 3),
    m: digits(month + 1), M: digits(minute), n: '\n', p: hour < 12 ? 'AM' : 'PM', S: digits(second), t: '\t',
    u: weekday || 7, w: weekday, y: digits((year + 1900) % 100), Y: year + 1900, z: zone,
    Z: secondsEast === 0 ? 'UTC' : zone, '%': '%',
  };
  return template.replace(/%(.)/g, (whole, letter: string) =>
    (letter in COMPOSITES ? spellTime(COMPOSITES[letter], fields, secondsEast) : String(parts[letter] ?? whole)));
}
