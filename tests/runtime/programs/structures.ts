/** Lists, tables, sets and sorting, against plain arrays. */
import type { i64, Value } from '../../../runtime/machine.ts';
import { Values, Words } from '../../../runtime/values/arrays.ts';
import { compareStrings } from '../../../runtime/values/comparison.ts';
import { csetFromString } from '../../../runtime/values/csets.ts';
import { cellAt, entryNumbered } from '../../../runtime/values/dictionary.ts';
import { LargeInteger } from '../../../runtime/values/large.ts';
import {
  concatenateLists, emptyList, filledList, listAt, listElement, listGet, listPlace, listPull, listPush, listPut,
  listSection, listStoreAt,
} from '../../../runtime/values/lists.ts';
import {
  newSet, setDelete, setDifference, setHas, setInsert, setIntersection, setMembers, setSize, setUnion,
} from '../../../runtime/values/sets.ts';
import { sortPairs, sortValues } from '../../../runtime/values/sort.ts';
import {
  copyTable, newTable, tableDelete, tableEnter, tableGet, tableHas, tableKeys, tablePut, tableSize, tableValueAt,
} from '../../../runtime/values/tables.ts';
import { check, isNumber, isText, random, say } from './checks.ts';

const STEPS = 6000;

function deque(): void {
  const list = emptyList();
  const model = new Words(2 * STEPS);
  let first = STEPS;
  let end = STEPS;
  for (let step = 0; step < STEPS; step++) {
    const choice = random(step % 2000 < 1000 ? 5 : 9);
    if (choice < 2) {
      listPut(list, `${step}`);
      model[end++] = step;
    } else if (choice < 4) {
      listPush(list, `${step}`);
      model[--first] = step;
    } else if (first === end) {
      check(listGet(list) === undefined && listPull(list) === undefined, 'an empty list gives nothing');
    } else if (choice % 2 === 0) {
      check(isText(listGet(list), `${model[first++]}`), 'get');
    } else {
      check(isText(listPull(list), `${model[--end]}`), 'pull');
    }
    check(list.size === end - first, 'size');
    const index = random(list.size + 1);
    check(index === list.size || isText(listElement(list, index), `${model[first + index]}`), 'element');
  }
}

function places(): void {
  const list = filledList(3, 7);
  const place = listPlace(list, 1);
  for (let count = 0; count < 100; count++) {
    listPush(list, 1);
    listPut(list, 2);
  }
  listGet(list);
  listStoreAt(list, place, 'moved');
  check(isText(listElement(list, 100), 'moved') && isText(listAt(list, place), 'moved'), 'a place outlasts growth');
  for (let count = 0; count < 20000; count++) {
    listPut(list, count);
    listGet(list);
  }
  check(list.storage.length < 4 * list.size, 'a queue stays small');
  listStoreAt(list, place, 'lost');
  check(listAt(list, place) === null, 'a place outside the storage');
  const joined = concatenateLists(listSection(list, 200, 202), listSection(list, 0, 0));
  check(joined.size === 2 && isNumber(listElement(joined, 1), 19999), 'sections');
}

function large(limb: i64): LargeInteger {
  const integer = new LargeInteger(2, 1);
  integer[0] = limb;
  integer[1] = 1;
  return integer;
}

/** A key of every kind, made afresh unless it goes by identity. */
function keyFor(number: i64, lists: Values): Value {
  switch (number % 5) {
    case 0: return number << 20;
    case 1: return `a longer key ${number}`;
    case 2: return `${number}`;
    case 3: return large(number);
    default: return lists[number];
  }
}

function tableAgainstModel(): void {
  const table = newTable(-1);
  const lists = new Values(500);
  const model = new Words(500);
  for (let number = 0; number < 500; number++) lists[number] = emptyList();
  let size = 0;
  for (let step = 1; step < STEPS; step++) {
    const number = random(500);
    const key = keyFor(number, lists);
    check(isNumber(tableGet(table, key), model[number] === 0 ? -1 : model[number]), 'tableGet');
    if (model[number] !== 0) size--;
    model[number] = random(step % 3000 < 1500 ? 4 : 1) === 0 ? 0 : step;
    if (model[number] === 0) tableDelete(table, key);
    else tablePut(table, key, step);
    if (model[number] !== 0) size++;
    check(tableSize(table) === size, 'tableSize');
  }
}

