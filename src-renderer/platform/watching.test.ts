import { onlineManager } from '@tanstack/react-query';
import { expect, test, vi } from 'vitest';
import { create } from 'zustand';
import { lane } from './pacing';
import { keepNewest, queryClient } from './queries';
import { settled, watchQuery } from './watching';

vi.mock('./service', () => ({}));

test('while one request runs, only the newest of the later ones is sent and shown', async () => {
  const [selection, inTurn, asked] = [create(() => 1), lane(), [] as number[]];
  let answerFirst = (): void => undefined;
  const firstAnswer = new Promise<void>((resolve) => (answerFirst = resolve));
  const query = watchQuery<number>([selection], () => {
    const selected = selection.getState();
    const request = (): Promise<number> => {
      asked.push(selected);
      return firstAnswer.then(() => selected);
    };
    return { queryKey: ['paced', selected], queryFn: ({ signal }) => inTurn(signal, request) };
  });
  await vi.waitFor(() => expect(asked).toEqual([1]));
  for (const selected of [2, 3, 4]) selection.setState(selected);
  answerFirst();
  await settled(query);
  expect(asked).toEqual([1, 4]);
  expect(query.getState().data).toBe(4);
});

test('the service is asked without a network, and only once when it refuses', async () => {
  onlineManager.setOnline(false);
  const queryFn = vi.fn(() => Promise.reject(new Error('refused')));
  const query = watchQuery([], () => ({ queryKey: ['refused'], queryFn }));
  await settled(query);
  expect(query.getState().error?.message).toBe('refused');
  expect(queryFn).toHaveBeenCalledOnce();
});

test('of the answers that nothing shows, only the newest are kept', async () => {
  keepNewest('fileContents', 2);
  await settled(watchQuery([], () => ({ queryKey: ['fileContents', 'shown'], queryFn: () => 'shown' })));
  for (const token of ['a', 'b', 'c', 'd'])
    await queryClient.query({ queryKey: ['fileContents', token], queryFn: () => token });
  const kept = queryClient.getQueriesData({ queryKey: ['fileContents'] }).map(([, data]) => data);
  expect(kept).toEqual(['shown', 'c', 'd']);
});
