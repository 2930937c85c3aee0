import { useEffect, useState } from 'react';
import type { Input, Method, Responses } from '../../shared/api';
import type { ProblemView } from '../../shared/problem';
import { ask, problemOf } from './service';

export interface Answered<T> {
  value?: T;
  problem?: ProblemView;
}

/** Reads something that only one view needs. Asks again when `input` or `revision` changes, and not at all without `input`. */
export function useAnswer<M extends Method>(
  method: M,
  input: Input<M> | undefined,
  revision?: string,
): Answered<Responses[M]> {
  const question = input === undefined ? undefined : JSON.stringify(input);
  const [answer, setAnswer] = useState<Answered<Responses[M]> & { question?: string }>({});
  useEffect(() => {
    if (question === undefined) return;
    let wanted = true;
    (ask as (method: M, input: unknown) => Promise<Responses[M]>)(method, JSON.parse(question)).then(
      (value) => wanted && setAnswer({ question, value }),
      (error: unknown) => wanted && setAnswer({ question, problem: problemOf(error) }),
    );
    return () => void (wanted = false);
  }, [method, question, revision]);
  return answer.question === question ? answer : {};
}
