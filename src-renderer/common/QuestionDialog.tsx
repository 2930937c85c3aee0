import { type ReactNode, useState } from 'react';
import { Button, TextField } from '../ui/controls';
import { Dialog } from '../ui/Dialog';
import { type Question, useQuestion } from './questions';

export function QuestionDialog(): ReactNode {
  const { open } = useQuestion();
  return open && <Asking key={open.title} question={open} onAnswer={(text) => open.answer(text)} />;
}

function Asking(props: { question: Question; onAnswer: (text: string | undefined) => void }): ReactNode {
  const { title, text, detail, action, refusal = 'Cancel', destructive, field } = props.question;
  const [value, setValue] = useState(field?.value ?? '');
  const decline = (): void => props.onAnswer(undefined);
  return (
    <Dialog
      title={title}
      description={text}
      onClose={decline}
      onSubmit={() => props.onAnswer(value)}
      actions={
        <>
          <Button onClick={decline}>{refusal}</Button>
          <Button type="submit" look={destructive ? 'danger' : 'primary'} disabled={field && !value.trim()}>
            {action}
          </Button>
        </>
      }
    >
      {field ? (
        <TextField label={field.label} value={value} onChange={setValue} />
      ) : (
        detail && <pre className="mono">{detail}</pre>
      )}
    </Dialog>
  );
}
