/** Who signed the patches of the shown version. */
import { keepPreviousData, skipToken } from '@tanstack/react-query';
import type { SignaturesView } from '../../../shared/api/signatures';
import { hasFailed } from '../../../shared/signature';
import { announce } from '../../common/notices';
import { confirm } from '../../common/questions';
import { queryClient } from '../../platform/queries';
import { ask } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { afterFirstDiff } from '../review/first-diff';

export const useSignatures = watchQuery<SignaturesView>([useQueue, useRepository], () => {
  const ids = useQueue.getState().version?.patches.map(({ id }) => id);
  return {
    queryKey: ['signatures', ids, useRepository.getState().repository?.revision],
    queryFn: ids ? () => afterFirstDiff().then(() => ask('signatures', { ids })) : skipToken,
    placeholderData: keepPreviousData,
  };
});

export const failedAmong = (ids: string[], view: SignaturesView | undefined): string[] =>
  ids.filter((id) => view?.byMail[id] && hasFailed(view.byMail[id]));

export async function trustKey(mailId: string): Promise<void> {
  const { signer, algorithm, fingerprint, keyChanged } =
    useSignatures.getState().data?.byMail[mailId]?.patatt ?? {};
  if (!fingerprint) return;
  const agreed = await confirm({
    title: `Trust this key for ${signer}?`,
    text: `${keyChanged ? 'It is not the key that they are known by. ' : ''}Anyone can put a key into a mail, so compare its fingerprint with one that you have from them in another way.`,
    detail: `${algorithm} ${fingerprint}`,
    action: 'Trust the key',
    destructive: keyChanged,
  });
  if (!agreed) return;
  const { file } = await ask('trustKey', { mailId, fingerprint });
  await queryClient.invalidateQueries({ queryKey: ['signatures'] });
  const isShadowed = useSignatures.getState().data?.byMail[mailId]?.patatt.verdict !== 'good';
  announce(
    `Stored the key as ${file}.${isShadowed ? ' The other key comes first, until it is replaced where it is.' : ''}`,
  );
}
