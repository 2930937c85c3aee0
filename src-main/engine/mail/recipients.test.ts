import { expect, test } from 'vitest';
import { recipientsIn } from './recipients';

test.each([
  ['Maintainers: a@example.org, B <b@example.org>;', ['a@example.org', 'b@example.org']],
  ['"Net: all": a@example.org;, "open list: NET" <b@example.org>', ['a@example.org', 'b@example.org']],
  ['undisclosed-recipients:;', []],
  ['"x@example.net, <y@example.net>" <a@example.org>', ['a@example.org']],
  ['=?utf-8?q?x=0ABcc=3A_=3Cy=40example=2Enet=3E?= <a@example.org>', ['a@example.org']],
  ['-oQ/tmp@example.org, a@example.org (A)', ['a@example.org']],
])('the addresses in %s are found', (list, addresses) => {
  expect(recipientsIn(list).map(({ email }) => email)).toEqual(addresses);
});
