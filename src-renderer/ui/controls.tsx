import { Check, type LucideIcon } from 'lucide-react';
import { type ComponentProps, type ReactNode, useLayoutEffect, useRef } from 'react';

type ButtonProps = ComponentProps<'button'> & { look?: 'plain' | 'primary' | 'danger' | 'link' | 'quiet' };

export function Button({ look = 'plain', className = '', ...rest }: ButtonProps): ReactNode {
  return <button type="button" className={`button is-${look} ${className}`} {...rest} />;
}

export function IconButton({
  icon: Icon,
  label,
  className = '',
  ...rest
}: ButtonProps & { icon: LucideIcon; label: string }): ReactNode {
  return (
    <Button look="quiet" className={`is-icon ${className}`} aria-label={label} title={label} {...rest}>
      <Icon size={16} aria-hidden />
    </Button>
  );
}

interface ValueProps<T> {
  value: T;
  onChange: (value: T) => void;
}

export function Checkbox({
  value,
  onChange,
  children,
  label,
  ...rest
}: ValueProps<boolean> & { children?: ReactNode; label?: string; disabled?: boolean }): ReactNode {
  return (
    <label className="checkbox">
      <input
        type="checkbox"
        aria-label={label}
        checked={value}
        onChange={({ target }) => onChange(target.checked)}
        {...rest}
      />
      {children}
    </label>
  );
}

/** Looks like a checkbox, inside an option that carries the state itself. */
export function Tick({ value, onToggle }: { value: boolean; onToggle: () => void }): ReactNode {
  return (
    <span
      className="tick"
      data-ticked={value}
      aria-hidden
      onClick={(event) => {
        if (event.shiftKey) return;
        event.stopPropagation();
        onToggle();
      }}
    >
      <span>{value && <Check size={12} strokeWidth={3.5} />}</span>
    </span>
  );
}

type InputProps = Omit<ComponentProps<'input'>, 'value' | 'onChange'> & ValueProps<string>;

export function TextInput({ onChange, ...rest }: InputProps): ReactNode {
  return (
    <input className="input" spellCheck={false} onChange={({ target }) => onChange(target.value)} {...rest} />
  );
}

export function TextField({ label, ...rest }: InputProps & { label: string }): ReactNode {
  return (
    <label className="field">
      <span>{label}</span>
      <TextInput {...rest} />
    </label>
  );
}

export function NumberInput({
  value,
  onChange,
  ...rest
}: Omit<InputProps, 'value' | 'onChange'> & ValueProps<number | undefined>): ReactNode {
  const read = (text: string): void => {
    const digits = text.replace(/\D/g, '').slice(0, 6);
    onChange(digits === '' ? undefined : Number(digits));
  };
  return <TextInput inputMode="numeric" value={String(value ?? '')} onChange={read} {...rest} />;
}

/** Grows with its text. */
export function TextArea({
  onChange,
  className = '',
  ...rest
}: Omit<ComponentProps<'textarea'>, 'value' | 'onChange'> & ValueProps<string>): ReactNode {
  const area = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    if (!area.current) return;
    const { style, parentElement } = area.current;
    // Shrinking to measure must not move the page.
    parentElement?.style.setProperty('min-height', `${parentElement.offsetHeight}px`);
    style.height = 'auto';
    style.height = `${area.current.scrollHeight + 2}px`;
    parentElement?.style.removeProperty('min-height');
  }, [rest.value]);
  return (
    <textarea
      ref={area}
      className={`input ${className}`}
      onChange={({ target }) => onChange(target.value)}
      {...rest}
    />
  );
}

export function Select<T extends string>({
  choices,
  onChange,
  className = '',
  ...rest
}: Omit<ComponentProps<'select'>, 'value' | 'onChange'> &
  ValueProps<T> & { choices: Partial<Record<T, string>> }): ReactNode {
  return (
    <select className={`input ${className}`} onChange={({ target }) => onChange(target.value as T)} {...rest}>
      {Object.entries<string | undefined>(choices).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}
