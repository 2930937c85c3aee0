import { Fragment, type ReactNode } from 'react';
import type { SignaturesView } from '../../../shared/api/signatures';
import { type SignatureNote, notesOn } from '../../../shared/signature';
import { patchCount } from '../../../shared/words';
import { attempt } from '../../common/notices';
import { Button } from '../../ui/controls';
import { sentence } from '../../ui/format';
import { Banner } from '../../ui/states';
import { failedAmong, trustKey, useSignatures } from './store';

const isLoud = ({ tone }: SignatureNote): boolean => tone === 'bad' || tone === 'warn';

function TrustButton({ mailId, look }: { mailId: string; look?: 'link' }): ReactNode {
  return (
    <Button look={look} onClick={() => void attempt(() => trustKey(mailId))}>
      Trust this key…
    </Button>
  );
}

/** Goes on from the line with the author and the date. */
export function QuietSignatures({ mailId }: { mailId: string }): ReactNode {
  const signatures = useSignatures(({ data }) => data?.byMail[mailId]);
  if (!signatures) return null;
  const { trustable, keyChanged, fingerprint } = signatures.patatt;
  return notesOn(signatures)
    .filter((note) => !isLoud(note))
    .map(({ tone, text }, index) => (
      <Fragment key={text}>
        {' · '}
        <span title={index === 0 ? fingerprint : undefined}>
          {tone === 'good' && <span className="good">✓ </span>}
          {text}
        </span>{' '}
        {index === 0 && trustable && !keyChanged && <TrustButton mailId={mailId} look="link" />}
      </Fragment>
    ));
}

export function SignatureWarnings({ mailId }: { mailId: string }): ReactNode {
  const signatures = useSignatures(({ data }) => data?.byMail[mailId]);
  return (signatures ? notesOn(signatures).filter(isLoud) : []).map(({ tone, text }, index) => (
    <Banner
      key={text}
      tone={tone}
      action={
        index === 0 &&
        signatures?.patatt.keyChanged &&
        signatures.patatt.trustable && <TrustButton mailId={mailId} />
      }
    >
      <strong>{sentence(text)}</strong>
    </Banner>
  ));
}

/** For the patches that are about to be applied. */
export function ApplyWarning({ ids, view }: { ids: string[]; view: SignaturesView | undefined }): ReactNode {
  const count = failedAmong(ids, view).length;
  if (count === 0) return null;
  return (
    <p className="bad">
      ✕ The signature of {patchCount(count)} does not hold
      {view?.refuses ? ', and b4.attestation-policy refuses that.' : '.'}
    </p>
  );
}
