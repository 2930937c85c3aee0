import { useEffect, useState } from 'react';
import type { FileContents } from '../../../shared/diff';
import { ask, problemOf } from '../../platform/service';
import type { Answered } from '../../platform/useAnswer';

interface Entry {
  loading: Promise<Answered<FileContents>>;
  answer?: Answered<FileContents>;
}

const MOST_KEPT = 16;
const recent = new Map<string, Entry>();

/** A token changes whenever its contents do, so what was fetched stays good. */
export function fetchContents(token: string): Entry {
  const known = recent.get(token);
  if (known && !known.answer?.problem) return known;
  const entry: Entry = {
    loading: ask('fileContents', { token }).then(
      (value) => (entry.answer = { value }),
      (error: unknown) => (entry.answer = { problem: problemOf(error) }),
    ),
  };
  recent.set(token, entry);
  for (const old of [...recent.keys()].slice(0, -MOST_KEPT)) recent.delete(old);
  return entry;
}

export function useContents(token: string | undefined): Answered<FileContents> {
  const [loaded, setLoaded] = useState<{ token?: string; answer?: Answered<FileContents> }>({});
  useEffect(() => {
    let wanted = true;
    if (token) void fetchContents(token).loading.then((answer) => wanted && setLoaded({ token, answer }));
    return () => void (wanted = false);
  }, [token]);
  if (!token) return {};
  return (loaded.token === token ? loaded.answer : recent.get(token)?.answer) ?? {};
}
