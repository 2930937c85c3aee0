import { type WriteOptions, readIfPresent, writeAtomically } from './files';
import { Problem } from './problem';

/** A JSON file that users keep between releases. See docs/stored-data.md. */
export interface StoredFormat<T> {
  version: number;
  /** By each older version: its fields, as the next version has them. */
  migrations?: Record<number, (fields: Record<string, unknown>) => Record<string, unknown>>;
  isValid(fields: Record<string, unknown>): fields is Record<string, unknown> & T;
}

/** A damaged file, or one from a newer release, is reported and left as it is. */
export function readStored<T>(path: string, format: StoredFormat<T>): T | undefined {
  const content = readIfPresent(path);
  if (!content) return undefined;
  const fields = migrated(parseObject(content.toString()), format);
  if (typeof fields?.version === 'number' && fields.version > format.version) {
    throw new Problem('state', `${path} was written by a newer patchdesk`, ['Update patchdesk to use it.']);
  }
  if (fields?.version !== format.version || !format.isValid(fields)) {
    throw new Problem('state', `${path} is damaged`, [
      'It was left as it is. Move it away to go on without it.',
    ]);
  }
  return fields;
}

function migrated<T>(
  fields: Record<string, unknown> | undefined,
  format: StoredFormat<T>,
): Record<string, unknown> | undefined {
  if (typeof fields?.version !== 'number') return fields;
  const migrate = format.migrations?.[fields.version];
  return migrate ? migrated({ ...migrate(fields), version: fields.version + 1 }, format) : fields;
}

export function writeStored<T extends object>(
  path: string,
  format: StoredFormat<T>,
  value: T,
  options?: WriteOptions,
): void {
  writeAtomically(path, `${JSON.stringify({ ...value, version: format.version }, null, 2)}\n`, options);
}

function parseObject(json: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(json.replace(/^\uFEFF/, ''));
    return value && typeof value === 'object' ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}
