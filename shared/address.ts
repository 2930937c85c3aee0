/** Tells a link or a Message-ID from a file's name, a search or a patch. */

const FILE_ENDING = /\.(patch|diff|mbox|mbx|eml|gz|txt)$/i;

export const isLink = (text: string): boolean => /^https?:\/\/\S+$/i.test(text);

/** With or without its brackets or its header's name, or as a `mid:` or notmuch's `id:`. */
export function messageIdOf(text: string): string | undefined {
  const named = /^(?:message-id: *|id:|mid:)/i.exec(text)?.[0] ?? '';
  const rest = text.slice(named.length);
  const id = /^<([^<>\s]+)>$/.exec(rest)?.[1] ?? rest;
  if (isLink(id) || !/^[^<>\s]+@[^<>\s]+$/.test(id)) return undefined;
  return id !== text || !(/^[-./~]|\/.*@.*\/|@.*\/|[\\:]/.test(id) || FILE_ENDING.test(id)) ? id : undefined;
}

export const isAddress = (text: string): boolean => isLink(text) || messageIdOf(text) !== undefined;

/** The addresses, if the text holds nothing else. Each is on a line of its own, perhaps as a `Link:` trailer. */
export function addressesIn(text: string): string[] {
  const lines = text
    .split(/[\r\n]+/, 51)
    .map((line) => line.trim().replace(/^(?:link|closes): *|^<(?=https?:)(.*)>$/i, '$1'))
    .filter((line) => line !== '' && !line.startsWith('#'));
  return lines.length <= 50 && lines.every(isAddress) ? lines : [];
}
