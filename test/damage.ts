/** What mail clients and web pages do to a patch. Each leaves the headers alone. */
const inBody = (change: (body: string) => string) => (mail: string) => {
  const start = mail.indexOf('\ndiff --git ');
  return mail.slice(0, start) + change(mail.slice(start));
};

const toTabStops = (width: number) => (line: string) =>
  line.split('\t').reduce((done, part) => done + ' '.repeat(width - (done.length % width)) + part);

function wrap(line: string, width: number): string {
  const cut = line.lastIndexOf(' ', width);
  return line.length <= width || cut < 10
    ? line
    : `${line.slice(0, cut)}\n${wrap(line.slice(cut + 1), width)}`;
}

export const DAMAGE = {
  'tabs to four spaces': inBody((body) => body.replaceAll('\t', '    ')),
  'tabs to tab stops': inBody((body) => body.replace(/^.*\t.*$/gm, toTabStops(8))),
  'wrapped at 60': inBody((body) => body.replace(/^.+$/gm, (line) => wrap(line, 60))),
  'no-break spaces': inBody((body) => body.replace(/^ | (?= )/gm, '\u00a0')),
  'HTML entities': inBody((body) =>
    body.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;'),
  ),
  'doubled line ends': inBody((body) => body.replaceAll('\n', '\n\n')),
  'stripped trailing spaces': inBody((body) => body.replace(/[ \t]+$/gm, '')),
  'wrong hunk counts': inBody((body) =>
    body.replace(/^(@@ -\d+),(\d+)/gm, (_, start, count) => `${start},${Number(count) + 2}`),
  ),
};
