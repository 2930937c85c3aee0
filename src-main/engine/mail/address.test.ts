import { expect, test } from 'vitest';
import { parseAddressList } from './address';

test.each([
  ['Maintainers: a@example.org, B <b@example.org>;', ['a@example.org', 'b@example.org']],
  ['"Net: all": a@example.org;, "open list: NET" <b@example.org>', ['a@example.org', 'b@example.org']],
  ['undisclosed-recipients:;', ['']],
])('the addresses in %s are found', (list, addresses) => {
  expect(parseAddressList(list, (text) => text).map(({ email }) => email)).toEqual(addresses);
});
