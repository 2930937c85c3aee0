import type { FileContents } from '../../../shared/diff';
import { wholeLines } from '../editor/lines';
import { EDITOR_OPTIONS, createModel, editor } from '../editor/monaco';
import { type Look, optionsFor } from './look';

export type TextContents = Extract<FileContents, { kind: 'text' }>;
export type Side = 'before' | 'after';

/** Monaco, showing one file's change. A file that is new or deleted has one side. */
export interface Surface {
  /** For its constants. */
  library: typeof editor;
  element: HTMLElement;
  sides: Partial<Record<Side, editor.ICodeEditor>>;
  /** The side that decides the height, and that makes room for insets. */
  main: editor.ICodeEditor;
  layout(width: number, height: number): void;
  show(look: Look): void;
  /** In the new side, until it is released. */
  allowTyping?(): void;
  release(): void;
}

const OPTIONS = {
  ...EDITOR_OPTIONS,
  readOnly: true,
  domReadOnly: true,
  glyphMargin: true,
  lineDecorationsWidth: 16,
  lineNumbersMinChars: 5,
  wrappingIndent: 'indent',
  // The page scrolls, not each file.
  scrollbar: {
    ...EDITOR_OPTIONS.scrollbar,
    vertical: 'hidden',
    verticalScrollbarSize: 0,
    alwaysConsumeMouseWheel: false,
  },
} satisfies editor.IEditorOptions;

const DIFF_OPTIONS = {
  ...OPTIONS,
  ignoreTrimWhitespace: false,
  renderOverviewRuler: false,
  renderMarginRevertIcon: false,
  renderGutterMenu: false,
  enableSplitViewResizing: false,
  useInlineViewWhenSpaceIsLimited: false,
  maxFileSize: 0,
  hideUnchangedRegions: { enabled: true, contextLineCount: 3, minimumLineCount: 3, revealLineCount: 20 },
} satisfies editor.IDiffEditorConstructionOptions;

const MOST_IDLE = 8;
// Monaco wraps every line of a file at once, which takes too long beyond this.
const LONGEST_WRAPPED = 500_000;

/** The options follow from both the look and the width, whichever changes. */
function arranging(
  instance: editor.IEditor,
  models: editor.ITextModel[],
  afterChange?: () => void,
): Pick<Surface, 'show' | 'layout'> {
  const canWrap = models.every((model) => model.getValueLength() <= LONGEST_WRAPPED);
  let [look, width, inForce]: [Look | undefined, number, string] = [undefined, 0, ''];
  const arrange = (): void => {
    if (!look || width === 0) return;
    const options = optionsFor(
      { ...look, wrapsLines: look.wrapsLines && canWrap },
      width,
      models.length > 1 ? 2 : 1,
    );
    if (inForce === JSON.stringify(options)) return;
    inForce = JSON.stringify(options);
    instance.updateOptions(options);
    afterChange?.();
  };
  return {
    show: (wanted) => {
      look = wanted;
      for (const model of models) model.updateOptions({ tabSize: look.tabWidth });
      arrange();
    },
    layout: (given, height) => {
      width = given;
      arrange();
      instance.layout({ width, height });
    },
  };
}

// Monaco draws no more of a line than this.
const LONGEST_DRAWN_LINE = 10_000;

/** Comparing the characters of a minified file takes all the time that it is given, and shows nothing for it. */
function diffMilliseconds(...models: editor.ITextModel[]): number {
  const isMinified = (model: editor.ITextModel): boolean =>
    model.getValueLength() / model.getLineCount() > LONGEST_DRAWN_LINE;
  return models.some(isMinified) ? 200 : 2500;
}

