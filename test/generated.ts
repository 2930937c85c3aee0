/** Seeded trees and edits, for the property tests. */
import fc from 'fast-check';
import type { Files } from './sandbox';

/** PROPERTY_SEED and PROPERTY_RUNS search beyond the fixed cases. */
export const seeded = (numRuns: number) => ({
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns),
  endOnFailure: true,
});

const PATHS = ['a.c', 'b.txt', 'src/c.c', 'src/deep/d.h', 'with space.txt', 'größe.md', 'q"uote'];
const WORDS = [
  'if',
  '(a < b)',
  '&&',
  'return',
  'count;',
  '{',
  '}',
  '"text"',
  'x->y',
  'naïve',
  '--',
  'From',
  '@@',
  'a_rather_long_identifier',
];

export const line = fc
  .tuple(
    fc.constantFrom('', '', '\t', '\t\t', '  '),
    fc.array(fc.constantFrom(...WORDS), { maxLength: 12 }),
    fc.constantFrom('', '', '', '', '', ' '),
  )
  .map(([indent, words, end]) => (words.length > 0 ? indent + words.join(' ') + end : ''));

const text = (minLength: number, maxLength: number) => fc.array(line, { minLength, maxLength, size: 'max' });

export const tree = fc
  .array(text(8, 40), { minLength: 3, maxLength: 3 })
  .map((files): Record<string, string> =>
    Object.fromEntries(files.map((lines, index) => [PATHS[index], `${lines.join('\n')}\n`])),
  );

const splice = fc.record({
  kind: fc.constant('splice'),
  file: fc.nat(9),
  at: fc.nat(99),
  remove: fc.nat(3),
  lines: text(1, 4),
});
const rarer = fc.record({
  kind: fc.constantFrom('create', 'delete', 'rename', 'executable', 'binary', 'link', 'unterminated'),
  file: fc.nat(9),
  at: fc.nat(99),
  remove: fc.constant(0),
  lines: text(0, 5),
});

export const textEdits = fc.array(splice, { minLength: 1, maxLength: 3 });
export const anyEdits = fc.array(fc.oneof({ weight: 2, arbitrary: splice }, rarer), {
  minLength: 1,
  maxLength: 3,
});

/** Changes `files`, and gives what is to be written. */
export function applyEdits(files: Files, edits): Files {
  const written: Files = {};
  const set = (path, content) => (files[path] = written[path] = content);
  for (const { kind, file, at, remove, lines } of edits) {
    const texts = Object.keys(files).filter((path) => typeof files[path] === 'string');
    const path = texts[file % texts.length];
    const other = PATHS[at % PATHS.length];
    const old = String(files[path]);
    if (!path || kind === 'create') set(other, lines.map((each) => `${each}\n`).join(''));
    else if (kind === 'delete') set(path, null);
    else if (kind === 'rename') Object.assign(files, Object.assign(written, { [path]: null, [other]: old }));
    else if (kind === 'executable') set(path, { executable: old });
    else if (kind === 'binary') set(other, Buffer.from(`\0${old}${lines.join()}`));
    else if (kind === 'link') set(other, { link: path });
    else if (kind === 'unterminated') set(path, `${old}last`);
    else {
      const all = old.split('\n');
      const start = at % all.length;
      all.splice(start, Math.min(remove, all.length - 1 - start), ...lines);
      set(path, all.join('\n'));
    }
  }
  return written;
}

export const commitsFrom = (start: Files, series): [string, Files][] => {
  const files = { ...start };
  return series.map((edits, index) => [`Step ${index + 1}\n\nWhy it is needed.`, applyEdits(files, edits)]);
};
