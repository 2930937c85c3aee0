import { Problem } from '../problem';
import type { Git } from './runner';

const OLDEST_MINOR = 38;

/** The user's git. Where its releases write different bytes, we write what this one would. */
export class GitVersion {
  private readonly minor: number;

  constructor(readonly text: string) {
    const [major = 0, minor = 0] = text.split('.').map((part) => parseInt(part, 10));
    this.minor = major === 2 ? minor : (major - 2) * 1000;
  }

  atLeast(release: `2.${number}`): boolean {
    return this.minor >= Number(release.slice(2));
  }

  get messageIdHeader(): string {
    return this.atLeast('2.41') ? 'Message-ID' : 'Message-Id';
  }
}

export async function readGitVersion(git: Git): Promise<GitVersion> {
  const version = new GitVersion((await git.line(['version'])).replace(/^git version /, ''));
  if (!version.atLeast(`2.${OLDEST_MINOR}`)) {
    throw new Problem('no-git', `git ${version.text} is too old`, [
      `Update git to 2.${OLDEST_MINOR} or later: https://git-scm.com/downloads`,
    ]);
  }
  return version;
}