function keysByContent(): void {
  const table = newTable('default');
  tablePut(table, 0.0, 'zero');
  tablePut(table, null, 'null');
  tablePut(table, '', 'empty');
  tablePut(table, csetFromString('ab'), 'cset');
  const copy = copyTable(table);
  tableDelete(table, null);
  check(isText(tableGet(copy, -0.0), 'zero') && !tableHas(copy, 0), 'reals');
  check(isText(tableGet(copy, null), 'null') && !tableHas(table, null), 'null, in a copy');
  check(isText(tableGet(copy, 'x'.slice(1)), 'empty'), 'the empty string');
  check(isText(tableGet(copy, csetFromString('bba')), 'cset') && !tableHas(copy, 'ab'), 'csets');
  check(isText(tableValueAt(copy, tableEnter(copy, 5)), 'default') && tableSize(copy) === 5, 'tableEnter');
}

function changesDuringIteration(): void {
  const table = newTable(null);
  const deleted = new Words(400);
  const seen = new Words(400);
  for (let key = 0; key < 400; key++) tablePut(table, key, key);
  let fresh = 1000;
  for (const value of tableKeys(table)) {
    const key = value as i64;
    check(key < 400 && deleted[key] === 0 && seen[key] === 0, 'a key comes once, while it is there');
    seen[key] = 1;
    const victim = random(400);
    tableDelete(table, victim);
    deleted[victim] = 1;
    tableDelete(table, key);
    tablePut(table, key, 'again');
    for (let count = 0; count < 20; count++) {
      tablePut(table, fresh, fresh);
      tableDelete(table, fresh++);
    }
  }
  check(table.entries.dropped > 0, 'the table was compacted');
  for (let key = 0; key < 400; key++) check(seen[key] === 1 || deleted[key] === 1, 'no survivor is missed');
}

function takingInOrder(): void {
  const set = newSet();
  for (let number = 0; number < 100; number++) setInsert(set, number);
  setDelete(set, 0);
  check(isNumber(cellAt(set.members, entryNumbered(set.members, 98)), 99), 'numbering, with the first deleted');
  for (let number = 2; number < 100; number += 2) setDelete(set, number);
  check(isNumber(cellAt(set.members, entryNumbered(set.members, 10)), 21), 'numbering, with gaps');
  let expected = 1;
  for (const member of setMembers(set)) {
    check(isNumber(member, expected), 'the order of insertion');
    setDelete(set, member);
    expected += 2;
  }
  check(expected === 101 && set.members.first === set.members.used, 'deleted entries are not passed again');
}

function sets(): void {
  const twos = newSet();
  const threes = newSet();
  for (let number = 0; number < 60; number++) setInsert(twos, `${number / 2 * 2}`);
  for (let number = 0; number < 60; number++) setInsert(threes, `${number / 3 * 3}`);
  const onlyTwos = setDifference(twos, threes);
  say(`${setSize(setUnion(twos, threes))} ${setSize(setIntersection(twos, threes))} ${setSize(onlyTwos)}`);
  check(setHas(onlyTwos, '10') && !setHas(onlyTwos, '12'), 'difference');
}

function byNumber(left: Value, right: Value): i64 {
  return (left as i64) - (right as i64);
}

/** It allocates, as a language's comparison may. */
function byNumeral(left: Value, right: Value): i64 {
  return compareStrings(`${left as string}.`, `${right as string}.`);
}

function sorting(): void {
  for (let rows = 0; rows < 300; rows += 1 + (rows >> 2)) {
    const pairs = new Values(2 * rows);
    const single = new Values(rows);
    for (let row = 0; row < rows; row++) {
      pairs[2 * row] = row;
      pairs[2 * row + 1] = `${10 + random(20)}`;
      single[row] = (row * 307) % rows;
    }
    sortPairs(pairs, 1, byNumeral);
    sortValues(single, byNumber);
    for (let row = 1; row < rows; row++) {
      const order = byNumeral(pairs[2 * row - 1], pairs[2 * row + 1]);
      check(order < 0 || (order === 0 && byNumber(pairs[2 * row - 2], pairs[2 * row]) < 0), 'a stable order');
      check(isNumber(single[row], row), 'every value, in order');
    }
  }
}

export function testStructures(): void {
  deque();
  places();
  tableAgainstModel();
  keysByContent();
  changesDuringIteration();
  takingInOrder();
  sets();
  sorting();
}
