/** How wide a file's tabs are, by the work tree's `.editorconfig` files. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { fromText } from '../../../engine/bytes';
import { statIfPresent } from '../../../engine/files';
import type { Repository } from '../../../engine/git/repository';
import { whyUnsafe } from '../../../engine/patch/path-safety';
import { collecting } from '../problems';

interface EditorConfig {
  isRoot: boolean;
  sections: { matches: (path: string) => boolean; values: Record<string, string> }[];
}

const LARGEST_CONFIG = 2 ** 16;
const WIDEST_TAB = 16;

function parse(text: string): EditorConfig {
  const preamble: Record<string, string> = {};
  const sections: EditorConfig['sections'] = [];
  for (const line of text.split('\n').map((each) => each.trim())) {
    const glob = /^\[(.+)\]$/.exec(line)?.[1];
    const [, key, value] = /^(\w+)\s*=\s*(\w+)/.exec(line.toLowerCase()) ?? [];
    if (glob) {
      // Here "**" crosses folders wherever it stands.
      const pattern = glob.replace(/^\//, '').replace(/\*\*(?=[^/])/g, '**/*');
      sections.push({
        matches: picomatch(glob.includes('/') ? pattern : `**/${pattern}`, { dot: true }),
        values: {},
      });
    } else if (key && value) (sections.at(-1)?.values ?? preamble)[key] = value;
  }
  return { isRoot: preamble.root === 'true', sections };
}

function readIn(folder: string): EditorConfig | undefined {
  const file = join(folder, '.editorconfig');
  const stat = statIfPresent(file);
  return stat?.isFile() && stat.size <= LARGEST_CONFIG ? parse(readFileSync(file, 'utf8')) : undefined;
}

/** Gives nothing for a path of which no file speaks. */
export function tabWidths(repository: Repository | undefined): (path: string) => number | undefined {
  const known = new Map<string, EditorConfig | undefined>();
  return (path) => {
    if (!repository?.hasWorkTree || whyUnsafe(fromText(path), false)) return undefined;
    const parts = path.split('/');
    let values: Record<string, string> = {};
    parts.forEach((_, depth) => {
      const folder = join(repository.root, ...parts.slice(0, depth));
      if (!known.has(folder))
        known.set(
          folder,
          collecting([], () => readIn(folder)),
        );
      const { isRoot = false, sections = [] } = known.get(folder) ?? {};
      if (isRoot) values = {};
      for (const section of sections)
        if (section.matches(parts.slice(depth).join('/'))) Object.assign(values, section.values);
    });
    return [values.tab_width, values.indent_size]
      .map(Number)
      .find((width) => width >= 1 && width <= WIDEST_TAB);
  };
}
