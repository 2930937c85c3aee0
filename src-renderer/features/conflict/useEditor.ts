import { type RefCallback, use, useCallback, useLayoutEffect, useState } from 'react';
import { DEFAULT_TAB_WIDTH, lineHeightFor } from '../../ui/editor/metrics';
import { EDITOR_OPTIONS, createModel, editor } from '../../ui/editor/monaco';
import { LayoutContext } from '../../ui/layout';
import { useConflict } from './store';

/** A Monaco editor that fills the element to which `mount` is given. `text` is read when it is mounted. */
export function useEditor(
  text: () => string,
  path: string,
  ariaLabel: string,
  readOnly: boolean,
): [instance: editor.IStandaloneCodeEditor | undefined, mount: RefCallback<HTMLElement>] {
  const [instance, setInstance] = useState<editor.IStandaloneCodeEditor>();
  const [readText] = useState(() => text);
  const mount = useCallback(
    (element: HTMLElement) => {
      const model = createModel(readText(), path);
      model.updateOptions({ tabSize: useConflict.getState().file?.tabWidth ?? DEFAULT_TAB_WIDTH });
      const created = editor.create(element, {
        ...EDITOR_OPTIONS,
        model,
        ariaLabel,
        readOnly,
        domReadOnly: readOnly,
        automaticLayout: true,
        padding: { top: 4, bottom: 4 },
      });
      setInstance(created);
      return () => {
        created.dispose();
        model.dispose();
      };
    },
    [readText, path, ariaLabel, readOnly],
  );
  const { fontSize } = use(LayoutContext);
  useLayoutEffect(
    () => instance?.updateOptions({ fontSize, lineHeight: lineHeightFor(fontSize) }),
    [instance, fontSize],
  );
  return [instance, mount];
}
