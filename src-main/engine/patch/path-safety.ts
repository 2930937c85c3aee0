import { toText } from '../bytes';
import type { RepoPath } from '../objects/paths';

// HFS+ ignores these code points when it compares names.
const IGNORED_BY_HFS = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;
// NTFS ignores trailing dots and spaces, takes ":" for a stream, and gives long names a short alias.
const GIT_FOLDER = /^(\.git|git~1)[. ]*(:|$)/i;
const GITMODULES = /^(\.gitmodules|gitmod~[1-4]|gi7eba~[1-9])[. ]*(:|$)/i;
// No name is empty or starts with a dot, and none has a sign that the rules below look for.
const ORDINARY = /^\w[\w.-]*(\/\w[\w.-]*)*$/;
const RESERVED_BY_WINDOWS =
  /[\x01-\x1f<>:"|?*\\]|[. ]$|^(con|prn|aux|nul|(com|lpt)[\d¹²³]|conin\$|conout\$) *(\.|$)/i;

/** Why no patch may touch `path`, or `undefined` if one may. */
export function whyUnsafe(
  path: RepoPath,
  isSymlink: boolean,
  platform: string = process.platform,
): string | undefined {
  if (platform !== 'win32' && ORDINARY.test(path)) return undefined;
  if (path.includes('\0')) return 'it holds a NUL byte';
  if (path.startsWith('/')) return 'it is absolute';
  const names = toText(path).split('/');
  if (names.includes('..')) return 'it leads out of its folder';
  if (names.includes('') || names.includes('.')) return 'it has an empty or "." part';
  if (platform === 'win32' && names.some((name) => RESERVED_BY_WINDOWS.test(name)))
    return 'Windows cannot store it';

  const folded = names.flatMap((name) => name.replace(IGNORED_BY_HFS, '').split('\\'));
  if (folded.some((name) => GIT_FOLDER.test(name))) return "it leads into git's own folder";
  if (isSymlink && folded.some((name) => GITMODULES.test(name)))
    return '.gitmodules cannot be a symbolic link';
  return undefined;
}
