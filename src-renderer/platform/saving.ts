/** A save that the engine has not answered is handed to the next page, so that an engine that dies loses no edit. */
import type { Input, Responses } from '../../shared/api';
import { ask } from './service';
import { windowMemory } from './window-memory';

type SaveMethod = 'saveDrafts' | 'savePlace' | 'saveConflictFile' | 'saveExportDraft';
export interface Save<M extends SaveMethod = SaveMethod> {
  method: M;
  input: Input<M>;
}

const handedOver = windowMemory<Save[]>('unanswered saves');
const lastSaves: (() => unknown)[] = [];
let unanswered: Save[] = [];

export async function save<M extends SaveMethod>({ method, input }: Save<M>): Promise<Responses[M]> {
  const request = { method, input };
  // Drafts travel as changes. The others carry the whole text, so only the newest counts.
  unanswered = [...unanswered.filter((older) => method === 'saveDrafts' || older.method !== method), request];
  try {
    return await (ask as (method: M, input: Input<M>) => Promise<Responses[M]>)(method, input);
  } finally {
    unanswered = unanswered.filter((other) => other !== request);
  }
}

/** `saveNow` must call `save` without waiting for anything. */
export const beforeLeaving = (saveNow: () => unknown): void => void lastSaves.push(saveNow);

addEventListener('beforeunload', () => {
  for (const saveNow of lastSaves) saveNow();
  handedOver.write(unanswered);
});

export function takeUnansweredSaves(): Save[] {
  const saves = handedOver.read() ?? [];
  handedOver.write([]);
  return saves;
}
