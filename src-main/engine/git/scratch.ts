import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { removeIfPresent } from '../files';
import type { Repository } from './repository';

/** The same repository, but new objects go to a temporary folder, its `objectsDir`. The caller removes that. */
export function withNewObjectsAside(repository: Repository): Repository {
  const objectsDir = fs.mkdtempSync(join(tmpdir(), 'patchdesk-objects-'));
  for (const folder of ['info', 'pack']) fs.mkdirSync(join(objectsDir, folder));
  fs.writeFileSync(join(objectsDir, 'info', 'alternates'), `${repository.objectsDir}\n`);
  return { ...repository, objectsDir, git: repository.git.with({ GIT_OBJECT_DIRECTORY: objectsDir }) };
}

/** Whatever objects `work` writes are gone afterwards. */
export async function inScratchObjects<T>(
  repository: Repository,
  work: (scratch: Repository) => Promise<T>,
): Promise<T> {
  const scratch = withNewObjectsAside(repository);
  try {
    return await work(scratch);
  } finally {
    removeIfPresent(scratch.objectsDir);
  }
}
