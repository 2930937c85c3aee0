import { type RefCallback, useCallback, useState } from 'react';
import { EDITOR_OPTIONS, createModel, editor } from '../../ui/editor/monaco';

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
      const created = editor.create(element, {
        ...EDITOR_OPTIONS,
        model,
        ariaLabel,
        readOnly,
        domReadOnly: readOnly,
        automaticLayout: true,
        autoClosingBrackets: 'never',
        autoClosingQuotes: 'never',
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
  return [instance, mount];
}
