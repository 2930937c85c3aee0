import { expect, test } from 'vitest';
import { wrapProse } from './wrap';

test('a typed paragraph is wrapped, and code, quotations and addresses are not', () => {
  const words = (count: number) => 'word '.repeat(count).trim();
  const kept = [`  ${words(20)}`, `> ${words(20)}`, `https://example.org/${'x'.repeat(90)}`, words(15)].join(
    '\n',
  );
  expect(wrapProse(`${words(20)}\n\n${kept}`)).toBe(`${words(14)}\n${words(6)}\n\n${kept}`);
});
