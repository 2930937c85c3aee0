import { Dialog as Radix } from 'radix-ui';
import { type ReactNode, type SyntheticEvent, useState } from 'react';
import { Button } from './controls';

interface DialogProps {
  title: string;
  description?: string;
  wide?: boolean;
  onClose: () => void;
  /** Makes it a form, which asks before Esc throws typed text away. */
  onSubmit?: () => void;
  /** A form that has nothing to lose. */
  savesAsTyped?: boolean;
  /** A Close button by default; null for none. */
  actions?: ReactNode;
  children?: ReactNode;
}

type TextControl = HTMLInputElement | HTMLTextAreaElement;

export function Dialog({
  title,
  description,
  wide,
  onClose,
  onSubmit,
  savesAsTyped,
  actions,
  children,
}: DialogProps): ReactNode {
  // Radix returns the focus to a trigger, but most dialogs here are opened by a key.
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const restoreFocus = (event: Event): void => {
    event.preventDefault();
    if (document.activeElement === document.body) opener?.focus({ preventScroll: true });
  };

  const [firstValues] = useState(() => new Map<TextControl, string>());
  const [asksFrom, setAsksFrom] = useState<Element | null>();
  const noteFirstValue = ({ target }: SyntheticEvent): void => {
    const control = target as TextControl;
    if (control.matches('textarea, input:not([type=checkbox])') && !firstValues.has(control))
      firstValues.set(control, control.value);
  };
  const keepEditing = (): void => {
    (asksFrom as HTMLElement | null)?.focus();
    setAsksFrom(undefined);
  };
  const dismiss = (): void => {
    const hasTyped = [...firstValues].some(([{ value }, first]) => value !== first && value.trim() !== '');
    if (asksFrom !== undefined) keepEditing();
    else if (onSubmit && !savesAsTyped && hasTyped) setAsksFrom(document.activeElement);
    else onClose();
  };

  return (
    <Radix.Root open onOpenChange={dismiss}>
      <Radix.Portal>
        <Radix.Overlay className="backdrop" />
        <Radix.Content
          className={wide ? 'dialog is-wide' : 'dialog'}
          onCloseAutoFocus={restoreFocus}
          // A form with typed text must not vanish at a stray click.
          onPointerDownOutside={(event) => onSubmit && event.preventDefault()}
          {...(description ? {} : { 'aria-describedby': undefined })}
        >
          <form
            onFocus={noteFirstValue}
            onInput={() => setAsksFrom(undefined)}
            onSubmit={(event) => {
              event.preventDefault();
              // React hands the events of a dialog that is opened from this one up to it.
              event.stopPropagation();
              onSubmit?.();
            }}
          >
            <Radix.Title>{title}</Radix.Title>
            {description && <Radix.Description className="muted">{description}</Radix.Description>}
            {children && <div className="dialog-body">{children}</div>}
            {asksFrom !== undefined && (
              <div className="dialog-actions is-asking" role="alert">
                <strong className="grow">What you typed is not saved.</strong>
                <Button onClick={onClose}>Discard it</Button>
                <Button look="primary" autoFocus onClick={keepEditing}>
                  Keep editing
                </Button>
              </div>
            )}
            {actions !== null && (
              <div className="dialog-actions" hidden={asksFrom !== undefined}>
                {actions ?? <Button onClick={onClose}>Close</Button>}
              </div>
            )}
          </form>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
