import type { ReactNode } from 'react';
import { Checkbox, NumberInput, Select, TextArea, TextInput } from './controls';

export interface OptionField<T> {
  key: keyof T & string;
  label: string;
  /** git's flag for it. */
  flag?: string;
  /** A checkbox by default; a record gives the choices of a list. */
  control?: 'text' | 'lines' | 'number' | Record<string, string>;
  placeholder?: string;
  /** What an emptied number stands for, where it cannot be left out. */
  whenEmpty?: number;
}

export type OptionGroups<T> = Record<string, OptionField<T>[]>;

export function OptionsForm<T>(props: {
  groups: OptionGroups<T>;
  values: T;
  onChange: (change: Partial<T>) => void;
}): ReactNode {
  return (
    <div className="options">
      {Object.entries(props.groups).map(([title, fields]) => (
        <fieldset key={title}>
          <legend>{title}</legend>
          {fields.map((field) => (
            <Option
              key={field.key}
              field={field}
              value={props.values[field.key]}
              onChange={(value) => props.onChange({ [field.key]: value } as Partial<T>)}
            />
          ))}
        </fieldset>
      ))}
    </div>
  );
}

function Option<T>(props: {
  field: OptionField<T>;
  value: unknown;
  onChange: (value: unknown) => void;
}): ReactNode {
  const { field, value, onChange } = props;
  const { control, placeholder, whenEmpty } = field;
  const label = (
    <span>
      {field.label} {field.flag && <code className="muted">{field.flag}</code>}
    </span>
  );
  if (!control)
    return (
      <Checkbox value={value === true} onChange={onChange}>
        {label}
      </Checkbox>
    );
  const text = { value: value as string, onChange, placeholder };
  return (
    <label className="field">
      {label}
      {control === 'text' && <TextInput {...text} />}
      {control === 'lines' && <TextArea rows={1} {...text} />}
      {control === 'number' && (
        <NumberInput
          placeholder={placeholder ?? String(whenEmpty ?? '')}
          value={value === whenEmpty ? undefined : (value as number | undefined)}
          onChange={(number) => onChange(number ?? whenEmpty)}
        />
      )}
      {typeof control === 'object' && <Select choices={control} value={text.value} onChange={onChange} />}
    </label>
  );
}
