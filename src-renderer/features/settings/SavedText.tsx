import { type ReactNode, useEffect, useRef, useState } from 'react';
import { attempt } from '../../common/notices';
import { TextArea, TextInput } from '../../ui/controls';

/** A field that is saved when it is left, so that half a command is never run. */
export function SavedText(props: {
  label: string;
  value: string;
  onSave: (text: string) => Promise<void>;
  placeholder?: string;
  hasLines?: boolean;
}): ReactNode {
  const { label, value, onSave, placeholder, hasLines } = props;
  const [typed, setTyped] = useState<string>();
  const pending = useRef<() => void>(undefined);
  // Closing the dialog takes the field away without a blur.
  useEffect(() => () => pending.current?.(), []);
  const type = (text: string): void => {
    setTyped(text);
    pending.current = () => {
      pending.current = undefined;
      void attempt(() => onSave(text));
    };
  };
  const field = { value: typed ?? value, onChange: type, onBlur: () => pending.current?.(), placeholder };
  return (
    <label className="field">
      <span>{label}</span>
      {hasLines ? (
        <TextArea className="mono" rows={1} spellCheck={false} {...field} />
      ) : (
        <TextInput className="input mono" {...field} />
      )}
    </label>
  );
}
