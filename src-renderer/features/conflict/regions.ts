import { type MarkedConflict, findConflicts } from '../../../shared/markers';
import { Range, editor } from '../../ui/editor/monaco';

export type Resolution = 'ours' | 'theirs' | 'both';

export interface Region {
  conflict: MarkedConflict;
  /** The lines around it when it was found, which tell it from equal lines elsewhere. */
  above: string | undefined;
  below: string | undefined;
  decoration: string;
}

const isMarkerLine = /^(<{7}|\|{7}|={7}|>{7})/;

/** The conflicts of one text. Each stays known after its markers are gone, so that the choice can be changed. */
export class Regions {
  all: Region[] = [];
  private marks: string[] = [];

  constructor(private readonly model: editor.ITextModel) {
    this.rescan();
  }

  /** Call after each edit: markers can be typed, pasted, or brought back by undo. */
  rescan(): void {
    const lines = this.model.getLinesContent();
    const conflicts = findConflicts(lines);
    for (const conflict of conflicts) {
      const range = this.model.validateRange(new Range(conflict.start + 1, 1, conflict.end + 2, 1));
      const isSame = (region: Region): boolean => {
        const own = this.rangeOf(region);
        return Range.areIntersecting(own, range) || (own.isEmpty() && range.containsRange(own));
      };
      const known = this.all.find(isSame);
      if (known) this.place(known, range);
      else
        this.all.push(
          this.place(
            { conflict, above: lines[conflict.start - 1], below: lines[conflict.end + 1], decoration: '' },
            range,
          ),
        );
    }
    this.all = [...this.all].sort((first, second) =>
      Range.compareRangesUsingStarts(this.rangeOf(first), this.rangeOf(second)),
    );
    const markers = conflicts.flatMap(({ start, end }) =>
      lines
        .slice(start, end + 1)
        .flatMap((line, offset) => (isMarkerLine.test(line) ? [start + offset + 1] : [])),
    );
    const options = { isWholeLine: true, inlineClassName: 'hunk-heading' };
    this.marks = this.model.deltaDecorations(
      this.marks,
      markers.map((line) => ({ range: new Range(line, 1, line, 2), options })),
    );
  }

  rangeOf({ decoration }: Region): Range {
    return this.model.getDecorationRange(decoration) ?? new Range(1, 1, 1, 1);
  }

  isOpen(region: Region): boolean {
    return /^<{7}/m.test(this.model.getValueInRange(this.rangeOf(region)));
  }

  take(region: Region, resolution: Resolution): void {
    const { ours, theirs } = region.conflict;
    const lines = { ours, theirs, both: [...ours, ...theirs] }[resolution];
    const range = this.rangeOf(region);
    const endsFile = range.endColumn > 1;
    const text = lines.map((line) => line + this.model.getEOL()).join('');
    const inserted = endsFile ? text.replace(/\r?\n$/, '') : text;
    const start = range.getStartPosition();
    this.model.pushStackElement();
    this.model.pushEditOperations([], [{ range, text: inserted }], () => null);
    this.model.pushStackElement();
    this.place(region, Range.fromPositions(start, this.model.modifyPosition(start, inserted.length)));
  }

  private place(region: Region, range: Range): Region {
    const options = { stickiness: editor.TrackedRangeStickiness.GrowsOnlyWhenTypingBefore };
    region.decoration =
      this.model.deltaDecorations([region.decoration].filter(Boolean), [{ range, options }])[0] ?? '';
    return region;
  }
}

/** Where a conflict stands in one side's file: its first line, from 1, and how many it has. */
export function locate(
  file: string[],
  side: 'ours' | 'ancestor' | 'theirs',
  { above, below, conflict }: Region,
): { first: number; count: number } | undefined {
  const wanted = conflict[side];
  const starts = Array.from({ length: file.length + 1 }, (_, start) => start).filter((start) =>
    (wanted ?? []).every((line, offset) => file[start + offset] === line),
  );
  const inContext = starts.filter((start) => file[start - 1] === above);
  const distance = (start: number): number => Math.abs(start - conflict.start);
  const [start] = (inContext.length > 0 || !wanted?.length ? inContext : starts).sort(
    (first, second) => distance(first) - distance(second),
  );
  if (start === undefined) return undefined;
  // Most markers leave the ancestor out. Its lines are those between the conflict's neighbours.
  const count = wanted?.length ?? (below === undefined ? file.length : file.indexOf(below, start)) - start;
  return count < 0 ? undefined : { first: start + 1, count };
}
