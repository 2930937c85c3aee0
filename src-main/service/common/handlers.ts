import type { AnswerOf, InputOf, Request } from '../../../shared/api/request';

export type Handlers<Requests extends Record<string, Request>> = {
  [M in keyof Requests]: (
    input: InputOf<Requests[M]>,
  ) => AnswerOf<Requests[M]> | Promise<AnswerOf<Requests[M]>>;
};
