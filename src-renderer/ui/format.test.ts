import { expect, test, vi } from 'vitest';
import { sentence } from './format';

vi.hoisted(() => vi.stubGlobal('navigator', { userAgent: '' }));

test.each([
  ['the mail holds no patch', 'The mail holds no patch.'],
  ['it is empty', 'It is empty.'],
  ['git was not found', 'git was not found.'],
  ['configure, hunk 1: the file has ended', 'configure, hunk 1: the file has ended.'],
  ['makefile: has uncommitted changes', 'makefile: has uncommitted changes.'],
  ['main has moved since the last apply', 'main has moved since the last apply.'],
  ['mbox is empty', 'mbox is empty.'],
])('a message becomes a sentence, and a leading name keeps its case: %s', (message, shown) => {
  expect(sentence(message)).toBe(shown);
});
