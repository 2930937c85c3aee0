import type { z } from 'zod';
import type { StoredFormat } from '../../engine/stored';

export function storedFormat<T extends object>(version: number, schema: z.ZodType<T>): StoredFormat<T> {
  return {
    version,
    isValid: (fields): fields is Record<string, unknown> & T => schema.safeParse(fields).success,
  };
}
