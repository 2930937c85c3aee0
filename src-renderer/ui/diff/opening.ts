/** When editors are opened: one at a time, and ahead of need where that can be foreseen. */
import type { FileContents, FileView } from '../../../shared/diff';
import type { Side, Surface, TextContents } from './surface';

let surfaces: Promise<typeof import('./surface')> | undefined;
export const loadSurfaces = (): NonNullable<typeof surfaces> => (surfaces ??= import('./surface'));

let turn: Promise<unknown> = Promise.resolve();
let ahead: { contents: TextContents; path: string; opening: Promise<Surface> } | undefined;

const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 16));
// A diff that takes long must not keep the others waiting.
const patience = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 300));

export const onlySideOf = ({ kind }: FileView): Side | undefined =>
  kind === 'create' ? 'after' : kind === 'delete' ? 'before' : undefined;

const awaitingDiff: (() => void)[] = [];

/** Also resolves after a while, since a mail may have no diff. */
export const nextDiffDrawn = (): Promise<void> =>
  Promise.race([new Promise<void>((resolve) => awaitingDiff.push(resolve)), patience()]);

/** The first file is drawn before the second is begun. Gives nothing if it is no longer wanted by its turn. */
export function openSurface(
  contents: TextContents,
  path: string,
  onlySide: Side | undefined,
  isWanted: () => boolean,
): Promise<Surface | undefined> {
  const ready = ahead?.contents === contents && ahead.path === path && !onlySide ? ahead.opening : undefined;
  if (ready) ahead = undefined;
  const previous = turn;
  const opening =
    ready ??
    previous.then(loadSurfaces).then(({ openBothSides, openOneSide }) => {
      if (!isWanted()) return undefined;
      return onlySide ? openOneSide(onlySide, contents[onlySide], path) : openBothSides(contents, path);
    });
  turn = (ready ? Promise.resolve() : previous).then(() =>
    Promise.race([opening.then((opened) => opened && pause(), pause), patience()]),
  );
  void turn.then(() => awaitingDiff.splice(0).forEach((resolve) => resolve()));
  return opening;
}

/** For the file that the user will probably see next. */
export async function openAhead(file: FileView, contents: FileContents): Promise<void> {
  const { openBothSides } = await turn.then(loadSurfaces);
  if (contents.kind !== 'text' || onlySideOf(file) || ahead?.contents === contents) return;
  void ahead?.opening.then((unused) => unused.release());
  ahead = { contents, path: file.path, opening: openBothSides(contents, file.path) };
}

export const warmUp = async (): Promise<void> => (await loadSurfaces()).warmUp();
