/** When editors are opened: one at a time, and ahead of need where that can be foreseen. */
import type { FileContents, FileView } from '../../../shared/diff';
import { createModel } from '../editor/monaco';
import { type Side, type Surface, type TextContents, openBothSides, openOneSide } from './surface';

let turn: Promise<unknown> = Promise.resolve();
let ahead: { contents: TextContents; path: string; opening: Promise<Surface> } | undefined;

const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 16));
// A diff that takes long must not keep the others waiting.
const patience = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 300));

export const onlySideOf = ({ kind }: FileView): Side | undefined =>
  kind === 'create' ? 'after' : kind === 'delete' ? 'before' : undefined;

let onDrawn: (() => void) | undefined;

/** Also resolves after a while, since a mail may have no diff. */
export const nextDiffDrawn = (): Promise<void> =>
  Promise.race([new Promise<void>((resolve) => (onDrawn = resolve)), patience()]);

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
    previous.then(() => {
      if (!isWanted()) return undefined;
      return onlySide ? openOneSide(onlySide, contents[onlySide], path) : openBothSides(contents, path);
    });
  turn = (ready ? Promise.resolve() : previous).then(() =>
    Promise.race([opening.then((opened) => opened && pause(), pause), patience()]),
  );
  void turn.then(() => onDrawn?.());
  return opening;
}

/** For the file that the user will probably see next. */
export async function openAhead(file: FileView, contents: FileContents): Promise<void> {
  await turn;
  if (contents.kind !== 'text' || onlySideOf(file) || ahead?.contents === contents) return;
  void ahead?.opening.then((unused) => unused.release());
  ahead = { contents, path: file.path, opening: openBothSides(contents, file.path) };
}

/** Starts Monaco's worker and draws a diff out of sight, so that the first real one finds all that compiled. */
export async function warmUp(): Promise<void> {
  // Monaco ends its worker whenever no model is left, so this one stays.
  createModel('', '');
  const text = (step: number): string =>
    Array.from({ length: 400 }, (_, line) => `call(${line % 100 < 3 ? line * step : line});`).join('\n');
  const surface = await openBothSides({ kind: 'text', before: text(2), after: text(3) }, 'sample.c');
  const stage = Object.assign(document.createElement('div'), { inert: true });
  stage.style.cssText = 'position: fixed; top: 0; visibility: hidden';
  stage.append(surface.element);
  document.body.append(stage);
  surface.layout(900, 400);
  surface.main.render();
  surface.release();
  stage.remove();
}
