/** The result editor's conflicts: which one is current, and taking a side for it. */
import { findConflicts } from '../../../shared/markers';
import { isWaiting, useWaiting } from '../../common/waiting';
import { wholeLines } from '../../ui/editor/lines';
import { editor } from '../../ui/editor/monaco';
import { isIdle, useRun } from '../run/store';
import { NO_MERGE, useMerge } from './merge-state';
import { Regions, type Resolution } from './regions';
import { typeText } from './store';
import { differingWords } from './words';

let open:
  | { instance: editor.ICodeEditor; regions: Regions; highlight: editor.IEditorDecorationsCollection }
  | undefined;

function select(index: number, reveal: boolean): void {
  if (!open) return;
  const { instance, regions, highlight } = open;
  const region = regions.all[index];
  const left = regions.all.filter((each) => regions.isOpen(each)).length;
  useMerge.setState({ count: regions.all.length, index, left, region });
  highlight.set(
    regions.all.flatMap((each) => {
      const { startLineNumber: first, endLineNumber, endColumn } = regions.rangeOf(each);
      const last = endColumn > 1 ? endLineNumber : endLineNumber - 1;
      const className = each === region ? 'line-marked' : 'line-marker';
      if (last < first) return [];
      const words = each === region ? wordsBetweenMarkers(instance, first, last) : [];
      return [wholeLines(first, last, { className, marginClassName: className }), ...words];
    }),
  );
  if (region && reveal) showLine(instance, regions.rangeOf(region).startLineNumber);
}

function wordsBetweenMarkers(
  instance: editor.ICodeEditor,
  first: number,
  last: number,
): editor.IModelDeltaDecoration[] {
  const lines =
    instance
      .getModel()
      ?.getLinesContent()
      .slice(first - 1, last) ?? [];
  return findConflicts(lines).flatMap(({ start, end, ours, theirs }) => [
    ...differingWords(ours, theirs, first + start + 1),
    ...differingWords(theirs, ours, first + end - theirs.length),
  ]);
}

/** The file is about to be staged, committed or replaced. */
const isLocked = (): boolean => isWaiting() || !isIdle();

function showLine(instance: editor.ICodeEditor, lineNumber: number): void {
  instance.setPosition({ lineNumber, column: 1 });
  instance.setScrollTop(instance.getTopForLineNumber(Math.max(lineNumber - 3, 1)));
}

/** Returns what ends the editing. */
export function editResult(instance: editor.ICodeEditor, firstLine = 1): (() => void) | undefined {
  const model = instance.getModel();
  if (!model) return undefined;
  const regions = new Regions(model);
  open = { instance, regions, highlight: instance.createDecorationsCollection() };
  useMerge.setState({ take, stepConflict });
  showLine(instance, firstLine);
  select(0, true);
  const lock = (): void => instance.updateOptions({ readOnly: isLocked() });
  lock();
  const listeners = [
    { dispose: useWaiting.subscribe(lock) },
    { dispose: useRun.subscribe(lock) },
    model.onDidChangeContent(() => {
      typeText(model.getValue(editor.EndOfLinePreference.LF, true));
      regions.rescan();
      select(useMerge.getState().index, false);
    }),
    instance.onDidChangeCursorPosition(({ position, source }) => {
      const index = regions.all.findIndex((region) => regions.rangeOf(region).containsPosition(position));
      if (index >= 0 && (source === 'mouse' || source === 'keyboard')) select(index, false);
    }),
  ];
  return () => {
    for (const listener of listeners) listener.dispose();
    if (open?.instance !== instance) return;
    open = undefined;
    useMerge.setState(NO_MERGE);
  };
}

export function stepConflict(by: 1 | -1): void {
  const { index, count } = useMerge.getState();
  if (count > 0) select((index + by + count) % count, true);
}

/** Goes on to the next conflict that is still open, if there is one. */
export function take(resolution: Resolution): void {
  const { region, index } = useMerge.getState();
  if (!open || !region || isLocked()) return;
  const { regions } = open;
  regions.take(region, resolution);
  const next = [...regions.all.slice(index), ...regions.all].find((each) => regions.isOpen(each));
  select(next ? regions.all.indexOf(next) : index, next !== undefined);
}
