import type { IdentityView } from '../../../shared/api/settings';
import { toText } from '../../engine/bytes';
import { localValues, writeConfig } from '../../engine/git/config';
import { knownCommitter } from '../../engine/git/identity';
import type { Surroundings } from '../../engine/git/repository';
import { Problem } from '../../engine/problem';

export async function identityView(where: Surroundings): Promise<IdentityView> {
  const [me, local] = await Promise.all([knownCommitter(where), localValues(where.git, 'user.email')]);
  return {
    name: me ? toText(me.name) : (where.config.string('user.name') ?? ''),
    email: me ? toText(me.email) : (where.config.string('user.email') ?? ''),
    isKnown: me !== undefined,
    isLocal: local.length > 0,
  };
}

export async function saveIdentity(
  { git }: Surroundings,
  given: Omit<IdentityView, 'isKnown'>,
): Promise<void> {
  const [name, email] = [given.name.trim(), given.email.trim()];
  if (!/[\p{L}\p{N}]/u.test(name) || /[\0-\x1f<>]/.test(name))
    throw new Problem('input', `"${name}" is no name`, ['Put the address in its own field.']);
  if (!/^[^\s<>@]+@[^\s<>@]+$/.test(email))
    throw new Problem('input', `"${email}" is no address`, ['Write it like name@example.org.']);
  const scope = given.isLocal ? 'local' : 'global';
  await writeConfig(git, scope, 'user.name', [name]);
  await writeConfig(git, scope, 'user.email', [email]);
}
