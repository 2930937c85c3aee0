import { z } from 'zod';

/** `Answer` is only a type: the service checks what it is asked, and the page trusts what it is told. */
export interface Request<Schema extends z.ZodType = z.ZodType, Answer = unknown> {
  schema: Schema;
  answer?: Answer;
}

export type InputOf<R extends Request> = z.infer<R['schema']>;
export type AnswerOf<R extends Request> = R extends Request<z.ZodType, infer Answer> ? Answer : never;

export const takes = <Schema extends z.ZodType>(
  schema: Schema,
): { gives<Answer>(): Request<Schema, Answer> } => ({ gives: () => ({ schema }) });

export const nothing = z.undefined();

export const pathSchema = z
  .string()
  .min(1)
  .refine((text) => !text.includes('\0'));
