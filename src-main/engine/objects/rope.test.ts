import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyDelta, encodeDelta } from './delta';
import { hashObject } from './object';
import { Rope } from './rope';

const bytes = fc.uint8Array({ maxLength: 300 }).map((array) => Buffer.from(array));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(5), bytes), { minLength: 60, maxLength: 120 });

test('after any edits, a version has the bytes, the ID and the delta that a plain copy would have', () => {
  const property = fc.property(bytes, edits, (first, steps) => {
    let [rope, plain] = [Rope.of(first), first];
    for (const [place, removed, added] of steps) {
      const from = place % (plain.length + 1);
      const to = Math.min(from + removed, plain.length);
      const recipe = [{ from: 0, length: from }, added, { from: to, length: plain.length - to }];
      const next = Buffer.concat([plain.subarray(0, from), added, plain.subarray(to)]);
      expect(applyDelta(plain, encodeDelta(plain.length, recipe))?.equals(next)).toBe(true);
      [rope, plain] = [rope.edited(recipe), next];
      expect(rope.whole().equals(plain)).toBe(true);
      expect(rope.text(from, from + 400)).toBe(plain.toString('latin1', from, from + 400));
      expect(hashObject('sha1', 'blob', rope)).toBe(hashObject('sha1', 'blob', plain));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
