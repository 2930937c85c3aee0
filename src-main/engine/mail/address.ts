import { type ByteString, collapseSpace, trim } from '../bytes';
import type { Person } from '../objects/person';

const LONGEST_NAME = 60;

/** Reads "Name <address>", "address (Name)" and their looser relatives as git does. */
export function parseAddress(header: ByteString): Person {
  const from = unquote(collapseSpace(header));
  const at = from.indexOf('@');
  if (at < 0) return parseAddressWithoutDomain(header);

  const start = Math.max(from.lastIndexOf(' ', at), from.lastIndexOf('<', at)) + 1;
  const length = from.slice(start).search(/[ >\v\f]|$/);
  const before = from.slice(0, start).replace(/<$/, ' ');
  const rest = trim(collapseSpace(before + from.slice(start + length + 1)));
  const name = rest.startsWith('(') && rest.endsWith(')') ? rest.slice(1, -1) : rest;
  return withUsableName(name, from.slice(start, start + length));
}

function parseAddressWithoutDomain(header: ByteString): Person {
  const match = /^([^<]*)<([^>]*)>/.exec(collapseSpace(header));
  return match ? withUsableName(trim(match[1] ?? ''), match[2] ?? '') : { name: '', email: '' };
}

function withUsableName(name: ByteString, email: ByteString): Person {
  const usable = name !== '' && name.length <= LONGEST_NAME && !/[@<>]/.test(name);
  return { name: usable ? name : email, email };
}

/** Drops the quotes of quoted strings, and the backslashes in them and in comments. */
function unquote(header: ByteString): ByteString {
  let result = '';
  let quoted = false;
  let commentDepth = 0;
  for (let index = 0; index < header.length; index++) {
    const char = header.charAt(index);
    if (char === '\\' && (quoted || commentDepth > 0)) {
      result += header.charAt(++index);
    } else if (char === '"' && commentDepth === 0) {
      quoted = !quoted;
    } else {
      if (!quoted && char === '(') commentDepth++;
      if (!quoted && char === ')' && commentDepth > 0) commentDepth--;
      result += char;
    }
  }
  return result;
}

/** Splits at the commas between addresses. */
export function splitAddresses(list: string): string[] {
  return (list.match(/(?:"(?:[^"\\]|\\.)*"|\([^)]*\)|[^,\n])+/g) ?? []).map(trim).filter(Boolean);
}
