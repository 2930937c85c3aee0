import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Store } from '../../engine/store/store';
import { Upkeep } from './upkeep';

let now = 0;
let upkeep;

beforeEach(() => {
  now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const store = Store.inMemory();
  upkeep = new Upkeep(
    () => store,
    () => undefined,
  );
});

afterEach(() => {
  upkeep.close();
  vi.restoreAllMocks();
});

test('long work lets a request in once it has had its slice', async () => {
  const pause = upkeep.pausing(new AbortController().signal);
  const request = vi.fn();
  setImmediate(request);
  await pause();
  expect(request).not.toHaveBeenCalled();
  now += 100;
  await pause();
  expect(request).toHaveBeenCalled();
});

test('long work ends at its next pause when the store is left', async () => {
  const leaving = new AbortController();
  const pause = upkeep.pausing(leaving.signal);
  leaving.abort(new Error('left'));
  now += 100;
  await expect(pause()).rejects.toThrow('left');
});

test('work rests for a list that the user turns to, but not for one that is read again', async () => {
  const restsAfter = async (list) => {
    upkeep.giveWayToList(list);
    const resting = upkeep.rested();
    const rests = await Promise.race([resting.then(() => false), yieldToEvents().then(() => true)]);
    now += 1000;
    await resting;
    return rests;
  };
  expect([await restsAfter('turn'), await restsAfter('turn'), await restsAfter('stale')]).toEqual([
    true,
    false,
    true,
  ]);
});
