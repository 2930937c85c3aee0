import { type ReactNode, useState } from 'react';
import { Button } from '../ui/controls';

// A few lines above an answer say what it is about.
const LINES_KEPT = 3;

/** A mail's words, with long quotations folded. */
export function MailText({ text }: { text: string }): ReactNode {
  const parts = text.split(/((?:^>.*\n?)+)/m);
  return (
    <pre>
      {parts.map((part, index) =>
        index % 2 ? (
          <Quotation key={index} text={part} isAnswered={Boolean(parts[index + 1]?.trim())} />
        ) : (
          part
        ),
      )}
    </pre>
  );
}

function Quotation({ text, isAnswered }: { text: string; isAnswered: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const lines = text.replace(/(\n[> ]*)+$/, '').split('\n');
  const folded = lines.length - (isAnswered ? LINES_KEPT : 0);
  if (isOpen || folded < 2) return <span className="muted">{text}</span>;
  return (
    <span className="muted">
      <Button look="link" onClick={() => setOpen(true)}>
        ⋯ {folded} quoted lines
      </Button>
      {['', ...lines.slice(folded), ''].join('\n')}
    </span>
  );
}
