/** A conflict between markers. Line numbers count from 0, and `end` is the closing marker's. */
export interface MarkedConflict {
  start: number;
  end: number;
  ours: string[];
  ancestor?: string[];
  theirs: string[];
}

const MARKER = /^(?:(<{7,}|\|{7,}|>{7,})(?: |\r?$)|(={7,})\r?$)/;

export function findConflicts(lines: string[]): MarkedConflict[] {
  const conflicts: MarkedConflict[] = [];
  let open: { start: number; size: number; ancestor?: number; middle?: number } | undefined;
  lines.forEach((line, index) => {
    const [, labelled, plain] = MARKER.exec(line) ?? [];
    const marker = labelled ?? plain;
    if (marker?.startsWith('<')) open = { start: index, size: marker.length };
    if (!open || marker?.length !== open.size) return;
    if (marker.startsWith('|')) open.ancestor ??= index;
    if (marker.startsWith('=')) open.middle ??= index;
    const { start, ancestor, middle } = open;
    if (!marker.startsWith('>') || middle === undefined) return;
    conflicts.push({
      start,
      end: index,
      ours: lines.slice(start + 1, ancestor ?? middle),
      ancestor: ancestor === undefined ? undefined : lines.slice(ancestor + 1, middle),
      theirs: lines.slice(middle + 1, index),
    });
    open = undefined;
  });
  return conflicts;
}

/** Whole conflicts, or else 1 for a stray opening or closing marker. */
export function countMarkers(text: string): number {
  return findConflicts(text.split('\n')).length || Number(/^(<{7}|>{7}) /m.test(text));
}
