import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { IdentityView } from '../../../shared/api/settings';
import { useServiceQuery } from '../../platform/queries';
import { ask } from '../../platform/service';
import { Button, Checkbox, TextField } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { ProblemBanner } from '../../ui/states';
import { refreshRepository } from '../repository/queries';
import { useRepository } from '../repository/store';

export function IdentityDialog({ onDone }: { onDone: (isKnown: boolean) => void }): ReactNode {
  const { data } = useServiceQuery('identity', undefined, true);
  return data && <IdentityForm known={data} onDone={onDone} />;
}

function IdentityForm({
  known,
  onDone,
}: {
  known: IdentityView;
  onDone: (isKnown: boolean) => void;
}): ReactNode {
  const hasRepository = useRepository(({ repository }) => repository !== undefined);
  const [name, setName] = useState(known.name);
  const [email, setEmail] = useState(known.email);
  const [isLocal, setLocal] = useState(known.isLocal);
  const saving = useMutation({
    mutationFn: async () => {
      await ask('saveIdentity', { name, email, isLocal });
      await refreshRepository();
    },
    onSuccess: () => onDone(true),
  });
  return (
    <Dialog
      title="Your name and address"
      description="They go into your trailers, mails and commits, and are saved in git's config."
      onClose={() => onDone(false)}
      onSubmit={() => saving.mutate()}
      actions={
        <>
          <Button onClick={() => onDone(false)}>Cancel</Button>
          <Button type="submit" look="primary" disabled={!name.trim() || !email.trim()}>
            Save
          </Button>
        </>
      }
    >
      <TextField label="Name" value={name} onChange={setName} />
      <TextField label="Address" value={email} onChange={setEmail} />
      {hasRepository && (
        <Checkbox value={isLocal} onChange={setLocal}>
          Only in this repository
        </Checkbox>
      )}
      {saving.error && <ProblemBanner problem={saving.error} />}
    </Dialog>
  );
}
