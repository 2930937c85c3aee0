/** The series and other mail that the service holds. Each request that changes them answers with the new listing. */
import { skipToken } from '@tanstack/react-query';
import type { QueueView } from '../../../shared/api/queue';
import { derived } from '../../platform/derived';
import { queryClient } from '../../platform/queries';
import { watchQuery } from '../../platform/watching';

const LISTING = ['inbox'];
const NO_MAIL: QueueView = { series: [], other: [], duplicates: 0 };

const listingQuery = watchQuery<QueueView>([], () => ({
  queryKey: LISTING,
  queryFn: skipToken,
  // It may list a whole archive, which is too much to compare.
  structuralSharing: false,
}));

export const useListing = derived([listingQuery], () => listingQuery.getState().data ?? NO_MAIL);

export const setListing = (listing: QueueView): void => void queryClient.setQueryData(LISTING, listing);