/** Making an editor costs more than showing a file in it, so they are used again. */
function pool<T extends editor.IEditor>(
  create: (element: HTMLElement) => T,
): () => { element: HTMLElement; instance: T; giveBack: () => void } {
  const idle: { element: HTMLElement; instance: T }[] = [];
  return () => {
    const element = document.createElement('div');
    const entry = idle.pop() ?? { element, instance: create(element) };
    const giveBack = (): void => {
      entry.instance.setModel(null);
      entry.element.remove();
      if (idle.length < MOST_IDLE) idle.push(entry);
      else entry.instance.dispose();
    };
    return { ...entry, giveBack };
  };
}

const takeDiffEditor = pool((element) => editor.createDiffEditor(element, DIFF_OPTIONS));
const takePlainEditor = pool((element) => editor.create(element, { ...OPTIONS, model: null }));

export function openOneSide(side: Side, text: string, path: string): Surface {
  const { element, instance, giveBack } = takePlainEditor();
  const model = createModel(text, path);
  const className = side === 'after' ? 'line-added' : 'line-removed';
  model.deltaDecorations(
    [],
    [wholeLines(1, model.getLineCount(), { className, marginClassName: className })],
  );
  instance.updateOptions({
    // Until it is arranged: an editor that is used again may still wrap, and would do that for no width.
    wordWrap: 'off',
    ariaLabel: `${path}, ${side === 'after' ? 'added' : 'removed'} lines`,
  });
  instance.setModel(model);
  return {
    element,
    library: editor,
    sides: { [side]: instance },
    main: instance,
    ...arranging(instance, [model]),
    release: () => {
      giveBack();
      model.dispose();
    },
  };
}

/** Resolves once the diff is known, so that the file never shows unfolded first. */
export async function openBothSides(
  { before, after, numbers }: TextContents,
  path: string,
): Promise<Surface> {
  const { element, instance, giveBack } = takeDiffEditor();
  const models = { original: createModel(before, path), modified: createModel(after, path) };
  instance.updateOptions({ maxComputationTime: diffMilliseconds(models.original, models.modified) });
  const diff = instance.createViewModel(models);
  await diff.waitForDiff();
  instance.updateOptions({
    hideUnchangedRegions: { ...DIFF_OPTIONS.hideUnchangedRegions, enabled: !numbers },
    wordWrap: 'off',
    originalAriaLabel: `${path}, before`,
    modifiedAriaLabel: `${path}, after`,
  } as editor.IDiffEditorOptions);
  instance.setModel(diff);
  const sides = { before: instance.getOriginalEditor(), after: instance.getModifiedEditor() };
  const number = (): void => {
    for (const side of ['before', 'after'] as const)
      sides[side].updateOptions({
        lineNumbers: numbers ? (line) => String(numbers[side][line - 1] || '') : 'on',
        ariaLabel: `${path}, ${side}`,
      });
  };
  for (const side of ['before', 'after'] as const) {
    const headings = numbers?.[side].flatMap((own, index) => (own === 0 ? [index + 1] : [])) ?? [];
    const look = {
      className: 'line-marker',
      marginClassName: 'line-marker',
      inlineClassName: 'hunk-heading',
    };
    sides[side].getModel()?.deltaDecorations(
      [],
      headings.map((line) => wholeLines(line, line, look)),
    );
  }
  const { show, layout } = arranging(instance, Object.values(models), number);
  return {
    element,
    library: editor,
    sides,
    show,
    main: sides.after,
    layout: (width, height) => {
      layout(width, height);
      // Colours the lines in view first, wherever in the file they are.
      for (const pane of Object.values(sides)) pane.handleInitialized?.();
    },
    allowTyping: () => {
      instance.updateOptions({ readOnly: false, domReadOnly: false });
      number();
    },
    release: () => {
      instance.updateOptions({ readOnly: true, domReadOnly: true });
      giveBack();
      diff.dispose();
      models.original.dispose();
      models.modified.dispose();
    },
  };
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
  surface.show({ sideBySide: true, wrapsLines: true, fontSize: 12.5, tabWidth: 8 });
  surface.layout(900, 400);
  surface.main.render();
  surface.release();
  stage.remove();
}
