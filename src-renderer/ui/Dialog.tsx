import { Dialog as Radix } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { Button } from './controls';

interface DialogProps {
  title: string;
  description?: string;
  wide?: boolean;
  onClose: () => void;
  onSubmit?: () => void;
  /** A Close button by default; null for none. */
  actions?: ReactNode;
  children?: ReactNode;
}

export function Dialog({
  title,
  description,
  wide,
  onClose,
  onSubmit,
  actions,
  children,
}: DialogProps): ReactNode {
  // Radix returns the focus to a trigger, but most dialogs here are opened by a key.
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const restoreFocus = (event: Event): void => {
    event.preventDefault();
    if (document.activeElement === document.body) opener?.focus({ preventScroll: true });
  };
  return (
    <Radix.Root open onOpenChange={onClose}>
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
            onSubmit={(event) => {
              event.preventDefault();
              onSubmit?.();
            }}
          >
            <Radix.Title>{title}</Radix.Title>
            {description && <Radix.Description className="muted">{description}</Radix.Description>}
            {children && <div className="dialog-body">{children}</div>}
            {actions !== null && (
              <div className="dialog-actions">{actions ?? <Button onClick={onClose}>Close</Button>}</div>
            )}
          </form>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
