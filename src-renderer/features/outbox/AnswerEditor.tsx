import type { ReactNode } from 'react';
import type { AnswerDraft, AnswerKind } from '../../../shared/api/outbox';
import type { Heading } from '../../../shared/choice';
import { TextArea } from '../../ui/controls';
import { noteDraft } from '../queue/drafts';

const FIELDS = { to: 'To', cc: 'Cc', subject: 'Subject' } as const;

export function AnswerEditor(props: {
  draft: AnswerDraft;
  kind: AnswerKind;
  onEdit: (change: Partial<AnswerDraft>) => void;
}): ReactNode {
  const {
    draft: { mailId, text, heading },
    kind,
    onEdit,
  } = props;
  const [headers = ''] = /^(?:[\w-]+:.*\n(?:[ \t].*\n)*)+\n/.exec(text) ?? [];
  const setHeading = (changed: Heading): void => {
    onEdit({ heading: changed });
    noteDraft(mailId, { [`${kind}Heading`]: changed });
  };
  const setBody = (body: string): void => {
    onEdit({ text: headers + body, isTyped: true });
    noteDraft(mailId, { [kind]: headers + body });
  };
  return (
    <>
      <div className="outgoing-fields">
        {Object.entries(FIELDS).map(([key, label]) => (
          <LongField
            key={key}
            label={label}
            value={heading[key as keyof Heading]}
            onChange={(value) => setHeading({ ...heading, [key]: value })}
          />
        ))}
      </div>
      <TextArea
        className="mono"
        aria-label="The mail"
        rows={10}
        spellCheck
        value={text.slice(headers.length)}
        onChange={setBody}
      />
    </>
  );
}

/** It wraps, so that every recipient is seen. Enter in it sends nothing. */
export function LongField({
  label,
  ...rest
}: {
  label: string;
  value: string;
  onChange: (value: string) => void;
}): ReactNode {
  return (
    <>
      <span className="muted" aria-hidden>
        {label}
      </span>
      <TextArea
        aria-label={label}
        rows={1}
        spellCheck={false}
        onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        {...rest}
      />
    </>
  );
}
