import type { Repository } from './repository';

/** Opens `file` in the user's editor, and waits. A shell alias lets git start it, with the shell that git itself uses. */
export async function openInEditor({ git }: Repository, file: string): Promise<void> {
  const editor = await git.line(['var', 'GIT_EDITOR']);
  git.runInTerminal(['-c', `alias.patchdesk-editor=!${editor}`, 'patchdesk-editor', file]);
}
